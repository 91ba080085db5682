"""From a Draft to a Model: the format's defaults and disputed points, with their warnings."""

import re
from itertools import compress
from typing import Any

import numpy as np

from lpsolve_cli.decimals import Part
from lpsolve_cli.formats.draft import DROPPED, OBJECTIVE, Field
from lpsolve_cli.formats.errors import Refusal, decode, quote
from lpsolve_cli.formats.interpreter import SET_OPTIONS, Interpreter, Overrides
from lpsolve_cli.formats.lp.keywords import CONSTANT, NO_ROW, RANGE_PREFIX
from lpsolve_cli.formats.lp.sections import LpOutline
from lpsolve_cli.formats.lp.statements import INTEGER_KINDS
from lpsolve_cli.formats.spellings import Terms
from lpsolve_cli.model import Model
from lpsolve_cli.sparse import SparseMatrix, Vector

# The model's name, as CPLEX, Gurobi, Pyomo, GLPK and PuLP give it.
NAME_COMMENT = re.compile(
    rb"\\ ?(?:Problem name:|Model )(.*)|\\\* (?:Source Pyomo model name=|Problem: )?(.*) \*\\\s*"
)
CONSTANT_COMMENT = re.compile(rb"\\\* constant term = (\S+)")
# Operators and spaces from a word processor, which pass for letters.
TYPESET = "[≤≥−–—×·\xa0\u2000-\u200b\u202f\u3000\ufeff]"
MISTYPED_NAME = re.compile(f"^{TYPESET}.*|^.*{TYPESET}$|^.*[≤≥].*", re.MULTILINE)
OPEN_BRACKET = re.compile(r"\n\([^)\n]*+\n")
DOUBTFUL_ENDING = re.compile(r"(?:[;,]|/[\d.]+)\n")


