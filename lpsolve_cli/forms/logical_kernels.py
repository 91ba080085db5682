# cython: language_level=3
"""The loops that make a LogicalForm. `factors` scale the columns, and then the rows."""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, frexp, ldexp
from cython.cimports.libc.string import memset
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, ConstInts, Doubles, Ints

from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import SparseMatrix, Vector

LARGEST_TYPICAL = cython.declare(cython.int, 10)  # as a power of two
WIDEST = cython.declare(cython.int, 256)  # powers of two either side of 1 that are told apart


def round_to_powers_of_two(factors: Doubles) -> None:
    for k in range(factors.shape[0]):
        factors[k] = ldexp(1.0, _exponent(factors[k] * 2**0.5))


def scaled_with_logicals(matrix: SparseMatrix, factors: ConstDoubles) -> SparseMatrix:
    """[A −I], with A scaled."""
    start: ConstInts = matrix.indptr
    index: ConstInts = matrix.indices
    value: ConstDoubles = matrix.data
    rows: cython.int = matrix.shape[0]
    columns, entries = start.shape[0] - 1, value.shape[0]
    indptr, indices = np.empty(columns + rows + 1, np.int32), np.empty(entries + rows, np.int32)
    data = np.empty(entries + rows)
    new_start: Ints = indptr
    new_index: Ints = indices
    new_value: Doubles = data
    with cython.nogil:
        for j in range(columns):
            new_start[j] = start[j]
            for k in range(start[j], start[j + 1]):
                new_index[k] = index[k]
                new_value[k] = value[k] * factors[columns + index[k]] * factors[j]
        for i in range(rows):
            new_start[columns + i] = entries + i
            new_index[entries + i], new_value[entries + i] = i, -1.0
        new_start[columns + rows] = entries + rows
    return SparseMatrix((rows, columns + rows), indptr, indices, data)


def scaled_vectors(model: Model, factors: ConstDoubles) -> tuple[Vector, ...]:
    """The costs, lower and upper bounds, and the units of values and of reduced costs."""
    given_cost: ConstDoubles = model.cost
    column_lower: ConstDoubles = model.column_lower
    column_upper: ConstDoubles = model.column_upper
    row_lower: ConstDoubles = model.row_lower
    row_upper: ConstDoubles = model.row_upper
    sign: cython.double = model.sign
    columns, n = given_cost.shape[0], factors.shape[0]
    vectors = np.zeros(5 * n + 1)
    block: Doubles = vectors
    cost = cython.address(block[0])
    lower, upper, x_unit, z_unit = cost + n, cost + 2 * n, cost + 3 * n, cost + 4 * n
    for j in range(columns):
        cost[j], x_unit[j] = sign * given_cost[j] * factors[j], factors[j]
        lower[j], upper[j] = column_lower[j] / factors[j], column_upper[j] / factors[j]
    for j in range(columns, n):
        x_unit[j] = 1 / factors[j]
        lower[j], upper[j] = (
            row_lower[j - columns] * factors[j],
            row_upper[j - columns] * factors[j],
        )
    cost_size, bound_size = _unit_for(cost, n), _unit_for(lower, 2 * n)
    for j in range(n):
        cost[j], z_unit[j] = cost[j] / cost_size, cost_size / x_unit[j]
        lower[j], upper[j] = lower[j] / bound_size, upper[j] / bound_size
        x_unit[j] *= bound_size
    return (
        vectors[:n],
        vectors[n : 2 * n],
        vectors[2 * n : 3 * n],
        vectors[3 * n : 4 * n],
        vectors[4 * n : 5 * n],
    )


@cython.cfunc
@cython.exceptval(check=False)
def _unit_for(values: cython.p_double, length: cython.Py_ssize_t) -> cython.double:
    """The unit nearest 1 in which the median size is neither small nor huge.

    Tolerances are absolute, and mean little in any other.
    """
    counts = cython.declare(cython.Py_ssize_t[513])
    memset(counts, 0, cython.sizeof(counts))
    total: cython.Py_ssize_t = 0
    median = WIDEST
    for k in range(length):
        if 0 < fabs(values[k]) < INFINITY:
            exponent = min(max(_exponent(values[k]), -WIDEST), WIDEST)
            counts[exponent + WIDEST] += 1
            total, median = total + 1, min(median, exponent)
    if total == 0:
        return 1.0
    below = counts[median + WIDEST]
    while 2 * below < total:
        median += 1
        below += counts[median + WIDEST]
    return ldexp(1.0, median - min(max(median, 0), LARGEST_TYPICAL))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _exponent(value: cython.double) -> cython.int:
    """⌊log₂ |value|⌋."""
    exponent: cython.int = 0
    frexp(value, cython.address(exponent))
    return exponent - 1
