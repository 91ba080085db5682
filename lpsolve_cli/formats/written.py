"""A model's numbers as its file wrote them, so that a writer keeps what an exact solve sees."""

import math
from collections import defaultdict
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, DecimalException, Inexact, Rounded
from functools import reduce

import numpy as np

from lpsolve_cli.core.decimals import MOST_DIGITS, NumberTooLong, Part, Spelling
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import SparseMatrix

# Holds any sum of numbers that an exact solve takes, and raises where it would have to round.
EXACT = Context(prec=3 * MOST_DIGITS, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[Inexact, Rounded])


class WrittenNumbers:
    """`long[part][row, column]` is the text of each number that its double does not give back.

    The row or the column is 0 where the part has none. A sum, such as a repeated coefficient or the
    far end of a range, is added up exactly. A number whose double is zero may be among them, as
    1e-400 is, so `matrix` is the model's with a stored zero for each such coefficient.

    Raises NumberTooLong for a sum that has too many digits to be written out.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.long: dict[Part, dict[tuple[int, int], str]] = defaultdict(dict)
        file, spellings = model.decimals or ("", ())
        held = {s[:3]: s for s in spellings if self._double(*s[:3]) == s.double}
        for (part, row, column), spelling in held.items():
            if math.isfinite(spelling.double) and (text := _long_text(spelling, file)):
                self.long[part][row, column] = text
        zeros = [place for place in self.long["matrix"] if self._position(*place) is None]
        self.matrix = _with_zeros(model.matrix, zeros) if zeros else model.matrix

    def text(self, part: Part, row: int = 0, column: int = 0) -> str:
        """One number, such as "-0.1", "3", "1e-400" or "inf"."""
        if long := self.long[part].get((row, column)):
            return long
        return repr(self._double(part, row, column)).removesuffix(".0")

    def _double(self, part: Part, row: int, column: int) -> float:
        """NaN for a place outside the model, whose shape may have changed since it was read."""
        model = self.model
        if part == "offset":
            return model.offset
        if part != "matrix":
            vector, place = getattr(model, part), row if part.startswith("row") else column
            return float(vector[place]) if place < len(vector) else math.nan
        if row >= model.rows or column >= model.columns:
            return math.nan
        position = self._position(row, column)
        return 0.0 if position is None else float(model.matrix.data[position])

    def _position(self, row: int, column: int) -> int | None:
        matrix = self.model.matrix
        start, end = matrix.indptr[column : column + 2].tolist()
        position = start + int(matrix.indices[start:end].searchsorted(row))
        return position if position < end and matrix.indices[position] == row else None


def exact_sum(*terms: str) -> Decimal:
    """Raises ValueError if the sum has too many digits to be written out."""
    try:
        return reduce(EXACT.add, map(EXACT.create_decimal, terms)).normalize(EXACT)
    except DecimalException:
        raise ValueError(f"a number takes more than {MOST_DIGITS:,} digits") from None


def _long_text(spelling: Spelling, file: str) -> str:
    """Empty if the number is the shortest decimal of its double after all."""
    try:
        exact = exact_sum(*spelling.terms)
    except ValueError as error:
        place = f"{file}:{spelling.line}" if spelling.line else file
        raise NumberTooLong(f"{place}: {error}, too many to write out") from None
    return "" if exact == Decimal(repr(spelling.double)) else decimal_digits(exact)


def decimal_digits(number: Decimal) -> str:
    """With an exponent only where Python would print one for a double."""
    return f"{number:f}" if -4 <= number.adjusted() < 16 else f"{number:e}"


def _with_zeros(matrix: SparseMatrix, places: list[tuple[int, int]]) -> SparseMatrix:
    new_rows, new_columns = np.array(places, np.int32).T
    rows = np.append(matrix.indices, new_rows)
    columns = np.append(np.repeat(np.arange(matrix.shape[1]), matrix.column_lengths()), new_columns)
    order = np.lexsort((rows, columns))
    starts = np.searchsorted(columns[order], np.arange(matrix.shape[1] + 1)).astype(np.int32)
    data = np.append(matrix.data, np.zeros(len(places)))
    return SparseMatrix(matrix.shape, starts, rows[order], data[order])
