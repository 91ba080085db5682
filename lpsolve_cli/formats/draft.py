# cython: language_level=3
"""What a file has said so far, before any default or convention is applied."""

from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.bytearray import PyByteArray_AS_STRING, PyByteArray_Resize
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.math import NAN, copysign, isnan
from cython.cimports.libc.string import memcpy
from cython.cimports.lpsolve_cli.core.views import ConstInts, Doubles, Ints
from cython.cimports.lpsolve_cli.formats.names import NameTable, grown
from cython.cimports.lpsolve_cli.formats.text import Text

FIRST_CAPACITY = 512
OBJECTIVE, DROPPED = -1, -2
BYTES_PER_ENTRY, BYTES_PER_NAME = 28, 190


class Field:
    """What a number was read as."""

    ENTRY, CONSTANT, RHS, RANGE, LOWER, UPPER = range(6)


@cython.cclass
class Draft:
    """Arrays by row (N rows too), by column and by entry. They are longer than their counts.

    NaN marks a right-hand side, range or bound that no record has given. A column's line is that
    of its upper bound, or failing that, its first. `notices` holds the line and subject of the
    first event of each kind that may deserve a warning.

    A number comes with its `digits`, which have no sign, and are empty if its double gives them
    back. The others are kept for an exact solve.
    """

    def __init__(self) -> None:
        self.line = 0
        self.notices = {}  # type: dict[str, tuple[int, Any]]
        self.rows, self.columns = NameTable(), NameTable()

        self.kinds = np.zeros(FIRST_CAPACITY, np.uint8)
        self.rhs, self.ranges = np.zeros(FIRST_CAPACITY), np.zeros(FIRST_CAPACITY)
        self.row_lines = np.zeros(FIRST_CAPACITY, np.longlong)
        self.latest_column = np.zeros(FIRST_CAPACITY, np.intc)

        self.integer = np.zeros(FIRST_CAPACITY, np.uint8)
        self.lower, self.upper = np.zeros(FIRST_CAPACITY), np.zeros(FIRST_CAPACITY)
        self.column_lines = np.zeros(FIRST_CAPACITY, np.longlong)

        self.entries = 0
        self.entry_row = np.zeros(FIRST_CAPACITY, np.intc)
        self.entry_column = np.zeros(FIRST_CAPACITY, np.intc)
        self.entry_value = np.zeros(FIRST_CAPACITY)

        self.constant_rows, self.constant_values = bytearray(), bytearray()
        self.long_places, self.long_text = bytearray(), bytearray()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def notice(self, kind: str, subject: object) -> cython.int:
        if kind not in self.notices:
            self.notices[kind] = (self.line, subject)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_row(self, name: Text, kind: cython.uchar) -> cython.int:
        row = self.rows.add(name)
        if row == self.kinds.shape[0]:
            self.kinds, self.row_lines = grown(self.kinds), grown(self.row_lines)
            self.rhs, self.ranges = grown(self.rhs), grown(self.ranges)
            self.latest_column = grown(self.latest_column)
        self.kinds[row], self.row_lines[row] = kind, self.line
        self.rhs[row] = self.ranges[row] = NAN
        self.latest_column[row] = -1
        return row

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_column(self, name: Text) -> cython.int:
        column = self.columns.add(name)
        if column == self.lower.shape[0]:
            self.lower, self.upper = grown(self.lower), grown(self.upper)
            self.integer, self.column_lines = grown(self.integer), grown(self.column_lines)
        self.lower[column] = self.upper[column] = NAN
        self.integer[column], self.column_lines[column] = 0, self.line
        return column

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def open_column(self, name: Text, integer: cython.bint) -> cython.int:
        """The number of the column that the records now turn to."""
        column = self.columns.find(name)
        if column >= 0:
            self.notice("split column", column)
        else:
            column = self.add_column(name)
        if integer:
            self.set_integer(column, 1)
        return column

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_to_column(
        self, row: cython.int, column: cython.int, value: cython.double, digits: Text
    ) -> cython.int:
        """An entry of a file that goes column by column."""
        if self.latest_column[row] == column:
            self.notice("repeated entry", (row, column))
        self.latest_column[row] = column
        return self.add_entry(row, column, value, digits)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_entry(
        self, row: cython.int, column: cython.int, value: cython.double, digits: Text
    ) -> cython.int:
        k = self.entries
        if k == self.entry_row.shape[0]:
            self.entry_row = grown(self.entry_row)
            self.entry_column = grown(self.entry_column)
            self.entry_value = grown(self.entry_value)
        self.entry_row[k], self.entry_column[k], self.entry_value[k] = row, column, value
        self.entries += 1
        return self.keep(Field.ENTRY, row, column, value, digits) if digits.size else 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_constant(self, row: cython.int, value: cython.double, digits: Text) -> cython.int:
        """A term that has no column."""
        append(self.constant_rows, cython.address(row), cython.sizeof(row))
        append(self.constant_values, cython.address(value), cython.sizeof(value))
        return self.keep(Field.CONSTANT, row, 0, value, digits) if digits.size else 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def set_rhs(self, row: cython.int, value: cython.double, digits: Text) -> cython.int:
        if differ(self.rhs[row], value):
            self.notice("repeated right-hand side", row)
        if digits.size or not isnan(self.rhs[row]):
            self.keep(Field.RHS, row, 0, value, digits)
        self.rhs[row] = value
        if self.kinds[row] == ord("N"):
            self.notices[f"constant {row}"] = (self.line, row)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def set_range(self, row: cython.int, value: cython.double, digits: Text) -> cython.int:
        if differ(self.ranges[row], value):
            self.notice("repeated range", row)
        if digits.size or not isnan(self.ranges[row]):
            self.keep(Field.RANGE, row, 0, value, digits)
        self.ranges[row] = value
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def set_bounds(
        self, column: cython.int, lower: cython.double, upper: cython.double, digits: Text
    ) -> cython.int:
        """NaN leaves that side alone."""
        if differ(self.lower[column], lower) or differ(self.upper[column], upper):
            self.notice("repeated bound", column)
        if not isnan(lower):
            if digits.size or not isnan(self.lower[column]):
                self.keep(Field.LOWER, 0, column, lower, digits)
            self.lower[column] = lower
        if not isnan(upper):
            if digits.size or not isnan(self.upper[column]):
                self.keep(Field.UPPER, 0, column, upper, digits)
            self.upper[column], self.column_lines[column] = upper, self.line
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def set_integer(self, column: cython.int, kind: cython.uchar) -> cython.int:
        """`kind` is not 0. A format that has several kinds of integer column numbers them."""
        self.integer[column] = max(kind, self.integer[column])
        return self.notice("integer", column)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def keep(
        self,
        field: cython.int,
        row: cython.int,
        column: cython.int,
        value: cython.double,
        digits: Text,
    ) -> cython.int:
        """Note a long number. Empty `digits` say that a short one has replaced what was there."""
        line: cython.int = self.line if self.line <= INT_MAX else 0
        place = cython.declare(cython.int[4], [field, row, column, line])
        append(self.long_places, place, cython.sizeof(place))
        negative: cython.bint = digits.size and copysign(1.0, value) < 0
        text = extended(self.long_text, negative + digits.size + 1)
        if digits.size:
            text[0] = ord("-")
            memcpy(text + negative, digits.start, digits.size)
        text[negative + digits.size] = ord("\n")
        return 0

    def long_numbers(self) -> tuple[Any, bytearray]:
        """The parts of a LongNumbers."""
        return np.frombuffer(self.long_places, np.intc).reshape(-1, 4), self.long_text

    def constants(self) -> tuple[Any, Any]:
        """The row and the value of each term that has no column."""
        return np.frombuffer(self.constant_rows, np.intc), np.frombuffer(self.constant_values)

    def entry_arrays(self) -> list[Any]:
        """The row, the column and the value of each entry."""
        views = [self.entry_row, self.entry_column, self.entry_value]
        return [np.asarray(view)[: self.entries] for view in views]

    def peak_bytes(self) -> int:
        """About the most memory that making a Model of this much will take."""
        letters = self.rows.starts[self.rows.count] + self.columns.starts[self.columns.count]
        names: cython.longlong = self.rows.count
        names += self.columns.count
        letters += len(self.long_places) + len(self.long_text) + 8 * len(self.constant_rows)
        return BYTES_PER_ENTRY * self.entries + BYTES_PER_NAME * names + 3 * letters

    def take_entries(
        self, places: ConstInts, rows: cython.int, with_zeros: cython.bint
    ) -> tuple[Any, Any, Any, Any]:
        """The costs, then the matrix by rows as starts, columns and values. Frees the entries.

        `places` gives each row's place among the `rows` constraints, or OBJECTIVE or DROPPED.
        A row's entries stay in file order, so repeats are still apart.
        """
        objective: cython.int = OBJECTIVE
        cost: Doubles = np.zeros(self.columns.count)
        start: Ints = np.zeros(rows + 2, np.intc)
        for k in range(self.entries):
            place = places[self.entry_row[k]]
            if place >= 0 and (with_zeros or self.entry_value[k]):
                start[place + 2] += 1
            elif place == objective:
                cost[self.entry_column[k]] += self.entry_value[k]
        for k in range(2, rows + 2):
            start[k] += start[k - 1]
        column: Ints = np.empty(start[rows + 1], np.intc)
        value: Doubles = np.empty(start[rows + 1])
        for k in range(self.entries):
            place = places[self.entry_row[k]]
            if place >= 0 and (with_zeros or self.entry_value[k]):
                at = start[place + 1]
                start[place + 1] += 1
                column[at], value[at] = self.entry_column[k], self.entry_value[k]
        self.entries = 0
        self.entry_row = self.entry_column = self.entry_value = None  # type: ignore[assignment]
        return (
            np.asarray(cost),
            np.asarray(start)[: rows + 1],
            np.asarray(column),
            np.asarray(value),
        )


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def differ(old: cython.double, new: cython.double) -> cython.bint:
    """False if either is NaN."""
    return old < new or old > new


@cython.cfunc
def extended(buffer: bytearray, size: cython.Py_ssize_t) -> cython.p_char:
    """Where the new bytes start. A large bytearray grows without being copied."""
    end = len(buffer)
    PyByteArray_Resize(buffer, end + size)
    return PyByteArray_AS_STRING(buffer) + end


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def append(buffer: bytearray, source: cython.p_void, size: cython.Py_ssize_t) -> cython.int:
    memcpy(extended(buffer, size), source, size)
    return 0
