"""The columns that our writer adds for what LP format lacks, folded back into the model."""

from typing import Any

import numpy as np

from lpsolve_cli.core.sparse import SparseMatrix, Vector
from lpsolve_cli.formats.draft import Field
from lpsolve_cli.formats.lp.keywords import CONSTANT, OBJECTIVE_PREFIX, RANGE_PREFIX
from lpsolve_cli.formats.spellings import Terms


class StandIns:
    """Each fold clears its columns in `kept`, and adds to `terms` for an exact solve.

    `candidates` lists the continuous columns whose names start with ~.
    Rows are numbered as in the Draft, where row 0 is the objective.
    """

    def __init__(
        self,
        names: list[str],
        matrix: SparseMatrix,
        columns: tuple[Vector, Vector, Vector],
        candidates: Any,
    ) -> None:
        self.names, self.matrix, self.candidates = names, matrix, candidates
        self.terms: list[Terms] = []
        self.cost, self.lower, self.upper = columns
        self.kept = np.ones(len(names), bool)

    def fold_ranges(self, row_lower: Vector, row_upper: Vector) -> None:
        """Make `terms - ~range_1 = 0` a row with that column's bounds, in place."""
        rows, slacks = self._slacks(RANGE_PREFIX)
        is_zero = (row_lower[rows] == 0) & (row_upper[rows] == 0)
        rows, slacks = rows[is_zero], slacks[is_zero]
        low, high = self.lower[slacks], self.upper[slacks]
        row_lower[rows], row_upper[rows], self.kept[slacks] = low, high, False
        self.terms.append(Terms("row_lower", Field.LOWER, rows, slacks, low, low))
        self.terms.append(Terms("row_upper", Field.UPPER, rows, slacks, high, high))

    def fold_objectives(self, row_lower: Vector, row_upper: Vector) -> Any:
        """Which rows are further objectives: `terms - ~objective_1 = rhs`, with the column free."""
        rows, slacks = self._slacks(OBJECTIVE_PREFIX)
        is_free = (self.lower[slacks] == -np.inf) & (self.upper[slacks] == np.inf)
        chosen = is_free & (row_lower[rows] == row_upper[rows])
        is_other = np.zeros(len(row_lower), bool)
        is_other[rows[chosen]], self.kept[slacks[chosen]] = True, False
        return is_other

    def fold_constant(self, offset: float) -> float:
        """The objective's constant, which is the cost of `~constant` if that is fixed at 1."""
        unfolded = self.candidates[self.kept[self.candidates]].tolist()
        j = next((j for j in unfolded if self.names[j] == CONSTANT), -1)
        if j < 0 or offset or not self.lower[j] == self.upper[j] == 1:
            return offset
        if self.matrix.column_lengths()[j]:
            return offset
        self.kept[j] = False
        self.terms.append(Terms("offset", Field.ENTRY, 0, j, self.cost[j], self.cost[j]))
        return float(self.cost[j])

    def _slacks(self, prefix: str) -> tuple[Any, Any]:
        """The rows that have a column so named, with no cost and a lone -1, and those columns."""
        matrix, columns = self.matrix, self.candidates[self.kept[self.candidates]]
        columns = columns[(matrix.column_lengths()[columns] == 1) & (self.cost[columns] == 0)]
        slacks = np.array([j for j in columns.tolist() if self.names[j].startswith(prefix)], int)
        slacks = slacks[matrix.data[matrix.indptr[slacks]] == -1]
        rows, firsts = np.unique(matrix.indices[matrix.indptr[slacks]] + 1, return_index=True)
        return rows, slacks[firsts]
