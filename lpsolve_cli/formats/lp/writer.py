"""A Model in the part of LP format that CPLEX, Gurobi, HiGHS, GLPK and CBC all read alike."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from lpsolve_cli.core.decimals import Part
from lpsolve_cli.core.model import Model
from lpsolve_cli.formats.lp.keywords import CONSTANT, NO_ROW, OBJECTIVE_PREFIX, RANGE_PREFIX
from lpsolve_cli.formats.lp.names import MAX_NAME, WritableNames, writable_names
from lpsolve_cli.formats.sink import Target, write_lines
from lpsolve_cli.formats.written import WrittenNumbers

LINE_WIDTH = 100
ROWS_PER_SLICE = 1024
ZEROS = ("0", "-0")

Bounds = tuple[bytes, str, str]  # a column's name, and its lower and upper bounds as text


def write(model: Model, path: Target) -> list[str]:
    names, numbers = writable_names(model), WrittenNumbers(model)
    others = _other_objectives(model, names)
    write_lines(_lines(numbers, others, names), path)
    return names.warnings


def _lines(
    numbers: WrittenNumbers, others: list[list[bytes]], names: WritableNames
) -> Iterator[bytes]:
    model, offset = numbers.model, numbers.text("offset")
    constant = [CONSTANT.encode()] if offset not in ZEROS or not model.columns else []
    nothing = b"+ 0 " + (names.columns or constant)[0]  # some readers need a term
    sides = list(zip(_texts(numbers, "row_lower"), _texts(numbers, "row_upper"), strict=True))
    slacks = {
        row: b"%s%d" % (RANGE_PREFIX.encode(), row + 1)
        for row, (lower, upper) in enumerate(sides)
        if not _right_side(lower, upper)
    }

    # Even without a name, this comment tells our reader that the names below are meant.
    title = "".join(c if c.isprintable() else " " for c in model.name[:MAX_NAME]).strip()
    yield f"\\Problem name: {title}".rstrip().encode()
    if slacks:
        yield b"\\ A ~range column carries the two bounds of its row."
    if others:
        yield b"\\ An ~objective column is free, so its row constrains nothing."
    yield b"Maximize" if model.sense == "maximize" else b"Minimize"
    costs = _texts(numbers, "cost")
    coefficients = {text: _coefficient(text) for text in set(costs)}
    terms = [coefficients[costs[j]] + names.columns[j] for j in _listed_columns(numbers)]
    terms += [_coefficient(offset) + name for name in constant]
    yield from _statement(names.objective, terms or [nothing])

    yield b"Subject To"
    if not model.rows:
        yield from _statement(NO_ROW.encode(), [nothing, b"= 0"])
    for row, terms in enumerate(_row_terms(numbers, names.columns)):
        end = b"- %s = 0" % slacks[row] if row in slacks else _right_side(*sides[row])
        yield from _statement(names.rows[row], [*(terms or [nothing]), end])
    for name, terms in zip(names.others, others, strict=True):
        yield from _statement(name, terms)

    lower, upper = _texts(numbers, "column_lower"), _texts(numbers, "column_upper")
    columns = list(zip(names.columns, lower, upper, strict=True))
    stand_ins = [(name, *sides[row]) for row, name in slacks.items()]
    stand_ins += [(_objective_column(k), "-inf", "inf") for k in range(len(others))]
    stand_ins += [(name, "1", "1") for name in constant]
    integers = [] if model.integer is None else np.flatnonzero(model.integer).tolist()
    yield from _column_sections(columns + stand_ins, integers)
    yield b"End"


def _texts(numbers: WrittenNumbers, part: Part) -> list[str]:
    """Every number of a vector. Few of them differ, so each is formatted once."""
    values = getattr(numbers.model, part).tolist()
    short = {value: repr(value).removesuffix(".0") for value in set(values)}
    texts = [short[value] for value in values]
    for place, text in numbers.long[part].items():
        texts[max(place)] = text  # the other of row and column is 0
    return texts


def _column_sections(columns: list[Bounds], integers: list[int]) -> Iterator[bytes]:
    """Readers differ on a binary that has bounds, so one with other bounds is a general integer."""
    binaries = {j for j in integers if columns[j][1] in ZEROS and columns[j][2] == "1"}
    bounds = (
        _bound(name, lower, upper)
        for j, (name, lower, upper) in enumerate(columns)
        if (lower not in ZEROS or upper != "inf") and j not in binaries
    )
    if first := next(bounds, None):
        yield from chain([b"Bounds", first], bounds)
    for header, is_binary in ((b"Generals", False), (b"Binaries", True)):
        if listed := [columns[j][0] for j in integers if (j in binaries) == is_binary]:
            yield header
            yield from _wrapped(b" " + listed[0], listed[1:], indent=b"")


def _other_objectives(model: Model, names: WritableNames) -> list[list[bytes]]:
    """The terms and the right side of each. A free column takes the objective's value."""
    other = model.other_objectives
    if other is None:
        return []
    column_names = names.columns
    if other.column_names is not model.column_names:  # columns came or went since it was read
        written = dict(zip(model.column_names, names.columns, strict=True))
        column_names = [written.get(name, b"") for name in other.column_names]
    numbers = WrittenNumbers(other)
    return [
        [
            *(term for term in terms if not term.endswith(b" ")),  # its column is gone
            b"- %s = %s" % (_objective_column(k), numbers.text("row_lower", k).encode()),
        ]
        for k, terms in enumerate(_row_terms(numbers, column_names))
    ]


