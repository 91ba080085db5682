"""Linear algebra on a matrix M, scaled to 1, for which M + Mᵀ is positive semidefinite."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import Indices, SparseMatrix, Vector
from lpsolve_cli.linalg.symmetric_order import symmetric_order

EIGENVALUE_TOLERANCE = 1e-10  # a negative eigenvalue of M + Mᵀ that is no sign of a fault
DENSE = 0.2  # a matrix with this share of nonzeros is left to LAPACK
LEAST_PIVOT = 1e-15  # added to the diagonal, so that rounding cannot make a pivot zero
THRESHOLDS = (0.0, 1e-4, 0.1)  # the share of its column that a diagonal pivot must have
ACCURATE, REFINEMENTS = 1e-12, 4  # a residual over its row's terms, and the rounds to get there


class MonotoneSystem:
    """Solves with M plus a positive diagonal.

    That matrix is positive definite, though not symmetric, so it has LU factors with no pivoting,
    and one order serves throughout. Pivoting, which fills them in, waits until accuracy needs it.
    """

    def __init__(self, matrix: sparse.csc_array) -> None:
        self._matrix, self._sizes = matrix, abs(matrix)
        self._dense = matrix.toarray() if _is_dense(matrix) else None
        self._thresholds = list(THRESHOLDS if self._dense is None else THRESHOLDS[-1:])
        if self._dense is None:
            self._order, self._ordered = _in_order(matrix)
            self._back = np.argsort(self._order)

    def solve(self, diagonal: Vector, side: Vector) -> Vector:
        while True:
            inverse, solution, residual = self._factorize(diagonal), np.zeros(len(side)), side
            for _ in range(REFINEMENTS):
                solution += inverse(residual)
                residual = side - self._matrix @ solution - diagonal * solution
                terms = self._sizes @ np.abs(solution) + diagonal * np.abs(solution) + np.abs(side)
                if (np.abs(residual) <= ACCURATE * terms).all():
                    return solution
            if len(self._thresholds) == 1:
                return solution
            self._thresholds.pop(0)

    def _factorize(self, diagonal: Vector) -> Callable[[Vector], Vector]:
        diagonal = diagonal + LEAST_PIVOT
        if self._dense is not None:
            dense = linalg.lu_factor(self._dense + np.diag(diagonal), check_finite=False)
            return partial(linalg.lu_solve, dense, check_finite=False)
        factors = _lu(self._ordered + sparse.diags(diagonal[self._order]), self._thresholds[0])
        if factors is None:
            return lambda side: side * math.nan
        return lambda side: factors.solve(side[self._order])[self._back]


def is_monotone(matrix: sparse.csc_array) -> bool:
    """A symmetric matrix is positive definite just if every pivot on its diagonal is positive."""
    shift = EIGENVALUE_TOLERANCE * sparse.eye(matrix.shape[0])
    symmetric = sparse.csc_array(matrix + matrix.T + shift)
    if _is_dense(symmetric):
        return not symmetric.nnz or linalg.lapack.dpotrf(symmetric.toarray())[1] == 0
    factors = _lu(_in_order(symmetric)[1], 0.0)
    on_diagonal = factors is not None and np.array_equal(factors.perm_r, factors.perm_c)
    return on_diagonal and bool((factors.U.diagonal() > 0).all())


def _is_dense(matrix: sparse.csc_array) -> bool:
    return matrix.nnz >= DENSE * matrix.shape[0] ** 2


def _in_order(matrix: sparse.csc_array) -> tuple[Indices, sparse.csc_array]:
    order = symmetric_order(SparseMatrix.from_array(abs(matrix) + abs(matrix.T)), Limits())
    return order, sparse.csc_array(matrix[order][:, order]).sorted_indices()


def _lu(matrix: sparse.csc_array, threshold: float) -> Any:
    """SuperLU's factors with the columns in the order given, or None if the matrix is singular."""
    try:
        return splu(
            sparse.csc_matrix(matrix),
            permc_spec="NATURAL",
            diag_pivot_thresh=threshold,
            options={"SymmetricMode": True},
        )
    except RuntimeError:
        return None
