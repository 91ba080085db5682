"""The least change that removes a vector's residuals. Both ways here solve

    minimise ‖change‖² + ‖t‖²    subject to    linesᵀ change + slack ∘ t = residuals,

in which each column of `lines` has a 1-norm of 1. A line with no slack must be met exactly.
"""

from collections.abc import Callable

import numpy as np

from lpsolve_cli.core.sparse import SparseMatrix, Vector
from lpsolve_cli.core.tolerances import RAY_COMPONENTWISE_RESIDUAL
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.linalg.kkt.system import KKTSystem
from lpsolve_cli.linalg.vectors import dot, largest

EXACT = RAY_COMPONENTWISE_RESIDUAL / 100
SHIFT = 1e-12  # stands in for no slack, since the lines may depend on one another
ROUNDS = 6  # of refinement, each of which removes more of the shift's effect


def by_factorization(
    lines: SparseMatrix, slack: Vector, residuals: Vector, run: Run, lines_are_rows: bool
) -> Vector:
    """Factorizes in the model's own orientation, which the engine has shown to be affordable."""
    solve = _solver(lines, slack**2 + SHIFT, run, lines_are_rows)
    change = np.zeros(lines.shape[0])
    for _ in range(ROUNDS):
        step, multipliers = solve(residuals)
        change += step
        run.matvecs += 1
        residuals = residuals - lines.rmatvec(step) - slack**2 * multipliers
        if not largest(residuals) > EXACT:
            break
    return change


def _solver(
    lines: SparseMatrix, diagonal: Vector, run: Run, lines_are_rows: bool
) -> Callable[[Vector], tuple[Vector, Vector]]:
    """From residuals to (u, v) with u = lines v and linesᵀu + diagonal ∘ v = residuals."""
    ones, zeros = np.ones(lines.shape[0]), np.zeros(lines.shape[0])
    kkt = KKTSystem(lines.transpose() if lines_are_rows else lines, run.limits, tally=run)
    if lines_are_rows:
        kkt.factorize(ones, diagonal)
        return lambda residuals: kkt.solve(zeros, residuals)
    kkt.factorize(diagonal, ones)

    def solve(residuals: Vector) -> tuple[Vector, Vector]:
        minus_v, u = kkt.solve(residuals, zeros)
        return u, -minus_v

    return solve


def by_conjugate_gradients(
    lines: SparseMatrix, slack: Vector, residuals: Vector, run: Run, steps: int
) -> Vector:
    """CGLS, for the engines that promise to factorize nothing."""
    change, direction = np.zeros((2, lines.shape[0]))
    slack_direction, last_size = np.zeros(len(slack)), 1.0
    for _ in range(steps):
        if largest(residuals) <= EXACT:
            break
        run.limits.check()
        run.matvecs += 2
        gradient, slack_gradient = lines.matvec(residuals), slack * residuals
        size = dot(gradient, gradient) + dot(slack_gradient, slack_gradient)
        direction = gradient + size / last_size * direction
        slack_direction = slack_gradient + size / last_size * slack_direction
        image = lines.rmatvec(direction) + slack * slack_direction
        if not (size > 0 and dot(image, image) > 0):
            break
        step, last_size = size / dot(image, image), size
        change += step * direction
        residuals = residuals - step * image
    return change
