"""A box and a polyhedron as regions for the potential, and a function carried over to them."""

from typing import NamedTuple

import numpy as np

from lpsolve_cli.convex.interior import Interior
from lpsolve_cli.core.sparse import Indices, Vector
from lpsolve_cli.linalg.vectors import largest
from lpsolve_cli.study.potential.line_search import to_boundary
from lpsolve_cli.study.potential.potential import Objective
from lpsolve_cli.study.potential.projection import Projection
from lpsolve_cli.study.potential.region import Operator, Region

NEGLIGIBLE_RESIDUAL = 1e-13  # an Ax − b this small beside x is left alone


class Box(Region):
    """(x, e − x) for x in the unit box, so that the barrier is −Σ log xⱼ(1 − xⱼ)."""

    free = 0

    def __init__(self, size: int) -> None:
        self.centre = np.full(2 * size, 0.5)

    def reducer(self, weights: Vector) -> Operator:
        below, above = np.split(weights, 2)
        shares = np.append(above, -below) / np.tile(below + above, 2)
        return lambda v: shares * np.tile(np.subtract(*np.split(v, 2)), 2)

    def least(self, s: Vector) -> float:
        return float(np.minimum(*np.split(s, 2)).sum())


class Polyhedron(Region):
    """A bounded Ax = b, x ≥ 0, with an interior."""

    free = 0

    def __init__(self, interior: Interior) -> None:
        self._matrix, self._b = interior.plain[:2]
        self._projection = Projection(self._matrix, interior.centring.kkt)
        self.centre, y = interior.centred.point[:2]
        # This combination of the rows is positive, so the region lies in a simplex.
        self._normal = -self._matrix.rmatvec(y)
        self._total = float(self._normal @ self.centre)

    def reducer(self, weights: Vector) -> Operator:
        return lambda v: self._projection.onto_null_space(weights, v) / weights

    def restored(self, x: Vector) -> Vector:
        residual = self._b - self._matrix.matvec(x)
        if largest(residual) <= NEGLIGIBLE_RESIDUAL * largest(x):
            return x
        change = self._projection.shortest(x**2, residual)
        return x + min(1.0, to_boundary(change / x) / 2) * change

    def least(self, s: Vector) -> float:
        return self._total * float((s / self._normal).min())


class Mapped(NamedTuple):
    """f(origin + unit·x), as a function of a region's x, of which f sees only the first entries.

    They stand for f's own `entries`; its others stay at the origin.
    """

    objective: Objective
    origin: Vector
    entries: Indices
    unit: Vector

    def point(self, x: Vector) -> Vector:
        return self.origin + self._spread(x)

    def value(self, x: Vector) -> float:
        return float(self.objective.value(self.point(x)))

    def gradient(self, x: Vector) -> Vector:
        return self._gather(self.objective.gradient(self.point(x)), len(x))

    def hessian_vector(self, x: Vector, v: Vector) -> Vector:
        return self._gather(self.objective.hessian_vector(self.point(x), self._spread(v)), len(x))

    def _spread(self, x: Vector) -> Vector:
        spread = np.zeros(len(self.origin))
        spread[self.entries] = self.unit * x[: len(self.unit)]
        return spread

    def _gather(self, v: Vector, size: int) -> Vector:
        return np.append(self.unit * np.asarray(v)[self.entries], np.zeros(size - len(self.unit)))
