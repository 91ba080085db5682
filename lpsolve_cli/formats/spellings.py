"""The numbers of a file that their doubles do not give back: the long ones, and the sums.

Reading keeps them in arrays, at next to no cost. They become text only for an exact solve.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from lpsolve_cli.core.decimals import Part, Spelling
from lpsolve_cli.formats.draft import DROPPED, OBJECTIVE, Field

Place: TypeAlias = tuple[int, int]  # a row and a column of the Draft; 0 where there is none

BOUNDS = (Field.LOWER, Field.UPPER)
IN_A_ROW = ("matrix", "row_lower", "row_upper")
IN_A_COLUMN = ("matrix", "cost", "column_lower", "column_upper")


class Terms(NamedTuple):
    """`signs[k]` × `values[k]` is a term of the number at `rows[k]`, `columns[k]` of the Draft.

    The value was read as a `field`, and the number ended as `doubles[k]` in the model's `part`.
    Any of the arrays may be a scalar.
    """

    part: Part
    field: int
    rows: Any
    columns: Any
    values: Any
    doubles: Any
    signs: Any = 1


class LongNumbers(NamedTuple):
    """Each row of `places` is a field, a row, a column and a line. `text` has a line for each."""

    places: Any
    text: bytearray

    def of(self, field: int) -> Any:
        """The rows, or for a column's bound the columns, where `field` has a long number."""
        return self.places[self.places[:, 0] == field, 2 if field in BOUNDS else 1]

    def by_place(self, field: int) -> dict[Place, list[tuple[str, int]]]:
        """The text and line of each long number that still applies."""
        found: dict[Place, list[tuple[str, int]]] = defaultdict(list)
        chosen = np.flatnonzero(self.places[:, 0] == field).tolist()
        texts = self.text.lower().replace(b"d", b"e").split(b"\n") if chosen else []
        for k, (_, row, column, line) in zip(chosen, self.places[chosen].tolist(), strict=True):
            if field not in (Field.ENTRY, Field.CONSTANT):  # these add up; the others replace
                found.pop((row, column), None)
            if texts[k]:
                found[row, column].append((texts[k].decode(), line))
        return dict(found)


class Spellings:
    """`rows` and `columns` give the model's position of each of the Draft's.

    `terms` must cover every sum, and every long number but the coefficients.
    """

    def __init__(self, long: LongNumbers, terms: list[Terms], rows: Any, columns: Any) -> None:
        self.long, self.terms, self.rows, self.columns = long, terms, rows, columns

    def __iter__(self) -> Iterator[Spelling]:
        fields = {Field.ENTRY, *(terms.field for terms in self.terms)}
        long = {field: self.long.by_place(field) for field in fields}
        for place, [(text, line), *_] in long[Field.ENTRY].items():  # a sum comes later, and wins
            if self.rows[place[0]] != DROPPED:
                part: Part = "cost" if self.rows[place[0]] == OBJECTIVE else "matrix"
                yield from self._spelling(part, place, float(text), [(text, line)])

        sums: dict[tuple[Part, Place, float], dict[tuple[int, Place, int], list[float]]] = {}
        for part, field, *arrays in self.terms:
            in_row, in_column = part in IN_A_ROW, part in IN_A_COLUMN
            lists = (array.tolist() for array in np.broadcast_arrays(*np.atleast_1d(*arrays)))
            for row, column, value, double, sign in zip(*lists, strict=True):
                by_source = sums.setdefault((part, (row * in_row, column * in_column), double), {})
                source = (0 if field in BOUNDS else row, column)
                by_source.setdefault((field, source, sign), []).append(value)
        for (part, place, double), by_source in sums.items():
            written = [
                (text if sign > 0 else negated(text), line)
                for (field, source, sign), values in by_source.items()
                for text, line in _as_written(values, long[field].get(source, []))
            ]
            yield from self._spelling(part, place, double, written)

    def _spelling(
        self, part: Part, place: Place, double: float, written: list[tuple[str, int]]
    ) -> Iterator[Spelling]:
        row = int(self.rows[place[0]]) if part in IN_A_ROW else 0
        column = int(self.columns[place[1]]) if part in IN_A_COLUMN else 0
        if column != DROPPED and row >= 0:
            texts = tuple(text for text, _ in written)
            # A message about a term's length will be about one that underflows, or the longest.
            _, line = max(written, key=lambda term: (term[1] > 0, not float(term[0]), len(term[0])))
            yield Spelling(part, row, column, double, texts, line)


def _as_written(values: list[float], long: list[tuple[str, int]]) -> list[tuple[str, int]]:
    short = Counter(values) - Counter(float(text) for text, _ in long)
    return long + [(repr(value), 0) for value in short.elements()]


def negated(text: str) -> str:
    return text[1:] if text.startswith("-") else f"-{text}"
