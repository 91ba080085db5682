"""A row's two bounds as MPS states them: a type, a right-hand side and a range."""

import math
from collections.abc import Iterator
from decimal import Context, Decimal
from typing import NamedTuple

import numpy as np

from lpsolve_cli.core.model import INFINITE_BOUND, Model, RangeKind
from lpsolve_cli.formats.errors import quote
from lpsolve_cli.formats.mps.conventions import LONG_RANGE
from lpsolve_cli.formats.spellings import negated
from lpsolve_cli.formats.written import WrittenNumbers, decimal_digits, exact_sum


class Row(NamedTuple):
    """`rhs` and `range` are decimal text. Only a row with two different bounds has a range."""

    kind: str
    rhs: str
    range: str = ""

    @property
    def rhs_is_upper(self) -> bool:
        return self.kind == "L" or self.range.startswith("-")


def ranged_rows(model: Model) -> Iterator[tuple[int, Row]]:
    """The rows with two different bounds, as the model's file or our writer states them."""
    lower, upper, numbers = model.row_lower, model.row_upper, WrittenNumbers(model)
    for row in np.flatnonzero(np.isfinite(lower) & np.isfinite(upper) & (lower < upper)).tolist():
        yield row, stated_row(numbers, row)


def stated_row(numbers: WrittenNumbers, row: int) -> Row:
    """Raises ValueError if the lower bound is above the upper."""
    model = numbers.model
    lower, upper = numbers.text("row_lower", row), numbers.text("row_upper", row)
    if lower == "-inf":
        return Row("L", upper)  # a free row too, because readers drop N rows
    if upper == "inf":
        return Row("G", lower)
    if lower == upper or not (width := exact_sum(upper, negated(lower))):
        return Row("E", lower)
    if width < 0:
        raise ValueError(
            f"row {quote(model.row_names[row])} has its lower bound {lower} above its upper "
            f"bound {upper}, which MPS cannot express"
        )
    low, high = float(model.row_lower[row]), float(model.row_upper[row])
    given = model.range_kinds.get(model.row_names[row]) if model.range_kinds else None
    kinds: list[RangeKind] = [given] if given else ["G", "L"]
    # A reader adds the range to one end in doubles, and rounding must land that on the other.
    for span in [decimal_digits(width)] if model.decimals else _spans_of_doubles(high - low):
        step = float(span)
        for kind in kinds:
            lands = high - step == low if kind in ("L", "E-") else low + step == high
            if lands and step < INFINITE_BOUND:
                return _ranged(kind, lower, upper, span)
    # With more digits than a double has, our reader adds exactly.
    width = width if model.decimals else Context(prec=LONG_RANGE).plus(width)
    kind = given or ("G" if abs(low) < abs(high) else "L")
    return _ranged(kind, lower, upper, _padded(width))


def _ranged(kind: RangeKind, lower: str, upper: str, span: str) -> Row:
    return Row(kind[0], upper if kind in ("L", "E-") else lower, "-" * (kind == "E-") + span)


def _spans_of_doubles(width: float) -> Iterator[str]:
    """Ranges to try for a model whose numbers are its doubles, the shortest first."""
    short = (float(f"{width:.{digits}g}") for digits in (6, 10, 15))
    for span in (*short, width, math.nextafter(width, 0), math.nextafter(width, math.inf)):
        yield repr(span).removesuffix(".0")


def _padded(width: Decimal) -> str:
    return f"{width:.{max(LONG_RANGE, len(width.as_tuple().digits)) - 1}e}"
