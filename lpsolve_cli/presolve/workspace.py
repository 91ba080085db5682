# cython: language_level=3
"""The model while presolve changes it.

Each nonzero is stored in its row and in its column, and the twins know each other's place, so
removing or adding one takes constant time. Lines keep their numbers until `extract`.
"""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, ConstInts, Doubles, Ints
from cython.cimports.lpsolve_cli.presolve.lines import (
    Entry,
    EntryRef,
    Interval,
    Line,
    LineRef,
    denoised,
    is_real,
    rounding,
)
from cython.cimports.lpsolve_cli.presolve.stack import Arena, PostsolveStack
from cython.cimports.lpsolve_cli.presolve.workspace import (
    Queue,
    QueueRef,
    Residuals,
    ResidualsRef,
    is_due,
)

from lpsolve_cli.core.digits import has_rounded_numbers
from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.model import INFINITE_BOUND, Model
from lpsolve_cli.core.sparse import Indices, SparseMatrix

# Effort is counted in entries read.
EFFORT_BETWEEN_CHECKS = 2**20  # a few milliseconds
EFFORT_PER_ENTRY = 400  # far above what real models need; it keeps the worst case linear


@cython.cclass
class Workspace:
    """`ray`, once a rule has found one, is (DualRay or PrimalRay, {line number: entry})."""

    def __init__(self, model: Model, limits: Limits) -> None:
        self.row_count = self.live_rows = self.credited_rows = model.rows
        self.column_count = self.live_columns = self.credited_columns = model.columns
        self.nonzeros, self.offset = model.nonzeros, model.offset
        self.arena, self.stack, self.ray = Arena(), PostsolveStack(), None
        self.limits, self.effort, self.next_check = limits, 0, EFFORT_BETWEEN_CHECKS
        self.budget = EFFORT_PER_ENTRY * (model.nonzeros + model.rows + model.columns)
        self.removed: dict[str, tuple[int, int]] = {}
        self.rule, self.model = "", model
        self.rounded: bool | None = None  # whether any number may be; found when first needed
        self.hints = [0] * 256
        self.rows = self._new_lines(model.row_lower, model.row_upper)
        self.columns = self._new_lines(model.column_lower, model.column_upper)
        self.residuals = cython.cast(
            ResidualsRef, self.arena.take(self.row_count * cython.sizeof(Residuals))
        )
        self._load(model.matrix.indptr, model.matrix.indices, model.matrix.data)
        cost: ConstDoubles = model.cost
        self.row_queue, self.column_queue = Queue(-1, -1, False), Queue(-1, -1, False)
        for j in range(self.column_count):
            self.columns[j].cost = cost[j]
            _enqueue(cython.address(self.column_queue), self.columns, self.columns + j)
        for i in range(self.row_count):
            self.forget_residuals(self.rows + i)
            _enqueue(cython.address(self.row_queue), self.rows, self.rows + i)

    @cython.cfunc
    def is_literal(self, margin: cython.double, magnitude: cython.double) -> cython.bint:
        """Whether a slight margin proves a ray, since no number can have been rounded."""
        if not is_real(margin, magnitude):
            return False
        if self.rounded is None:
            self.rounded = has_rounded_numbers(self.model)
        return not self.rounded

    @cython.cfunc
    def _new_lines(self, lower: ConstDoubles, upper: ConstDoubles) -> LineRef:
        lines = cython.cast(LineRef, self.arena.take(lower.shape[0] * cython.sizeof(Line)))
        memset(lines, 0, lower.shape[0] * cython.sizeof(Line))
        for k in range(lower.shape[0]):
            lines[k].number, lines[k].alive = k, True
            lines[k].bounds = Interval(lower[k], upper[k])
        return lines

    @cython.cfunc
    def _load(self, start: ConstInts, index: ConstInts, value: ConstDoubles) -> cython.void:
        rows = self.rows
        free = cython.cast(EntryRef, self.arena.take(2 * self.nonzeros * cython.sizeof(Entry)))
        for k in range(self.nonzeros):
            rows[index[k]].capacity += 1
        for i in range(self.row_count):
            rows[i].entries = free
            free += rows[i].capacity
        for j in range(self.column_count):
            column = self.columns + j
            column.entries = free + start[j]
            column.size = column.capacity = start[j + 1] - start[j]
            for k in range(start[j], start[j + 1]):
                row = rows + index[k]
                free[k] = Entry(value[k], index[k], row.size)
                row.entries[row.size] = Entry(value[k], j, k - start[j])
                row.size += 1

    # Bookkeeping.

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def spend(self, effort: cython.Py_ssize_t) -> cython.bint:
        """Count entries read and heed the limits. False once presolve is finished."""
        self.effort += effort + 1
        if self.effort > self.next_check:
            self.next_check = self.effort + EFFORT_BETWEEN_CHECKS
            self.limits.check()
        return self.ray is None and self.effort <= self.budget

    @property
    def finished(self) -> bool:
        return not self.spend(0)

    @cython.cfunc
    def begin(self, rule: str) -> cython.void:
        """Credit the removals from now on to `rule`."""
        if rule is self.rule:
            return
        rows = self.credited_rows - self.live_rows
        columns = self.credited_columns - self.live_columns
        if rows or columns:
            earlier = self.removed.get(self.rule, (0, 0))
            self.removed[self.rule] = earlier[0] + rows, earlier[1] + columns
        self.rule = rule
        self.credited_rows, self.credited_columns = self.live_rows, self.live_columns

    def tally(self) -> dict[str, tuple[int, int]]:
        """The rows and columns that each rule removed."""
        self.begin("")
        return self.removed

    # The queues of lines that have changed.

    @cython.cfunc
    @cython.exceptval(check=False)
    def next_row(self) -> LineRef:
        return _dequeue(cython.address(self.row_queue), self.rows)

    @cython.cfunc
    @cython.exceptval(check=False)
    def next_column(self) -> LineRef:
        return _dequeue(cython.address(self.column_queue), self.columns)

    @cython.cfunc
    @cython.exceptval(check=False)
    def touch_row(self, row: LineRef) -> cython.void:
        _touch(cython.address(self.row_queue), self.rows, row)

    @cython.cfunc
    @cython.exceptval(check=False)
    def touch_column(self, column: LineRef) -> cython.void:
        _touch(cython.address(self.column_queue), self.columns, column)

    def has_queued_lines(self) -> bool:
        return max(self.row_queue.first, self.column_queue.first) >= 0

    def queue_long_lines(self) -> None:
        """Queue the lines that have changed, but too little for their length to be due."""
        _enqueue_changed(cython.address(self.row_queue), self.rows, self.row_count)
        _enqueue_changed(cython.address(self.column_queue), self.columns, self.column_count)

    # Changes to the model.

    @cython.cfunc
    @cython.exceptval(check=False)
    def forget_residuals(self, row: LineRef) -> cython.void:
        """Call after any change that can widen the row's activity."""
        self.residuals[row.number].to_lower.open = self.residuals[row.number].to_upper.open = 2

    @cython.cfunc
    @cython.exceptval(check=False)
    def remove_row(self, row: LineRef) -> cython.void:
        """Its own entries stay readable."""
        for entry in row.entries[: row.size]:
            _unlink(self.columns + entry.index, entry.twin, self.rows)
            _touch(cython.address(self.column_queue), self.columns, self.columns + entry.index)
        row.alive, row.changes = False, 0
        self.live_rows -= 1
        self.nonzeros -= row.size

    @cython.cfunc
    @cython.exceptval(check=False)
    def remove_column(self, column: LineRef) -> cython.void:
        """Its own entries stay readable."""
        for entry in column.entries[: column.size]:
            _unlink(self.rows + entry.index, entry.twin, self.columns)
            _touch(cython.address(self.row_queue), self.rows, self.rows + entry.index)
        column.alive, column.changes = False, 0
        self.live_columns -= 1
        self.nonzeros -= column.size

    @cython.cfunc
    @cython.exceptval(check=False)
    def shift_row(self, row: LineRef, amount: cython.double) -> cython.void:
        """Add `amount` to both bounds."""
        row.shifted = max(row.shifted, fabs(amount))
        row.bounds.lower = denoised(row.bounds.lower + amount, row.shifted)
        row.bounds.upper = denoised(row.bounds.upper + amount, row.shifted)

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_cost(self, column: LineRef, amount: cython.double) -> cython.void:
        column.shifted = max(column.shifted, fabs(amount))
        column.cost = denoised(column.cost + amount, column.shifted)

    @cython.cfunc
    @cython.exceptval(check=False)
    def find(self, row: LineRef, column: LineRef) -> EntryRef:
        """The row's entry in the column, or NULL."""
        # Where two long lines cross, the same entry tends to be wanted again and again.
        hint = self.hints + ((31 * cython.cast(cython.uint, row.number) + column.number) & 255)
        if hint[0] < row.size and row.entries[hint[0]].index == column.number:
            return row.entries + hint[0]
        self.effort += min(row.size, column.size)
        if row.size < column.size:
            for k in range(row.size):
                if row.entries[k].index == column.number:
                    hint[0] = k
                    return row.entries + k
        else:
            for k in range(column.size):
                if column.entries[k].index == row.number:
                    hint[0] = column.entries[k].twin
                    return row.entries + hint[0]
        return cython.NULL

    @cython.cfunc
    def add_entry(self, row: LineRef, column: LineRef, amount: cython.double) -> cython.void:
        """aᵢⱼ += amount, which may create the entry or cancel it."""
        entry = self.find(row, column)
        if not entry:
            self._append(row, Entry(amount, column.number, column.size))
            self._append(column, Entry(amount, row.number, row.size - 1))
            self.nonzeros += 1
        elif fabs(entry.value + amount) > rounding(fabs(amount)):
            entry.value += amount
            column.entries[entry.twin].value = entry.value
        else:
            _unlink(column, entry.twin, self.rows)
            _unlink(row, entry - row.entries, self.columns)
            self.nonzeros -= 1
        self.forget_residuals(row)
        _touch(cython.address(self.row_queue), self.rows, row)
        _touch(cython.address(self.column_queue), self.columns, column)

    @cython.cfunc
    def _append(self, line: LineRef, entry: Entry) -> cython.void:
        if line.size == line.capacity:
            line.capacity += line.capacity // 2 + 2
            moved = cython.cast(EntryRef, self.arena.take(line.capacity * cython.sizeof(Entry)))
            memcpy(moved, line.entries, line.size * cython.sizeof(Entry))
            line.entries = moved
        line.entries[line.size] = entry
        line.size += 1

    # The result.

    def extract(self) -> tuple[Model, Indices, Indices] | None:
        """The model that is left and the numbers of its rows and columns; None if unsound."""
        rows, row_bounds = _survivors(self.rows, self.row_count, self.live_rows)
        columns, column_bounds = _survivors(self.columns, self.column_count, self.live_columns)
        if row_bounds is None or column_bounds is None:
            return None
        indptr = np.empty(self.live_columns + 1, dtype=np.int32)
        indices, data = np.empty(self.nonzeros, dtype=np.int32), np.empty(self.nonzeros)
        costs = np.empty(self.live_columns)
        start: Ints = indptr
        index: Ints = indices
        value: Doubles = data
        cost: Doubles = costs
        # Filling the columns row by row sorts them.
        place: Ints = np.empty(self.column_count, dtype=np.int32)
        start[0] = kept = 0
        for j in range(self.column_count):
            if self.columns[j].alive:
                place[j], cost[kept] = start[kept], self.columns[j].cost
                start[kept + 1] = start[kept] + self.columns[j].size
                kept += 1
        kept = 0
        for i in range(self.row_count):
            if self.rows[i].alive:
                for entry in self.rows[i].entries[: self.rows[i].size]:
                    index[place[entry.index]], value[place[entry.index]] = kept, entry.value
                    place[entry.index] += 1
                kept += 1
        matrix = SparseMatrix((self.live_rows, self.live_columns), indptr, indices, data)
        try:
            model = Model(matrix, costs, *row_bounds, *column_bounds, offset=self.offset)
        except ValueError:  # a coefficient is no longer finite
            return None
        return model, rows, columns


