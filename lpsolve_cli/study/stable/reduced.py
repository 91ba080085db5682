"""The stable reduction of Newton's equations.

With dx = (B⁻¹r_primal; 0) + N dv and dz = r_dual − Aᵀdy, any (dv, dy) removes both residuals
exactly. Only complementarity is left to solve for, and only it feels the solver's error:

    J (dv, dy) = change − Z (B⁻¹r_primal; 0) − X r_dual,    J = (ZN, −XAᵀ).

J is nonsingular even at the optimum, if that is unique.
"""

import math

import numpy as np

from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.linalg.vectors import norm
from lpsolve_cli.study.stable.null_space import NullSpace


class ReducedSystem:
    """J at one point. A subclass solves with it."""

    def __init__(self, null_space: NullSpace, point: Point, run: Run) -> None:
        self._space, self._run = null_space, run
        plain, basis = null_space.basis.plain, null_space.basis
        self._matrix = plain.matrix
        self._z, self._x = point.z * null_space.live, plain.x_weights(point) * null_space.live
        primal, self._dual = plain.residuals(point)
        run.matvecs += 2
        self._particular = np.zeros(len(point.x))
        self._particular[basis.columns] = basis.solve(primal)
        self._fixed_side = -self._z * self._particular - self._x * self._dual
        self._split = len(null_space.others)
        self.solution = np.zeros(self._split + len(primal))  # the last (dv, dy)

    def product(self, unknowns: Vector) -> Vector:
        """J (dv, dy)."""
        dv, dy = unknowns[: self._split], unknowns[self._split :]
        return self._z * self._space.product(dv) - self._x * self._matrix.rmatvec(dy)

    def transposed(self, rows: Vector) -> Vector:
        """Jᵀ rows."""
        parts = self._space.transposed(self._z * rows), -self._matrix.matvec(self._x * rows)
        return np.concatenate(parts)

    def direction(self, change: Vector) -> Point:
        """The direction that removes both residuals and has z dx + x dz = `change`."""
        self.solution = self._newton_solve(self._space.live * change + self._fixed_side)
        dv, dy = np.split(self.solution, [self._split])
        self._run.matvecs += 2
        dx = self._particular + self._space.product(dv)
        return Point(dx, dy, self._dual - self._matrix.rmatvec(dy))

    def inverse_norm(self) -> float:
        """‖J⁻¹‖, from above: for random g, ‖J⁻¹g‖² averages the square of the Frobenius norm."""
        side = self._space.live * np.random.default_rng(0).standard_normal(len(self._x))
        allowed = 0.1  # too little to hide g's component along the least singular vector
        solution = self._solve(side, allowed)
        solved = norm(side - self.product(solution)) <= 2 * allowed
        return norm(solution) if solved else math.inf

    def _newton_solve(self, side: Vector) -> Vector:
        """J⁻¹ side, as accurately as a direction needs."""
        raise NotImplementedError

    def _solve(self, side: Vector, allowed: float) -> Vector:
        """J⁻¹ side, with a residual of at most `allowed` if that can be had."""
        raise NotImplementedError
