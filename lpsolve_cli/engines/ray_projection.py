"""The least change that removes a vector's defects. Both ways here solve

    minimise ‖change‖² + ‖t‖²    subject to    linesᵀ change + room ∘ t = defects,

in which each column of `lines` has a 1-norm of 1. A line with no room must be met exactly.
"""

from collections.abc import Callable

import numpy as np

from lpsolve_cli.core.sparse import SparseMatrix, Vector
from lpsolve_cli.core.tolerances import RAY_COMPONENTWISE_RESIDUAL
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.linalg.kkt.system import KKTSystem
from lpsolve_cli.linalg.vectors import dot, largest

EXACT = RAY_COMPONENTWISE_RESIDUAL / 100
SHIFT = 1e-12  # stands in for no room, since the lines may depend on one another
ROUNDS = 6  # of refinement, each of which removes more of the shift's effect


def by_factorization(
    lines: SparseMatrix, room: Vector, defects: Vector, run: Run, lines_are_rows: bool
) -> Vector:
    """Factorizes in the model's own orientation, which the engine has shown to be affordable."""
    solve = _solver(lines, room**2 + SHIFT, run, lines_are_rows)
    change = np.zeros(lines.shape[0])
    for _ in range(ROUNDS):
        step, multipliers = solve(defects)
        change += step
        run.matvecs += 1
        defects = defects - lines.rmatvec(step) - room**2 * multipliers
        if not largest(defects) > EXACT:
            break
    return change


def _solver(
    lines: SparseMatrix, give: Vector, run: Run, lines_are_rows: bool
) -> Callable[[Vector], tuple[Vector, Vector]]:
    """From defects to (u, v) with u = lines v and linesᵀu + give ∘ v = defects."""
    ones, zeros = np.ones(lines.shape[0]), np.zeros(lines.shape[0])
    kkt = KKTSystem(lines.transpose() if lines_are_rows else lines, run.limits, tally=run)
    if lines_are_rows:
        kkt.factorize(ones, give)
        return lambda defects: kkt.solve(zeros, defects)
    kkt.factorize(give, ones)

    def solve(defects: Vector) -> tuple[Vector, Vector]:
        minus_v, u = kkt.solve(defects, zeros)
        return u, -minus_v

    return solve


def by_conjugate_gradients(
    lines: SparseMatrix, room: Vector, defects: Vector, run: Run, steps: int
) -> Vector:
    """CGLS, for the engines that promise to factorize nothing."""
    change, direction = np.zeros((2, lines.shape[0]))
    room_direction, last_size = np.zeros(len(room)), 1.0
    for _ in range(steps):
        if largest(defects) <= EXACT:
            break
        run.limits.check()
        run.matvecs += 2
        gradient, room_gradient = lines.matvec(defects), room * defects
        size = dot(gradient, gradient) + dot(room_gradient, room_gradient)
        direction = gradient + size / last_size * direction
        room_direction = room_gradient + size / last_size * room_direction
        image = lines.rmatvec(direction) + room * room_direction
        if not (size > 0 and dot(image, image) > 0):
            break
        step, last_size = size / dot(image, image), size
        change += step * direction
        defects = defects - step * image
    return change
