"""From a Draft to a Model: what the conventions of the two formats share."""

from typing import Any, NamedTuple

import numpy as np

from lpsolve_cli.core.decimals import Decimals, Part
from lpsolve_cli.core.model import Sense
from lpsolve_cli.core.sparse import SparseMatrix, Vector
from lpsolve_cli.formats.draft import OBJECTIVE, Field
from lpsolve_cli.formats.encoding import decode
from lpsolve_cli.formats.errors import Refusal, located, quote
from lpsolve_cli.formats.spellings import LongNumbers, Spellings, Terms

ASSUMPTIONS = ("constant-is-rhs", "lower-stays-zero", "markers-unbounded")
SET_OPTIONS = {"RHS": "--rhs-set", "RANGES": "--range-set", "BOUNDS": "--bound-set"}
STRICT = "--strict refuses such a file"


class Overrides(NamedTuple):
    """What the user has settled. `sets` maps a section to the name of a set."""

    sense: Sense | None
    objective: str | None
    sets: dict[str, bytes]
    assume: frozenset[str]
    strict: bool


class Choice(NamedTuple):
    """A point where the file could be read another way."""

    line: int
    finding: str
    reading: str
    override: str = STRICT


class Interpreter:
    """Gathers `choices` for the warnings, and `terms` for an exact solve."""

    def __init__(self, draft: Any, overrides: Overrides) -> None:
        self.draft, self.overrides = draft, overrides
        self.notices: dict[str, tuple[int, Any]] = draft.notices
        self.kinds = np.asarray(draft.kinds)[: draft.rows.count]
        self.long = LongNumbers(*draft.long_numbers())
        self.choices: list[Choice] = []
        self.terms: list[Terms] = []
        self.omissions: list[str] = []

    def _choose(self, line: int, finding: str, reading: str, override: str = STRICT) -> None:
        self.choices.append(Choice(int(line), finding, reading, override))

    def _omit(self, line: int, lost: str, remedy: str) -> None:
        """Note a part of the file that the model lacks, so that no writer drops it unasked."""
        self.omissions.append(f"the {lost} on line {line} would be lost: {remedy}")

    def _warnings(self, file: str) -> list[str]:
        self.choices.sort()
        if self.overrides.strict and self.choices:
            line, finding, reading, override = self.choices[0]
            remedy = f"Without --strict, {reading}" + (
                "." if override == STRICT else f"; {override}."
            )
            raise Refusal(finding, remedy, line)
        return [
            located(file, c.line, f"{c.finding}: {c.reading} ({c.override})") for c in self.choices
        ]

    def _decimals(self, file: str, rows: Any, columns: Any = None) -> Decimals:
        """`rows` and `columns` give the model's position of each of the Draft's."""
        terms = [terms for terms in self.terms if np.size(terms.values)]
        if not terms and not self.long.text:
            return Decimals(file)
        columns = range(self.draft.columns.count) if columns is None else columns
        return Decimals(file, Spellings(self.long, terms, rows, columns))

    def _row(self, number: int) -> str:
        return quote(self.draft.rows.name(number))

    def _column(self, number: int) -> str:
        return quote(self.draft.columns.name(number))

    def _names(self) -> tuple[list[str], list[str]]:
        """One encoding for all names, so that different bytes stay different names."""
        names = decode(self.draft.rows.joined() + self.draft.columns.joined()).split("\n")
        return names[: self.draft.rows.count], names[self.draft.rows.count : -1]

    def _entries(self, places: Any) -> tuple[Vector, SparseMatrix]:
        """`places` gives each row's place among the constraints, or OBJECTIVE or DROPPED."""
        repeat = self.notices.get("repeated entry") or self.notices.get("split column")
        if repeat:
            rows, columns, values = self.draft.entry_arrays()
            is_cost = places[rows] == OBJECTIVE
            rows, columns, values = rows[is_cost], columns[is_cost], values[is_cost]
        constraints = np.flatnonzero(places >= 0)
        constraints = constraints[np.argsort(places[constraints], kind="stable")]
        cost, starts, indices, data = self.draft.take_entries(places, len(constraints), repeat)
        matrix = SparseMatrix((len(cost), len(constraints)), starts, indices, data).transpose()
        del starts, indices, data
        if repeat:
            summed = np.bincount(columns)[columns] > 1
            costs = rows[summed], columns[summed], values[summed], cost[columns[summed]]
            self.terms.append(Terms("cost", Field.ENTRY, *costs))
            matrix = self._canonical(matrix, constraints)
            if not (np.isfinite(matrix.data).all() and np.isfinite(cost).all()):
                raise Refusal("repeated coefficients add up to infinity", line=repeat[0])
        return cost, matrix

    def _canonical(self, matrix: SparseMatrix, constraints: Any) -> SparseMatrix:
        """Sum the entries that share a place, which are neighbours, and drop the zeros."""
        if not matrix.nnz:
            return matrix
        is_first = np.ones(matrix.nnz + 1, bool)
        is_first[1:-1] = matrix.indices[1:] != matrix.indices[:-1]
        is_first[matrix.indptr] = True
        firsts = np.flatnonzero(is_first[:-1])
        sums = np.add.reduceat(matrix.data, firsts)

        summed = np.flatnonzero(~(is_first[:-1] & is_first[1:]))
        rows = constraints[matrix.indices[summed]]
        columns = np.searchsorted(matrix.indptr, summed, "right") - 1
        totals = sums[np.searchsorted(firsts, summed, "right") - 1]
        self.terms.append(Terms("matrix", Field.ENTRY, rows, columns, matrix.data[summed], totals))

        kept = firsts[sums != 0]
        indptr = np.searchsorted(kept, matrix.indptr).astype(np.int32)
        return SparseMatrix(matrix.shape, indptr, matrix.indices[kept], sums[sums != 0])

    def _stated_bounds(self) -> tuple[Vector, Vector]:
        """The columns' bounds, with NaN where the file gives none."""
        count = self.draft.columns.count
        lower, upper = np.asarray(self.draft.lower)[:count], np.asarray(self.draft.upper)[:count]
        sides: list[tuple[Part, int, Vector]]
        sides = [("column_lower", Field.LOWER, lower), ("column_upper", Field.UPPER, upper)]
        for part, field, bounds in sides if self.long.text else ():
            columns = np.flatnonzero(np.bincount(self.long.of(field)))
            values = bounds[columns]
            self.terms.append(Terms(part, field, 0, columns, values, values))
        return lower, upper

    def _integer_kinds(self) -> Any:
        """Each column's kind of integer, which is 0 for a continuous column."""
        return np.asarray(self.draft.integer)[: self.draft.columns.count]

    def _first_of(self, chosen: Any) -> tuple[int, str]:
        """The earliest line of the chosen columns, and a sentence's start that names them."""
        columns = np.flatnonzero(chosen)
        lines = np.asarray(self.draft.column_lines)[columns]
        verb = f"and {len(columns) - 1:,} more have" if len(columns) > 1 else "has"
        return lines.min(), f"column {self._column(columns[lines.argmin()])} {verb}"

    def _review_repeats(self) -> None:
        for kind, (line, subject) in self.notices.items():
            match kind:
                case "repeated entry":
                    row, column = self._row(subject[0]), self._column(subject[1])
                    finding = f"column {column} has a second coefficient in row {row}"
                    self._choose(line, finding, "repeated coefficients are summed")
                case "repeated bound":
                    finding = f"column {self._column(subject)} has a {kind}"
                    self._choose(line, finding, "the last value applies")
