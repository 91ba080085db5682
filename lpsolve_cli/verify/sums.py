# cython: language_level=3
"""The check's own passes over the matrix."""

import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.lpsolve_cli.views import ConstDoubles, ConstInts, Doubles

from lpsolve_cli.sparse import SparseMatrix, Vector


def over_rows(matrix: SparseMatrix, x: ConstDoubles) -> tuple[Vector, Vector, Vector]:
    """For each row: Σ aᵢⱼxⱼ, Σ |aᵢⱼxⱼ| and max |aᵢⱼ|."""
    start: ConstInts = matrix.indptr
    row: ConstInts = matrix.indices
    value: ConstDoubles = matrix.data
    sums = np.zeros((3, matrix.shape[0]))
    signed: Doubles = sums[0]
    absolute: Doubles = sums[1]
    largest: Doubles = sums[2]
    for j in range(start.shape[0] - 1):
        for k in range(start[j], start[j + 1]):
            term = value[k] * x[j]
            signed[row[k]] += term
            absolute[row[k]] += fabs(term)
            largest[row[k]] = max(largest[row[k]], fabs(value[k]))
    return sums[0], sums[1], sums[2]


def over_columns(matrix: SparseMatrix, y: ConstDoubles) -> tuple[Vector, Vector, Vector]:
    """For each column: Σ aᵢⱼyᵢ, Σ |aᵢⱼyᵢ| and max |aᵢⱼyᵢ|."""
    start: ConstInts = matrix.indptr
    row: ConstInts = matrix.indices
    value: ConstDoubles = matrix.data
    sums = np.zeros((3, matrix.shape[1]))
    signed: Doubles = sums[0]
    absolute: Doubles = sums[1]
    largest: Doubles = sums[2]
    for j in range(start.shape[0] - 1):
        total = magnitude = peak = 0.0
        for k in range(start[j], start[j + 1]):
            term = value[k] * y[row[k]]
            total += term
            magnitude += fabs(term)
            peak = max(peak, fabs(term))
        signed[j], absolute[j], largest[j] = total, magnitude, peak
    return sums[0], sums[1], sums[2]
