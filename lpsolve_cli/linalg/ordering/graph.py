# cython: language_level=3
"""The graph of a reduced system, in the form that orderings take."""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.lpsolve_cli.core.views import ConstInts, Ints

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import Indices, SparseMatrix

MAX_EDGES = 2**29  # both directions and the ordering's elbow room must fit an int32 index
POLL_WORK = cython.declare(cython.longlong, 10_000_000)


class Graph(NamedTuple):
    """Node i's neighbours are `neighbours[start[i]:start[i + 1]]`. No loops; symmetric."""

    start: Indices
    neighbours: Indices

    @property
    def nodes(self) -> int:
        return len(self.start) - 1

    @property
    def edges(self) -> int:
        return len(self.neighbours) // 2


def reduced_graph(
    matrix: SparseMatrix, by_row: SparseMatrix, kept: Indices, most_edges: float, limits: Limits
) -> Graph | None:
    """The rows, then the `kept` columns, as nodes. Every other column makes its rows a clique.

    `by_row` is the transpose of `matrix`. Gives up, with None, beyond `most_edges`.
    """
    rows: cython.int = matrix.shape[0]
    start: ConstInts = matrix.indptr
    index: ConstInts = matrix.indices
    row_start: ConstInts = by_row.indptr
    row_index: ConstInts = by_row.indices
    node_array = np.full(matrix.shape[1], -1, dtype=np.int32)
    node_array[kept] = np.arange(rows, rows + len(kept))
    node_of: ConstInts = node_array
    seen_by: Ints = np.full(rows, -1, dtype=np.int32)
    half_start: Ints = np.zeros(rows + 1, dtype=np.int32)
    nodes: cython.int = rows + len(kept)
    half: Ints = np.empty(2 * matrix.nnz + nodes + 1, dtype=np.int32)
    allowed: cython.Py_ssize_t = int(min(most_edges, MAX_EDGES))
    edges: cython.Py_ssize_t = 0
    work: cython.longlong = 0

    # Each edge once: from a row to an earlier row, or to a kept column.
    for i in range(rows):
        if edges + nodes >= half.shape[0]:
            limits.check()
            half = _doubled(half, edges)
        for entry in range(row_start[i], row_start[i + 1]):
            j = row_index[entry]
            if node_of[j] >= 0:
                half[edges] = node_of[j]
                edges += 1
                continue
            k = start[j]
            while index[k] < i:
                half[edges] = index[k]
                edges += seen_by[index[k]] != i
                seen_by[index[k]] = i
                k += 1
            work += k - start[j]
        if edges > allowed:
            return None
        half_start[i + 1] = edges
        if work > POLL_WORK:
            work = 0
            limits.check()
    return _symmetric(half_start, half, nodes)


def _doubled(array: Ints, used: cython.Py_ssize_t) -> Indices:
    larger = np.empty(2 * array.shape[0], dtype=np.int32)
    larger[:used] = array[:used]
    return larger


def _symmetric(half_start: ConstInts, half: ConstInts, nodes: cython.int) -> Graph:
    rows = half_start.shape[0] - 1
    start_array = np.zeros(nodes + 2, dtype=np.int32)
    neighbour_array = np.empty(2 * half_start[rows], dtype=np.int32)
    start: Ints = start_array
    neighbours: Ints = neighbour_array
    for i in range(rows):
        start[i + 2] += half_start[i + 1] - half_start[i]
        for k in range(half_start[i], half_start[i + 1]):
            start[half[k] + 2] += 1
    for i in range(2, nodes + 2):
        start[i] += start[i - 1]
    for i in range(rows):
        for k in range(half_start[i], half_start[i + 1]):
            other = half[k]
            neighbours[start[i + 1]] = other
            neighbours[start[other + 1]] = i
            start[i + 1] += 1
            start[other + 1] += 1
    return Graph(start_array[: nodes + 1], neighbour_array)
