# cython: language_level=3
"""Passes over the matrix for `scaling`. Each improves the row and column factors in place."""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, sqrt
from cython.cimports.lpsolve_cli.core.views import ConstBytes, ConstDoubles, ConstInts, Doubles

from lpsolve_cli.core.sparse import SparseMatrix


@cython.final
@cython.cclass
class Equilibrator:
    """Finds factors r and k that even out |rᵢ aᵢⱼ kⱼ|, ignoring the `skipped` columns."""

    start: ConstInts
    row: ConstInts
    value: ConstDoubles
    skipped: ConstBytes
    row_factor: Doubles
    column_factor: Doubles
    row_low: Doubles
    row_high: Doubles

    def __init__(
        self, matrix: SparseMatrix, skipped: ConstBytes, row_factor: Doubles, column_factor: Doubles
    ) -> None:
        self.start, self.row, self.value = matrix.indptr, matrix.indices, matrix.data
        self.skipped = skipped
        self.row_factor, self.column_factor = row_factor, column_factor
        self.row_low, self.row_high = np.empty((2, matrix.shape[0]))

    def geometric_pass(self) -> float:
        """Centre each column's range of magnitudes on 1, then each row's.

        Returns the largest factor by which a row moved.
        """
        return self._sweep(True)

    def max_norm_pass(self) -> float:
        """Move each column's largest magnitude halfway to 1 (Ruiz), then each row's."""
        return self._sweep(False)

    def widest_row(self) -> float:
        """The largest ratio of two magnitudes in one row, after the last pass."""
        widest = 0.0
        for i in range(self.row_high.shape[0]):
            widest = max(widest, self.row_high[i] / self.row_low[i])
        return widest

    @cython.cfunc
    @cython.exceptval(check=False)
    def _sweep(self, geometric: cython.bint) -> cython.double:
        start, row, value = self.start, self.row, self.value
        row_factor, row_low, row_high = self.row_factor, self.row_low, self.row_high
        row_low[:] = INFINITY
        row_high[:] = 0.0
        for j in range(start.shape[0] - 1):
            if self.skipped[j] or start[j] == start[j + 1]:
                continue
            low, high = INFINITY, 0.0
            for k in range(start[j], start[j + 1]):
                size = fabs(value[k]) * row_factor[row[k]]
                low, high = min(low, size), max(high, size)
            factor = _next_factor(self.column_factor[j], low, high, geometric)
            self.column_factor[j] = factor
            for k in range(start[j], start[j + 1]):
                size = fabs(value[k]) * factor
                row_low[row[k]] = min(row_low[row[k]], size)
                row_high[row[k]] = max(row_high[row[k]], size)
        moved: cython.double = 1.0
        for i in range(row_factor.shape[0]):
            if row_high[i] > 0:
                factor = _next_factor(row_factor[i], row_low[i], row_high[i], geometric)
                moved = max(moved, factor / row_factor[i], row_factor[i] / factor)
                row_factor[i] = factor
        return moved

    def apply(self, out: Doubles) -> None:
        """out = rᵢ aᵢⱼ kⱼ."""
        for j in range(self.start.shape[0] - 1):
            for k in range(self.start[j], self.start[j + 1]):
                out[k] = self.value[k] * self.row_factor[self.row[k]] * self.column_factor[j]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _next_factor(
    current: cython.double, low: cython.double, high: cython.double, geometric: cython.bint
) -> cython.double:
    # Entries far below the largest are noise beside it, and must not drag the centre down.
    factor = 1 / sqrt(max(low, 1e-12 * high) * high) if geometric else sqrt(current / high)
    return min(max(factor, 1e-60), 1e60)
