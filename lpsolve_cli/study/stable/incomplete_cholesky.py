# cython: language_level=3
"""Cholesky's factorization without its small entries, as a preconditioner."""

import cython
import numpy as np
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, ConstInts, Doubles, Ints

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import SparseMatrix, Vector

NONE = cython.declare(cython.int, -1)
LEAST_PIVOT = cython.declare(cython.double, 1e-12)  # of the diagonal; below it, rounding decides
COLUMNS_PER_CHECK = cython.declare(cython.int, 256)
SHIFT_GROWTH = 4.0
BYTES_PER_ENTRY = 18  # while the storage doubles


class IncompleteCholesky:
    """LLᵀ near a symmetric positive semidefinite matrix, given whole and in elimination order.

    The matrix is scaled to a unit diagonal, and an entry of L below `drop` is then left out. That
    can make a pivot negative, in which case the work begins again with the diagonal shifted.
    """

    def __init__(self, matrix: SparseMatrix, drop: float, limits: Limits) -> None:
        columns = np.repeat(np.arange(matrix.shape[1]), matrix.column_lengths())
        on_diagonal = matrix.indices == columns
        self._unit = unit = np.ones(matrix.shape[1])
        unit[columns[on_diagonal]] = matrix.data[on_diagonal] ** -0.5
        scaled = matrix._replace(data=matrix.data * unit[columns] * unit[matrix.indices])
        self.shift, self.attempts = 0.0, 1
        while (factor := _factorize(scaled, drop, self.shift, limits)) is None:
            self.shift, self.attempts = max(SHIFT_GROWTH * self.shift, drop), self.attempts + 1
        self.factor: SparseMatrix = factor

    def solve(self, side: Vector) -> Vector:
        values = side * self._unit
        _substitute(self.factor.indptr, self.factor.indices, self.factor.data, values)
        return values * self._unit


def _factorize(
    matrix: SparseMatrix, drop: cython.double, shift: cython.double, limits: Limits
) -> SparseMatrix | None:
    """Left-looking. Each finished column waits in the list of the next row that it has."""
    size: cython.int = matrix.shape[0]
    given_start: ConstInts = matrix.indptr
    given_row: ConstInts = matrix.indices
    given: ConstDoubles = matrix.data
    start: Ints = np.zeros(size + 1, dtype=np.int32)
    row: Ints = np.empty(matrix.nnz + size, dtype=np.int32)
    value: Doubles = np.empty(matrix.nnz + size)
    waiting: Ints = np.full(size, NONE, dtype=np.int32)
    behind: Ints = np.empty(size, dtype=np.int32)
    cursor: Ints = np.empty(size, dtype=np.int32)
    seen: Ints = np.full(size, NONE, dtype=np.int32)
    pattern: Ints = np.empty(size, dtype=np.int32)
    work: Doubles = np.empty(size)
    used: cython.int = 0
    count: cython.int
    j: cython.int
    for j in range(size):
        if j % COLUMNS_PER_CHECK == 0:
            limits.check()
        seen[j], work[j], count = j, 1 + shift, 0
        for p in range(given_start[j], given_start[j + 1]):
            if given_row[p] > j:
                i = pattern[count] = given_row[p]
                seen[i], work[i], count = j, given[p], count + 1
        k = waiting[j]
        while k != NONE:
            multiplier, following = value[cursor[k]], behind[k]
            for p in range(cursor[k], start[k + 1]):
                i = row[p]
                if seen[i] != j:
                    pattern[count], seen[i], work[i] = i, j, 0.0
                    count += 1
                work[i] -= multiplier * value[p]
            cursor[k] += 1
            if cursor[k] < start[k + 1]:
                behind[k], waiting[row[cursor[k]]] = waiting[row[cursor[k]]], k
            k = following
        if work[j] < LEAST_PIVOT:
            return None

        if used + count >= row.shape[0]:
            limits.require_memory(BYTES_PER_ENTRY * 2.0 * row.shape[0], "the preconditioner")
            row, value = np.tile(row, 2), np.tile(value, 2)
        pivot = sqrt(work[j])
        row[used], value[used] = j, pivot
        used += 1
        cursor[j] = used
        for p in range(count):
            if fabs(work[pattern[p]]) >= drop * pivot:
                row[used] = pattern[p]
                used += 1
        np.asarray(row[cursor[j] : used]).sort()
        for p in range(cursor[j], used):
            value[p] = work[row[p]] / pivot
        start[j + 1] = used
        if cursor[j] < used:
            behind[j], waiting[row[cursor[j]]] = waiting[row[cursor[j]]], j
    return SparseMatrix(
        (size, size), np.asarray(start), np.array(row[:used]), np.array(value[:used])
    )


def _substitute(start: ConstInts, row: ConstInts, value: ConstDoubles, x: Doubles) -> None:
    """x = (LLᵀ)⁻¹x. Each column begins with its diagonal entry."""
    for j in range(x.shape[0]):
        x[j] /= value[start[j]]
        for p in range(start[j] + 1, start[j + 1]):
            x[row[p]] -= value[p] * x[j]
    for j in range(x.shape[0] - 1, -1, -1):
        total = x[j]
        for p in range(start[j] + 1, start[j + 1]):
            total -= value[p] * x[row[p]]
        x[j] = total / value[start[j]]
