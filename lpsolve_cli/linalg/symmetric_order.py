"""An elimination order for a square matrix that is factorized outside `kkt`."""

import numpy as np

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import Indices, SparseMatrix
from lpsolve_cli.linalg.ordering.graph import Graph
from lpsolve_cli.linalg.ordering.minimum_degree import minimum_degree

DENSE = 10.0  # times √n neighbours: such a node goes last, since it would slow the ordering down


def symmetric_order(matrix: SparseMatrix, limits: Limits) -> Indices:
    """Minimum degree on a matrix whose pattern is symmetric."""
    size = matrix.shape[0]
    if size == 0:
        return np.empty(0, dtype=np.int32)
    columns = np.repeat(np.arange(size), matrix.column_lengths())
    edges = matrix.indices != columns
    degrees = np.bincount(columns[edges], minlength=size)
    graph = Graph(np.append(0, np.cumsum(degrees)).astype(np.int32), matrix.indices[edges])
    return np.asarray(minimum_degree(graph, degrees > DENSE * size**0.5, limits))