class LpInterpreter(Interpreter):
    """The Draft's row 0 is the objective. Its rows are kept with it until the model is made."""

    def __init__(self, outline: LpOutline, overrides: Overrides) -> None:
        super().__init__(outline.draft, overrides)
        self.outline, self.statements = outline, outline.statements
        self.integer = np.asarray(self.draft.integer)[: self.draft.columns.count]

    def model(self, file: str) -> Model:
        self._review_options()
        row_names, column_names = self._names()
        self._name_rows(row_names)
        del row_names[0]
        self._review_names()
        places = np.arange(-1, len(self.kinds) - 1, dtype=np.intc)
        places[0] = OBJECTIVE
        cost, matrix = self._entries(places)
        row_lower, row_upper, offset = self._sides()
        lower, upper = self._column_bounds()
        self._review_repeats()
        self._review_notices()
        self._review_comments()

        kept = np.ones(len(cost), bool)
        if self._may_fold():
            columns = cost, lower, upper
            self._fold_ranges(column_names, matrix, columns, row_lower, row_upper, kept)
            offset = self._fold_constant(matrix, columns, offset, kept)
            matrix = matrix.take_columns(np.flatnonzero(kept))
            cost, lower, upper = cost[kept], lower[kept], upper[kept]
            column_names = list(compress(column_names, kept.tobytes()))
        if row_names == [NO_ROW] and not (matrix.nnz or row_lower[1] or row_upper[1]):
            matrix, row_names = matrix._replace(shape=(0, len(cost))), []
            row_lower, row_upper = row_lower[:1], row_upper[:1]
        positions = None if kept.all() else np.where(kept, np.cumsum(kept) - 1, DROPPED)
        return Model(
            matrix,
            cost,
            row_lower[1:],
            row_upper[1:],
            lower,
            upper,
            sense=self.overrides.sense or self.outline.sense,
            offset=offset,
            name=self._name(),
            row_names=row_names,
            column_names=column_names,
            warnings=self._warnings(file),
            integer=self.integer[kept] if "integer" in self.notices else None,
            decimals=self._decimals(file, places, positions),
        )

    def _row(self, number: int) -> str:
        if number == 0:
            return quote(self.statements.objective_name or "objective")
        return quote(self.draft.rows.name(number) or f"R{number}")

    def _name_rows(self, names: list[str]) -> None:
        """A row with no name is called R and its number, and a repeated name gets that number."""
        numbers = self.draft.rows.catch_up()
        if repeated := next((number for number in numbers if names[number]), 0):
            finding = f"a second row is named {self._row(repeated)}"
            reading = "both apply, and its number is added to its name"
            self._choose(self.draft.row_lines[repeated], finding, reading)
        taken = set(names) if numbers else set()
        for number in numbers:
            name = f"{names[number]}_{number}" if names[number] else f"R{number}"
            while name in taken:
                name += "_"
            names[number] = name
            taken.add(name)

    def _name(self) -> str:
        for line, text in self.statements.comments:
            if line < self.outline.first_line and (found := NAME_COMMENT.fullmatch(text)):
                return decode((found[1] or found[2] or b"").strip())
        return ""

    def _sides(self) -> tuple[Vector, Vector, float]:
        """The rows' bounds, less any constants on the left, and the objective's constant."""
        kinds = self.kinds
        rhs, far = (np.asarray(side)[: len(kinds)] for side in (self.draft.rhs, self.draft.ranges))
        rows, constants = self.draft.constants()
        shift = np.bincount(rows, constants, len(kinds)).astype(float)
        if not np.isfinite(shift).all():
            line = self.draft.row_lines[np.isfinite(shift).argmin()]
            raise Refusal("the constants add up to infinity", line=line or 1)
        is_between = kinds == ord("B")
        lower = np.where(kinds == ord("L"), -np.inf, rhs) - shift
        upper = np.where(kinds == ord("G"), np.inf, np.where(is_between, far, rhs)) - shift
        if len(rows) or self.long.text:
            self.terms.append(Terms("offset", Field.CONSTANT, 0, 0, constants[rows == 0], shift[0]))
            self._spell_side("row_lower", lower, [(Field.RHS, rhs, True)])
            sources = [(Field.RHS, rhs, ~is_between), (Field.RANGE, far, is_between)]
            self._spell_side("row_upper", upper, sources)
        return lower, upper, float(shift[0])

    def _spell_side(self, part: Part, side: Vector, sources: list[tuple[int, Vector, Any]]) -> None:
        """Each source is a field, its values, and the rows where it gives this side."""
        rows, constants = self.draft.constants()
        chosen = np.zeros(len(side), bool)
        chosen[rows] = chosen[self.long.of(Field.RHS)] = chosen[self.long.of(Field.RANGE)] = True
        chosen &= np.isfinite(side)
        rows, constants = rows[chosen[rows]], constants[chosen[rows]]
        self.terms.append(Terms(part, Field.CONSTANT, rows, 0, constants, side[rows], -1))
        for field, values, applies in sources:
            rows = np.flatnonzero(chosen & applies)
            self.terms.append(Terms(part, field, rows, 0, values[rows], side[rows]))

    def _column_bounds(self) -> tuple[Vector, Vector]:
        lower, upper = self._stated_bounds()
        no_lower, no_upper = np.isnan(lower), np.isnan(upper)
        if "integer" in self.notices:
            self._limit_binaries(self.integer == INTEGER_KINDS["binary"], lower, upper)
            unbounded = (self.integer == INTEGER_KINDS["integer"]) & no_upper
            if unbounded.any() and "markers-unbounded" not in self.overrides.assume:
                line, subject = self._first_of(unbounded)
                finding = f"under Integers, {subject} no upper bound"
                reading = "it stays infinite, though CPLEX would make it 1"
                self._choose(line, finding, reading, "--assume markers-unbounded confirms it")
        lower[np.isnan(lower)], upper[np.isnan(upper)] = 0.0, np.inf

        negative = no_lower & (upper < 0)
        if negative.any() and "lower-stays-zero" not in self.overrides.assume:
            line, subject = self._first_of(negative)
            self._choose(
                line,
                f"{subject} a negative upper bound and no lower bound",
                "the lower bound stays 0, so the model is infeasible",
                "put -inf <= before the name to lift it",
            )
        return lower, upper

    def _limit_binaries(self, binary: Any, lower: Vector, upper: Vector) -> None:
        if (wider := binary & ((lower < 0) | (upper > 1))).any():
            line, subject = self._first_of(wider)
            reading = "they are cut to 0 and 1, as in CPLEX and Gurobi but not HiGHS or GLPK"
            self._choose(line, f"binary {subject} bounds beyond 0 and 1", reading)
        lower[binary], upper[binary] = np.fmax(lower[binary], 0), np.fmin(upper[binary], 1)

    def _may_fold(self) -> bool:
        """Our writer repeats no entry."""
        return "repeated entry" not in self.notices and b"~" in self.draft.columns.joined()

    def _fold_ranges(
        self,
        names: list[str],
        matrix: SparseMatrix,
        columns: tuple[Vector, Vector, Vector],
        row_lower: Vector,
        row_upper: Vector,
        kept: Any,
    ) -> None:
        """Make `terms - ~range_1 = 0` a row with that column's bounds. Changes the last three."""
        cost, lower, upper = columns
        is_single = (matrix.column_lengths() == 1) & (cost == 0) & (self.integer == 0)
        singles = np.flatnonzero(is_single & (self.draft.columns.initials() == ord("~"))).tolist()
        slacks = np.array([j for j in singles if names[j].startswith(RANGE_PREFIX)], int)
        slacks = slacks[matrix.data[matrix.indptr[slacks]] == -1]
        rows, firsts = np.unique(matrix.indices[matrix.indptr[slacks]] + 1, return_index=True)
        is_zero = (row_lower[rows] == 0) & (row_upper[rows] == 0)
        rows, slacks = rows[is_zero], slacks[firsts[is_zero]]
        row_lower[rows], row_upper[rows], kept[slacks] = lower[slacks], upper[slacks], False
        if self.long.text:
            low, high = lower[slacks], upper[slacks]
            self.terms.append(Terms("row_lower", Field.LOWER, rows, slacks, low, low))
            self.terms.append(Terms("row_upper", Field.UPPER, rows, slacks, high, high))

    def _fold_constant(
        self, matrix: SparseMatrix, columns: tuple[Vector, Vector, Vector], offset: float, kept: Any
    ) -> float:
        """The objective's constant, with the cost of `~constant` if that is fixed at 1."""
        cost, lower, upper = columns
        j = self.draft.columns.number(CONSTANT.encode())
        if j < 0 or offset or not lower[j] == upper[j] == 1 or matrix.column_lengths()[j]:
            return offset
        kept[j] = False
        if self.long.text:
            self.terms.append(Terms("offset", Field.ENTRY, 0, j, cost[j], cost[j]))
        return float(cost[j])

    def _review_options(self) -> None:
        for section, name in self.overrides.sets.items():
            cause = f"{SET_OPTIONS[section]} names {quote(name)}, but LP format has no sets"
            raise Refusal(cause, "The option is for MPS files.", 1)
        asked = self.overrides.objective
        if asked is not None and asked != decode(self.statements.objective_name):
            cause = f"--objective names {quote(asked)}, which is not the objective"
            raise Refusal(cause, "An LP file has only one. The option is for MPS files.", 1)

    def _review_names(self) -> None:
        """Almost any word is a column, so a slip in typing makes a new one."""
        lines, text = self.statements.first_lines, decode(self.draft.columns.joined())
        if not text.isascii() and (found := MISTYPED_NAME.search(text)):
            column = text.count("\n", 0, found.start())
            cause = f"the name {quote(found[0])} holds a typeset sign or space"
            raise Refusal(cause, "Use plain spaces, and ASCII's -, <= and >=.", lines[column])
        if "(" in text and (found := OPEN_BRACKET.search(f"\n{text}")):
            column = text.count("\n", 0, found.start())
            cause = f"{quote(found[0].strip())} opens a bracket, but LP format has none"
            raise Refusal(cause, "Multiply the brackets out.", lines[column])
        if any(sign in text for sign in ";,/") and (found := DOUBTFUL_ENDING.search(text)):
            column = text.count("\n", 0, found.start())
            finding = f"column {self._column(column)} ends in {quote(found[0].rstrip())}"
            self._choose(lines[column], finding, "that is taken as part of its name")
        unused = np.flatnonzero(
            np.asarray(self.statements.latest_row)[: self.draft.columns.count] < 0
        )
        if len(unused):
            verb = f"and {len(unused) - 1:,} more are" if len(unused) > 1 else "is"
            finding = f"column {self._column(unused[0])} {verb} in neither the objective nor a row"
            self._choose(lines[unused[0]], finding, "an empty column is added")
        for name in (b"Bounds", b"bounds", b"BOUNDS"):
            if (row := self.draft.rows.number(name)) > 0:
                finding = f"{quote(name)} is followed by a colon"
                self._choose(self.draft.row_lines[row], finding, "it names a row, not a section")

    def _review_comments(self) -> None:
        for line, text in self.statements.comments:
            if found := CONSTANT_COMMENT.match(text):
                finding = f"only a comment, as GLPK writes it, gives the constant {quote(found[1])}"
                self._choose(line, finding, "it is left out of the objective, as GLPK leaves it")
                return

    def _review_notices(self) -> None:
        for kind, (line, subject) in self.notices.items():
            match kind:
                case "constant":
                    finding = f"row {self._row(subject)} has a constant on the left"
                    self._choose(line, finding, "it is moved to the right")
                case "number as name":
                    finding = f"the number {abs(subject):.15g} has no column after it"
                    self._choose(line, finding, "it is a constant, though a name to Gurobi")
                case "no columns":
                    finding = f"row {self._row(subject)} compares two numbers"
                    self._choose(line, finding, "the row ends there, with no columns")
                case "hyphen" if self.statements.has_spaced_sign:
                    finding = f"a hyphen follows {self._column(subject)} with no space"
                    self._choose(line, finding, "it is a minus sign, though not to Gurobi")
                case "after end":
                    self._choose(line, "text follows End", "it is ignored")