def _objective_column(position: int) -> bytes:
    return b"%s%d" % (OBJECTIVE_PREFIX.encode(), position + 1)


def _listed_columns(numbers: WrittenNumbers) -> Iterable[int]:
    """The objective's columns. Readers number columns as they come, so it may need them all."""
    matrix, has_cost = numbers.matrix, numbers.model.cost != 0
    has_cost[[column for _, column in numbers.long["cost"]]] = True
    costed, others = np.flatnonzero(has_cost), np.flatnonzero(~has_cost)
    if (costed == np.arange(len(costed))).all() and matrix.column_lengths()[others].all():
        first_rows = matrix.indices[matrix.indptr[others]]
        if (np.diff(first_rows) >= 0).all():
            return costed.tolist()
    return range(len(has_cost))


def _row_terms(numbers: WrittenNumbers, column_names: list[bytes]) -> Iterator[list[bytes]]:
    by_rows, rows = numbers.matrix.transpose(), numbers.model.rows
    starts = by_rows.indptr.tolist()
    long: dict[int, list[tuple[int, str]]] = defaultdict(list)
    for (row, column), text in numbers.long["matrix"].items():
        long[row].append((column, text))
    for first in range(0, rows, ROWS_PER_SLICE):
        last = min(first + ROWS_PER_SLICE, rows)
        columns = by_rows.indices[starts[first] : starts[last]].tolist()
        values = by_rows.data[starts[first] : starts[last]].tolist()
        texts = {value: _coefficient(repr(value).removesuffix(".0")) for value in set(values)}
        terms = (texts[value] + column_names[j] for j, value in zip(columns, values, strict=True))
        for row in range(first, last):
            own = list(islice(terms, starts[row + 1] - starts[row]))
            for column, text in long.get(row, ()):
                position = by_rows.indices[starts[row] : starts[row + 1]].searchsorted(column)
                own[position] = _coefficient(text) + column_names[column]
            yield own


def _statement(label: bytes, terms: list[bytes]) -> Iterator[bytes]:
    """Every line but the first starts with a sign or a comparison, so none looks like a header."""
    return _wrapped(b" %s: %s" % (label, terms[0].removeprefix(b"+ ")), terms[1:], indent=b"  ")


def _wrapped(line: bytes, words: list[bytes], indent: bytes) -> Iterator[bytes]:
    for word in words:
        if len(line) + len(word) >= LINE_WIDTH:
            yield line
            line = indent
        line += b" " + word
    yield line


def _right_side(lower: str, upper: str) -> bytes:
    """Empty for a row that has two sides, or no finite one."""
    if _is_fixed(lower, upper):
        return f"= {lower}".encode()
    if lower == "-inf" and not upper.endswith("inf"):
        return f"<= {upper}".encode()
    return f">= {lower}".encode() if upper == "inf" and not lower.endswith("inf") else b""


def _bound(name: bytes, lower: str, upper: str) -> bytes:
    if _is_fixed(lower, upper):
        return b" %s = %s" % (name, lower.encode())
    if upper == "inf":
        return b" %s %s" % (name, b"free" if lower == "-inf" else b">= " + lower.encode())
    return b" %s <= %s <= %s" % (lower.encode(), name, upper.encode())


def _is_fixed(lower: str, upper: str) -> bool:
    return (lower == upper and not lower.endswith("inf")) or (lower in ZEROS and upper in ZEROS)


def _coefficient(text: str) -> bytes:
    size = text.removeprefix("-")
    sign = "- " if text != size and size != "0" else "+ "
    return (sign if size == "1" else f"{sign}{size} ").encode()
