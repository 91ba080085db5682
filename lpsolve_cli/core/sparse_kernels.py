# cython: language_level=3
"""The loops behind `SparseMatrix`. Each takes a compressed-column matrix as three arrays."""

import cython
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, ConstInts, Doubles, Ints


def add_product(
    start: ConstInts, index: ConstInts, value: ConstDoubles, x: ConstDoubles, out: Doubles
) -> None:
    """out += A x."""
    with cython.nogil:
        for j in range(start.shape[0] - 1):
            weight = x[j]
            for k in range(start[j], start[j + 1]):
                out[index[k]] += value[k] * weight


def transposed_product(
    start: ConstInts, index: ConstInts, value: ConstDoubles, y: ConstDoubles, out: Doubles
) -> None:
    """out = Aᵀ y."""
    with cython.nogil:
        for j in range(start.shape[0] - 1):
            total = 0.0
            for k in range(start[j], start[j + 1]):
                total += value[k] * y[index[k]]
            out[j] = total


def transpose(
    start: ConstInts,
    index: ConstInts,
    value: ConstDoubles,
    out_start: Ints,
    out_index: Ints,
    out_value: Doubles,
) -> None:
    """Counting sort by row. `out_start` comes zeroed, with two places more than there are rows."""
    with cython.nogil:
        for k in range(index.shape[0]):
            out_start[index[k] + 2] += 1
        for k in range(2, out_start.shape[0]):
            out_start[k] += out_start[k - 1]
        for j in range(start.shape[0] - 1):
            for k in range(start[j], start[j + 1]):
                place = out_start[index[k] + 1]
                out_start[index[k] + 1] = place + 1
                out_index[place] = j
                out_value[place] = value[k]


def gather_columns(
    start: ConstInts,
    index: ConstInts,
    value: ConstDoubles,
    columns: ConstInts,
    out_index: Ints,
    out_value: Doubles,
) -> None:
    """Copy the entries of `columns`, one column after another."""
    place: cython.Py_ssize_t = 0
    with cython.nogil:
        for c in range(columns.shape[0]):
            for k in range(start[columns[c]], start[columns[c] + 1]):
                out_index[place] = index[k]
                out_value[place] = value[k]
                place += 1
