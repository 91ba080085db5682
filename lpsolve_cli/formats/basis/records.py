"""The MPS basis format, which lists what differs from basic rows and columns at lower bounds.

`XL column row` and `XU column row` make the column basic and the row nonbasic, and `UL column` puts
a column at its upper bound. Solvers disagree on a ranged row, and their NAME lines tell them apart:

- For Clp, CPLEX and us, the letter is the side of the row's activity.
- For lp_solve it is the side of the row's slack, so `XL` is the right-hand side.
- Gurobi makes the row an equation with a further column, whose status is the row's.
"""

import re
from collections.abc import Iterator

from lpsolve_cli.formats.basis.statuses import PartialBasis
from lpsolve_cli.formats.encoding import decode
from lpsolve_cli.formats.errors import Refusal, quote
from lpsolve_cli.formats.lp.keywords import CONSTANT, OBJECTIVE_PREFIX, RANGE_PREFIX

# The name fields of a fixed record, where names may have spaces.
FIRST_FIELD, SECOND_FIELD = slice(4, 12), slice(14, 22)
COLUMN_STATUS = {b"XU": "basic", b"XL": "basic", b"BS": "basic", b"UL": "upper", b"LL": "lower"}
ROW_STATUS = {b"XU": "upper", b"XL": "lower"}
OPPOSITE = {"lower": "upper", "upper": "lower", "basic": "basic"}

LP_SOLVE_NAME = re.compile(rb" Rows \d+ Cols \d+ Iters \d+$")
LP_SOLVE_WIDTH = 8  # it cuts names to the fixed format's field
GUROBI_NAME = re.compile(rb" (\d{1,12}) Variables \d+ Constraints$")
GUROBI_RANGE = "MPS_Rg"


class BasisRecords:
    def __init__(self, found: PartialBasis) -> None:
        self.found, self.model = found, found.model
        other = found.model.other_objectives  # rows of the other solver's model, but not of ours
        self.other_objectives = set(other.row_names if other else ())
        self.by_lp_solve = self.has_gurobi_ranges = False
        self.range_columns: dict[int, str] = {}  # by row, the status of the column for its range
        found.number_unnamed_rows("cons", 0)  # Clp
        found.number_unnamed_rows("c", 1)  # CPLEX

    def read(self, lines: Iterator[bytes]) -> None:
        for line in lines:
            words = line.split()
            if words[0].upper() == b"ENDATA":
                self._settle_ranged_rows()
                return
            if words[0].upper() == b"NAME":
                self._note_writer(b" ".join(words))
            else:
                self._read_record(line, words)
        raise Refusal("the basis file ends without ENDATA", "It may have been cut short.")

    def _note_writer(self, line: bytes) -> None:
        rows, columns = self.found.rows, self.found.columns
        if LP_SOLVE_NAME.search(line):
            self.by_lp_solve = True
            for statuses in (rows, columns):
                statuses.add_aliases(lambda name: name[:LP_SOLVE_WIDTH])
        elif sizes := GUROBI_NAME.search(line):
            self.has_gurobi_ranges = bool(self.model.range_kinds) and (
                int(sizes[1]) > self.model.columns
            )
            # Gurobi counts unnamed rows from R0, and we from R1.
            for name in self.model.unnamed_rows:
                rows.positions.pop(name, None)
            self.found.number_unnamed_rows("R", 0)

    def _read_record(self, line: bytes, words: list[bytes]) -> None:
        kind, names = words[0].upper(), words[1:]
        if kind not in COLUMN_STATUS:
            cause = f"{quote(words[0])} does not begin a record of a basis file"
            raise Refusal(cause, "Records begin with XU, XL, UL, LL or BS.")
        column, row = line[FIRST_FIELD].strip(), line[SECOND_FIELD].strip()
        spaced = b" " in column or (kind in ROW_STATUS and b" " in row)
        if spaced and decode(column) in self.found.columns.positions and not line[12:14].strip():
            names = [column, row]
        if len(names) < 1 + (kind in ROW_STATUS):
            needed = "a column and a row" if kind in ROW_STATUS else "a column"
            raise Refusal(f"{kind.decode()} needs the name of {needed}")
        self._set_column(decode(names[0]), COLUMN_STATUS[kind])
        if kind in ROW_STATUS and decode(names[1]) not in self.other_objectives:
            self.found.rows.set(decode(names[1]), ROW_STATUS[kind])

    def _set_column(self, name: str, status: str) -> None:
        """The other solver's model may have columns for what ours holds in rows and a constant."""
        rows, columns = self.found.rows, self.found.columns
        if name in columns.positions:
            columns.set(name, status)
        elif name.startswith(GUROBI_RANGE) and name.removeprefix(GUROBI_RANGE) in rows.positions:
            self.has_gurobi_ranges = True
            self.range_columns[rows.positions[name.removeprefix(GUROBI_RANGE)]] = status
        elif (ours := re.fullmatch(rf"{RANGE_PREFIX}([1-9]\d{{0,11}})", name)) and (
            int(ours[1]) <= self.model.rows
        ):
            self.range_columns[int(ours[1]) - 1] = status
        elif not name.startswith((CONSTANT, OBJECTIVE_PREFIX)):
            columns.set(name, status)

    def _settle_ranged_rows(self) -> None:
        words = self.found.rows.words
        for row, status in self.range_columns.items():
            words[row] = "basic" if words[row] == "basic" else status
        if not (self.by_lp_solve or self.has_gurobi_ranges):
            return
        from lpsolve_cli.formats.mps.rows import ranged_rows

        for row, stated in ranged_rows(self.model):
            # So far "lower" says that the slack is zero. Gurobi's is zero at the top of an E row.
            if stated.rhs_is_upper or (stated.kind == "E" and not self.by_lp_solve):
                words[row] = OPPOSITE[words[row]]