@cython.cfunc
def _survivors(lines: LineRef, count: cython.int, alive: cython.int) -> tuple:  # type: ignore[type-arg]
    """The live lines' numbers and bounds. No bounds if any have crossed or pass for infinite."""
    numbers, lowers, uppers = np.empty(alive, dtype=np.int32), np.empty(alive), np.empty(alive)
    number: Ints = numbers
    lower: Doubles = lowers
    upper: Doubles = uppers
    limit: cython.double = INFINITE_BOUND
    kept = 0
    for k in range(count):
        if lines[k].alive:
            low, high = lines[k].bounds.lower, lines[k].bounds.upper
            if low > high or _has_overflowed(low, limit) or _has_overflowed(high, limit):
                return numbers, None
            number[kept], lower[kept], upper[kept] = k, low, high
            kept += 1
    return numbers, (lowers, uppers)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _has_overflowed(bound: cython.double, limit: cython.double) -> cython.bint:
    return not (fabs(bound) < limit or fabs(bound) == INFINITY)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _unlink(line: LineRef, place: cython.Py_ssize_t, crossing: LineRef) -> cython.void:
    """Fill the place with the line's last entry, and tell that entry's twin."""
    line.size -= 1
    if place != line.size:
        last = line.entries[line.size]
        line.entries[place] = last
        crossing[last.index].entries[last.twin].twin = place


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _touch(queue: QueueRef, lines: LineRef, line: LineRef) -> cython.void:
    line.changes += 1
    if is_due(line):
        _enqueue(queue, lines, line)
    else:
        queue.has_put_off = True


@cython.cfunc
@cython.exceptval(check=False)
def _enqueue_changed(queue: QueueRef, lines: LineRef, count: cython.int) -> cython.void:
    if queue.has_put_off:
        queue.has_put_off = False
        for k in range(count):
            if lines[k].changes:
                _enqueue(queue, lines, lines + k)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _enqueue(queue: QueueRef, lines: LineRef, line: LineRef) -> cython.void:
    if line.queued:
        return
    if queue.first < 0:
        queue.first = line.number
    else:
        lines[queue.last].next = line.number
    queue.last, line.next, line.queued = line.number, -1, True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _dequeue(queue: QueueRef, lines: LineRef) -> LineRef:
    while queue.first >= 0:
        line = lines + queue.first
        queue.first, line.queued, line.changes = line.next, False, 0
        if line.alive:
            return line
    return cython.NULL
