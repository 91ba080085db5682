"""Newton steps on Xs = w: systems (1) and (2) of Ye's 2023 lectures.

    Xs = w,    Ax = b,    Aᵀy + s = c

With c = 0, x maximises Σ wⱼ log xⱼ over Ax = b. With b = 0, y maximises Σ wⱼ log sⱼ over Aᵀy ≤ c.
"""

import math
from typing import NamedTuple

import numpy as np

from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import SparseMatrix, Vector
from lpsolve_cli.forms.plain_form import PlainForm
from lpsolve_cli.linalg.kkt.system import KKTSystem
from lpsolve_cli.linalg.vectors import largest
from lpsolve_cli.study.stable.mehrotra import moved, step_lengths

TO_BOUNDARY = 0.95  # the target is well inside, so there is no need to go nearer
SETTLED = 1e-9  # a relative change so small that the next would be rounding error
NEAR = 1e-3  # from here on Newton's changes at least halve, unless rounding stops them
FEASIBLE = 1e-9  # relative to the size of a row's terms
FREE_CURVATURE = 1e-8  # of what its rows give a free column: stands for a zero in the factor


class Centred(NamedTuple):
    """`error` is the largest relative change of an xⱼ or sⱼ in the last step."""

    point: Point
    error: float

    @property
    def found(self) -> bool:
        return self.error <= NEAR


class Centring:
    """Serves any b and c with this matrix. `steps` counts the Newton steps of every call."""

    def __init__(self, matrix: SparseMatrix, limits: Limits) -> None:
        self.kkt, self._limits = KKTSystem(matrix, limits), limits
        self._squares = matrix._replace(data=matrix.data**2)
        self._sizes = matrix._replace(data=np.abs(matrix.data))
        self.steps = 0

    def start(self, plain: PlainForm) -> Point:
        """The least-norm x, moved inside, with Xs = e."""
        self.kkt.factorize(np.ones(len(plain.c)))
        x, _ = self.kkt.solve(np.zeros(len(plain.c)), plain.b)
        x[plain.signed] = np.abs(x[plain.signed]) + (largest(x) or 1.0)
        return Point(x, np.zeros(len(plain.b)), plain.signed / np.where(plain.signed, x, 1.0))

    def centre(self, plain: PlainForm, point: Point, weights: Vector | float, most: int) -> Centred:
        """At most `most` steps from a point with positive pairs, which need not be feasible."""
        signed, error = plain.signed, math.inf
        for _ in range(most):
            self._limits.check()
            direction = self.direction(plain, point, weights - point.x * point.z)
            changes = np.append(
                direction.x[signed] / point.x[signed], direction.z[signed] / point.z[signed]
            )
            if not np.isfinite(changes).all():
                break
            point = moved(point, direction, *step_lengths(signed, point, direction, TO_BOUNDARY))
            before, error = error, largest(changes)
            if error <= SETTLED or NEAR >= error > before / 2:
                return Centred(point, error if self._is_feasible(plain, point.x) else math.inf)
        return Centred(point, math.inf)

    def direction(self, plain: PlainForm, point: Point, change: Vector) -> Point:
        """The one that removes both residuals and has s dx + x ds = `change`."""
        x = plain.x_weights(point)
        primal, dual = plain.residuals(point)
        change = change * plain.signed
        self.factorize(plain, point.z / x)
        dx, dy = self.kkt.solve(dual - change / x, primal, accuracy=0.0)
        self.steps += 1
        return Point(dx, dy, (change - point.z * dx) / x)

    def factorize(self, plain: PlainForm, curvature: Vector) -> None:
        """`curvature` is the barrier's, and so zero on the free columns."""
        signed = plain.signed
        if signed.all():
            self.kkt.factorize(curvature)
            return
        rows = self._squares.matvec(signed / np.where(signed, curvature, 1.0))
        natural = self._squares.rmatvec(1 / np.where(rows > 0, rows, math.inf))
        natural[natural == 0] = curvature[signed].min() if signed.any() else 1.0
        self.kkt.factorize(np.where(signed, curvature, FREE_CURVATURE * natural), exact_p=curvature)

    def _is_feasible(self, plain: PlainForm, x: Vector) -> bool:
        """Steps also come to rest where dependent rows disagree."""
        terms = largest(self._sizes.matvec(np.abs(x))) + largest(plain.b)
        return largest(plain.b - plain.matrix.matvec(x)) <= FEASIBLE * terms
