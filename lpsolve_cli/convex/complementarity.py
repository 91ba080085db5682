"""Monotone linear complementarity, by the potential reduction of Ye's 2023 lectures."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from lpsolve_cli.convex.given import matrix_of, vector_of
from lpsolve_cli.convex.monotone import MonotoneSystem, is_monotone
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.options import OptionError, Options
from lpsolve_cli.core.result import Status
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.linalg.vectors import largest
from lpsolve_cli.pipeline.solve import solve
from lpsolve_cli.study.potential.line_search import potential_step

# ρ over n. Ye (2023) allows any ρ ≥ √n. With √n a step closes about 1/√n of the gap.
BOLDNESS = 4.0
FIRST_REACH, WIDENING, WIDENINGS = 1.0, 30.0, 8  # the guess at the mean of x, in scaled units
EQUILIBRATIONS = 8
LEAST_DECREASE = 0.1  # half of what is proved, so a smaller one shows that rounding has won


class Complementary(NamedTuple):
    """x ≥ 0 and s = Mx + q. `error` is the larger of xᵀ|s| / (1 + |qᵀx|) and the most that s falls
    below zero, over 1 + max |q|. `converged` says that it is within the tolerance; if not,
    `message` says why. `potentials` holds ψ at the start and after each step."""

    x: Vector
    s: Vector
    error: float
    converged: bool
    potentials: list[float]
    message: str = ""


class State(NamedTuple):
    x: Vector
    s: Vector
    potential: float


@np.errstate(all="ignore")
def solve_lcp(
    M: Any, q: ArrayLike, *, rho: float | None = None, tol: float = 1e-8, max_iter: int = 10_000
) -> Complementary:
    """Find x ≥ 0 with s = Mx + q ≥ 0 and xᵀs = 0, for a dense or sparse M.

    Each step lowers ψ = (n + ρ) log xᵀs − Σ log xⱼsⱼ along a Newton direction. `rho` is at least
    √n, and 4n by default. Raises ValueError unless M + Mᵀ is positive semidefinite, or if a checked
    ray shows that there is no solution.
    """
    Options(tol=tol, max_iter=max_iter)  # refuses what `solve` would
    matrix = matrix_of("M", M)
    size = matrix.shape[0]
    if matrix.shape != (size, size):
        raise ValueError(f"M must be square, not {matrix.shape[0]} by {matrix.shape[1]}")
    q = vector_of("q", q, size)
    if rho is not None and not math.sqrt(size) <= rho < math.inf:
        raise OptionError("rho", f"must be at least √n = {math.sqrt(size):.6g}, not {rho!r}")
    scaled, unit = _equilibrated(matrix)
    if not is_monotone(scaled):
        raise ValueError("M is not monotone: M + Mᵀ has a negative eigenvalue")
    if not (q < 0).any():
        return Complementary(np.zeros(size), q, 0.0, True, [])
    q_size = largest(unit * q)

    best = Complementary(np.zeros(size), q, math.inf, False, [])
    for reach in FIRST_REACH * WIDENING ** np.arange(WIDENINGS):
        potentials: list[float] = []
        states = reduce_potential(*_with_start(scaled, unit * q / q_size, reach), rho)
        for state in islice(states, max_iter + 1):
            potentials.append(state.potential)
            x = state.x[:size] * unit * q_size
            s = matrix @ x + q
            error = float(max(x @ np.abs(s) / (1 + abs(q @ x)), -s.min() / (1 + largest(q))))
            if error < best.error:
                best = Complementary(x, s, error, error <= tol, potentials)
            if best.converged:
                return best
        if (max_iter := max_iter - len(potentials) + 1) <= 0:
            return best._replace(message="the limit on iterations was reached")
        if state.x[-1] < state.s[-1]:  # the guess was large enough
            break
        # A monotone problem that is feasible has a solution, so only its size is in doubt.
        if reach == FIRST_REACH and solve(Model(matrix, 0.0, -q)).status == Status.INFEASIBLE:
            raise ValueError("there is no solution: no x ≥ 0 has Mx + q ≥ 0")
    return best._replace(message="rounding errors kept the steps from a solution")


def reduce_potential(
    matrix: sparse.csc_array, q: Vector, x: Vector, rho: float | None = None
) -> Iterator[State]:
    """From an x > 0 with Mx + q > 0, yields that and then each step, which lowers ψ by 0.2."""
    n, s, system = len(x), matrix @ x + q, MonotoneSystem(matrix)
    weight = n + (BOLDNESS * n if rho is None else rho)
    while (gap := float(x @ s)) > np.finfo(np.float64).eps ** 2:
        yield State(x, s, weight * math.log(gap) - float(np.log(x * s).sum()))
        change, drift = gap / weight - x * s, matrix @ x + q - s
        dx = system.solve(s / x, change / x - drift)
        ds = (change - s * dx) / x
        rates = np.append(dx / x, ds / s)
        if not np.isfinite(rates).all():
            return
        length, decrease = potential_step(weight, change.sum() / gap, dx @ ds / gap, rates)
        if not decrease > LEAST_DECREASE:
            return
        x, s = x + length * dx, s + length * ds


def _with_start(
    matrix: sparse.csc_array, q: Vector, reach: float
) -> tuple[sparse.csc_array, Vector, Vector]:
    """The big-M problem, which is monotone too, and a point on its central path.

    One more column p lifts s to a constant at x = reach·e, and its row asks that pᵀx be not much
    more than there. If a solution meets that, the new entry of x ends at zero.
    """
    x = np.full(len(q), reach)
    s = matrix @ x + q
    level = 2 * largest(s) + reach
    p = sparse.csc_array((level - s)[:, None] / reach)
    bordered = sparse.csc_array(sparse.bmat([[matrix, p], [-p.T, None]]))
    return bordered, np.append(q, level + (level - s).sum()), np.append(x, reach)


def _equilibrated(matrix: sparse.csc_array) -> tuple[sparse.csc_array, Vector]:
    """DMD, which is as monotone as M, with no entry much above 1; and the diagonal of D."""
    scaled, unit = matrix.copy(), np.ones(matrix.shape[0])
    rows, columns = scaled.indices, np.repeat(np.arange(len(unit)), np.diff(scaled.indptr))
    for _ in range(EQUILIBRATIONS):
        peaks, sizes = np.zeros(len(unit)), np.abs(scaled.data)
        np.maximum.at(peaks, rows, sizes)
        np.maximum.at(peaks, columns, sizes)
        factors = 1 / np.sqrt(np.where(peaks > 0, peaks, 1.0))
        scaled.data *= factors[rows] * factors[columns]
        unit *= factors
    return scaled, unit
