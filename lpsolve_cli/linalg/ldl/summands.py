"""The matrix that LDLᵀ factors, which is never formed."""

from typing import Any, NamedTuple

from lpsolve_cli.core.sparse import Indices, SparseMatrix, Vector
from lpsolve_cli.linalg.ldl.supernodes import Structure


class DenseColumns(NamedTuple):
    """Columns of B that are stored as panels, with arrays like those of a Structure.

    Panel p holds the columns `columns[first[p]:first[p + 1]]`.
    """

    columns: Indices
    first: Indices
    row_start: Indices
    rows: Indices
    value_start: Any
    values: Vector


class Summands(NamedTuple):
    """What does not change in B W Bᵀ + S + Sᵀ + diagonal, numbered in the order of elimination.

    Row i of B meets the sparse columns with a weight in the pairs user_start[i]:user_start[i + 1]
    of `users`: the place of each entry in B's arrays, and its column. The others with a weight are
    `dense`. S is strictly lower triangular.
    """

    structure: Structure
    outer: SparseMatrix  # B
    user_start: Indices
    users: Indices
    dense: DenseColumns | None
    lower: SparseMatrix  # S
    signs: Vector  # of the pivots
