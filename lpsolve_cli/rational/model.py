"""A model with its numbers as fractions: what an exact solve proves things of."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from lpsolve_cli.core.decimals import MOST_DIGITS, Decimals, NumberTooLong, Spelling
from lpsolve_cli.core.digits import as_ratio
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.rational.numerals import parse_decimal

_VECTORS = ("cost", "row_lower", "row_upper", "column_lower", "column_upper")


class Entries(NamedTuple):
    """The matrix has `values[k]`, a numerator and a denominator, at `rows[k]`, `columns[k]`."""

    rows: list[int]
    columns: list[int]
    values: list[tuple[int, int]]


class RationalModel(NamedTuple):
    """As a Model, with None for an infinite bound. `sign` is 1 to minimise and −1 to maximise."""

    matrix: Entries
    cost: list[Fraction]
    row_lower: list[Fraction | None]
    row_upper: list[Fraction | None]
    column_lower: list[Fraction | None]
    column_upper: list[Fraction | None]
    offset: Fraction = Fraction(0)
    sign: int = 1
    row_names: Sequence[str] = ()
    column_names: Sequence[str] = ()

    @property
    def entries(self) -> list[tuple[int, int, Fraction]]:
        return [(i, j, Fraction(*ratio)) for i, j, ratio in zip(*self.matrix, strict=True)]


def rational_model(model: Model, short_decimals: bool = False) -> RationalModel:
    """A file's numbers as they were written; those of a model built from arrays as they are.

    With `short_decimals`, a 0.1 in an array is one tenth, as it would be in a file.
    Raises NumberTooLong for a number of more than MOST_DIGITS.
    """
    doubles = {part: getattr(model, part) for part in _VECTORS}
    doubles |= {"matrix": model.matrix.data, "offset": np.array([model.offset])}
    of_arrays = as_ratio if short_decimals else float.as_integer_ratio
    ratio_of = of_arrays if model.decimals is None else _decimal_ratio
    parts = {
        part: _converted(doubles[part], lambda value: Fraction(*ratio_of(value)))
        for part in (*_VECTORS, "offset")
    }
    columns = np.repeat(np.arange(model.columns), model.matrix.column_lengths())
    values = _converted(model.matrix.data, ratio_of)
    matrix = Entries(model.matrix.indices.tolist(), columns.tolist(), values)
    if model.decimals is not None:
        matrix = _respell(model, model.decimals, doubles, parts, matrix)
    for kind in ("row", "column"):
        # None would turn a lower bound of +∞ into no bound. Any pair that crosses says the same.
        empty = (doubles[f"{kind}_lower"] == np.inf) | (doubles[f"{kind}_upper"] == -np.inf)
        for k in np.flatnonzero(empty).tolist():
            parts[f"{kind}_lower"][k], parts[f"{kind}_upper"][k] = Fraction(1), Fraction(0)
    return RationalModel(
        matrix,
        offset=parts.pop("offset")[0],
        sign=int(model.sign),
        row_names=model.row_names,
        column_names=model.column_names,
        **parts,
    )


def require_short_numbers(model: Model) -> None:
    """Raise NumberTooLong as `rational_model` would, without converting the model."""
    if model.decimals is not None:
        for spelling in model.decimals.spellings:
            _sum(spelling, model.decimals.file)


def _decimal_ratio(double: float) -> tuple[int, int]:
    return Decimal(repr(double)).as_integer_ratio()


def _converted(doubles: Vector, convert: Callable[[float], Any]) -> list[Any]:
    """None for an infinity. Models repeat their numbers, so each is converted once."""
    values = doubles.tolist()
    table = {value: convert(value) for value in set(values) if math.isfinite(value)}
    return list(map(table.get, values))


def _respell(
    model: Model,
    decimals: Decimals,
    doubles: dict[str, Vector],
    parts: dict[str, list[Any]],
    matrix: Entries,
) -> Entries:
    """Put in the numbers that their doubles do not give back. Changes `parts` in place."""
    respelt = []
    for spelling in decimals.spellings:
        if spelling.part == "matrix":
            respelt.append(spelling)
            continue
        place = spelling.row if spelling.part.startswith("row") else spelling.column
        held = doubles[spelling.part]
        if place < len(held) and held[place] == spelling.double and math.isfinite(spelling.double):
            parts[spelling.part][place] = _sum(spelling, decimals.file)
    if not respelt:
        return matrix

    # An entry may be zero as a double and not as a fraction, or the other way round.
    places = list(zip(matrix.rows, matrix.columns, strict=True))
    held_at = dict(zip(places, doubles["matrix"].tolist(), strict=True))
    values = dict(zip(places, matrix.values, strict=True))
    for spelling in respelt:
        row, column = spelling.row, spelling.column
        inside = row < model.rows and column < model.columns
        if inside and held_at.get((row, column), 0.0) == spelling.double:
            values[row, column] = _sum(spelling, decimals.file).as_integer_ratio()
    kept = [place for place, value in values.items() if value[0]]
    return Entries([i for i, _ in kept], [j for _, j in kept], [values[place] for place in kept])


def _sum(spelling: Spelling, file: str) -> Fraction:
    try:
        first, *others = (parse_decimal(term, MOST_DIGITS) for term in spelling.terms)
    except ValueError as error:
        place = f"{file}:{spelling.line}" if spelling.line else file
        raise NumberTooLong(f"{place}: {error}, the limit for exact arithmetic") from None
    return sum(others, first)
