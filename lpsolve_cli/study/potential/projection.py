"""Weighted projections for methods that must stay on Ax = b."""

import numpy as np

from lpsolve_cli.core.sparse import SparseMatrix, Vector
from lpsolve_cli.linalg.kkt.system import KKTSystem
from lpsolve_cli.linalg.vectors import largest

DRIFT = 1e-11  # the most that Ad may be, over d, in a form scaled to 1


class Projection:
    """Factorizes again only when it is handed another array of weights, W.

    A d shorter than `unit` need be no more accurate than one of that size.
    """

    def __init__(self, matrix: SparseMatrix, system: KKTSystem, unit: float = 0.0) -> None:
        self._matrix, self._system, self._unit = matrix, system, unit
        self._weights: Vector | None = None

    def onto_null_space(self, weights: Vector, v: Vector) -> Vector:
        """d = W(v − Aᵀy) with Ad = 0. Errors in that would add up, so they raise the precision."""
        while True:
            d = self._solve(weights, -v, np.zeros(self._matrix.shape[0]))
            accurate = largest(self._matrix.matvec(d)) <= DRIFT * max(largest(d), self._unit)
            if accurate or not self._system.raise_precision():
                return d
            self._weights = None

    def shortest(self, weights: Vector, residual: Vector) -> Vector:
        """The d with Ad = `residual` that has the least dᵀW⁻¹d."""
        return self._solve(weights, np.zeros(len(weights)), residual)

    def _solve(self, weights: Vector, f: Vector, g: Vector) -> Vector:
        if weights is not self._weights:
            self._system.factorize(1 / weights)
            self._weights = weights
        return self._system.solve(f, g, accuracy=0.0)[0]
