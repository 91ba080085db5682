# cython: language_level=3
"""Sparse Gaussian elimination: singletons, then Markowitz's rule, then a dense finish.

The candidate columns may be too few, too many or dependent. Elimination picks an independent set
among them and leaves the other rows without a pivot.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.lpsolve_cli.linalg.lu.long_lines import LongLines
from cython.cimports.lpsolve_cli.linalg.lu.storage import (
    PackedLines,
    Pool,
    enlarge,
    find,
    put,
    reserve,
    take,
)

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import SparseMatrix

NONE = cython.declare(cython.int, -1)
LINES_SEARCHED = cython.declare(cython.int, 4)  # for a pivot; more finds little less fill
CANCELLED = cython.declare(cython.double, 1e-15)  # the rounding error of entries near 1
# The rest is eliminated as a dense block once it is this full, unless it is too small to matter.
DENSE_SHARE = cython.declare(cython.double, 0.4)
DENSE_ROWS = cython.declare(cython.int, 24)
DENSE_COST = cython.declare(cython.double, 0.15)  # of a dense operation, against a sparse one
BYTES_PER_DENSE_ENTRY = cython.declare(cython.double, 44.0)  # with its three packed copies
LOOKUP_COST = cython.declare(cython.int, 8)  # of an entry of a long column, against passing over it
WORK_PER_CHECK = cython.declare(cython.double, 5e6)  # a few milliseconds


class Buckets:
    """Items filed by a count, in circular lists whose heads are stored after the items."""

    def __init__(self, items: int, highest_count: int) -> None:
        self.heads, self.places, self.pool = items, items + highest_count + 1, Pool()
        self.following, self.preceding = self.pool.ints(self.places), self.pool.ints(self.places)

    def reset(self) -> None:
        for k in range(self.places):
            self.following[k] = self.preceding[k] = k

    def first(self, count: cython.int) -> cython.int:
        """The list has ended when an item is `heads` or more."""
        return self.following[self.heads + count]

    def remove(self, item: cython.int) -> None:
        before, after = self.preceding[item], self.following[item]
        self.following[before], self.preceding[after] = after, before
        self.following[item] = self.preceding[item] = item

    def file(self, item: cython.int, count: cython.int) -> None:
        self.remove(item)
        after = self.first(count)
        self.preceding[item], self.following[item] = self.heads + count, after
        self.preceding[after] = self.following[self.heads + count] = item


class Elimination:
    """Factors up to `width` columns of a matrix. Everything it yields is numbered by pivot row.

    After `run`, the first `rank` rows of `order` have pivots, in that sequence. Row i has its pivot
    `diagonal[i]` in the matrix's column `pivot_column[i]`, and `lower` and `rows` hold the column
    of L and the row of U through that pivot, without it.
    """

    def __init__(self, matrix: SparseMatrix, width: int, limits: Limits) -> None:
        self.start, self.index, self.value = matrix.indptr, matrix.indices, matrix.data
        self.limits = limits
        self.size = size = matrix.shape[0]
        self.lower, self.rows, self.columns = (
            PackedLines(size),
            PackedLines(size),
            PackedLines(width),
        )
        self.long_rows, self.long_columns = (
            LongLines(self.rows, width),
            LongLines(self.columns, size),
        )
        self.pool, self.dense_pool = Pool(), Pool()
        pool = self.pool
        self.diagonal, self.multiplier = pool.doubles(size), pool.doubles(size)
        self.order, self.pivot_column = pool.ints(size), pool.ints(size)
        self.row_count, self.seen = pool.ints(size), pool.ints(size)
        self.candidates, self.pivot_row = pool.ints(width), pool.ints(width)
        self.column_count, self.peak = pool.ints(width), pool.doubles(width)
        self.stack = pool.ints(max(size, width))
        self.row_buckets = Buckets(size, max(size, width))
        self.column_buckets = Buckets(width, max(size, width))

    def run(
        self,
        candidates: cython.p_const_int,
        width: cython.int,
        threshold: cython.double,
        least_pivot: cython.double,
    ) -> int:
        """A pivot is at least `least_pivot`, and `threshold` of the largest in its column."""
        self.width = width
        for c in range(self.width):
            self.candidates[c] = candidates[c]
        self.threshold, self.least_pivot = threshold, least_pivot
        self.rank, self.work, self.next_check = 0, 0.0, WORK_PER_CHECK
        self.lower.clear()
        self._load_rows()
        self._take_column_singletons()
        self._take_row_singletons()
        self._load_nucleus()
        while self.active_columns:
            height = self.size - self.rank
            if height > DENSE_ROWS and (
                self.active_entries > DENSE_SHARE * height * self.active_columns
            ):
                self._finish_dense()
                break
            row, column = self._choose_pivot()
            self._eliminate(row, column)
        self._number_by_row()
        return 0

    def _load_rows(self) -> int:
        self.rows.clear()
        for i in range(self.size):
            self.row_count[i], self.pivot_column[i], self.seen[i] = 0, NONE, NONE
        for c in range(self.width):
            j = self.candidates[c]
            self.pivot_row[c], self.column_count[c] = NONE, self.start[j + 1] - self.start[j]
            self.work += 8 * (self.column_count[c] + 2)  # the passes that every entry goes through
            for k in range(self.start[j], self.start[j + 1]):
                self.row_count[self.index[k]] += 1
        for i in range(self.size):
            enlarge(self.rows, self.rows.at + i, self.row_count[i])
        for c in range(self.width):
            j = self.candidates[c]
            for k in range(self.start[j], self.start[j + 1]):
                put(self.rows.at + self.index[k], c, self.value[k])
        return 0

    def _take_column_singletons(self) -> None:
        """First come, first served, so that earlier candidates are preferred."""
        queued: cython.int = 0
        for c in range(self.width):
            if self.column_count[c] == 1:
                self.stack[queued] = c
                queued += 1
        served: cython.int = 0
        while served < queued:
            column = self.stack[served]
            served += 1
            if self.column_count[column] == 0:
                continue
            k = self.start[self.candidates[column]]
            while self.pivot_column[self.index[k]] != NONE:
                k += 1
            if fabs(self.value[k]) < self.least_pivot:
                continue
            row = self.rows.at + self.index[k]
            self._record(self.index[k], column, take(row, column))
            for place in range(row.length):
                other = row.index[place]
                self.column_count[other] -= 1
                if self.column_count[other] == 1:
                    self.stack[queued] = other
                    queued += 1

    def _take_row_singletons(self) -> int:
        """These change no other column, so that even a relatively small pivot is stable."""
        waiting: cython.int = 0
        for i in range(self.size):
            if self.pivot_column[i] == NONE and self.row_count[i] == 1:
                self.stack[waiting] = i
                waiting += 1
        while waiting:
            waiting -= 1
            i = self.stack[waiting]
            if self.row_count[i] == 0:
                continue
            row = self.rows.at + i
            place: cython.int = 0
            while self.pivot_row[row.index[place]] != NONE:
                place += 1
            column, pivot = row.index[place], row.value[place]
            if fabs(pivot) < self.least_pivot:
                continue
            row.length = 0
            self._record(i, column, pivot)
            multipliers = self.lower.at + i
            enlarge(self.lower, multipliers, self.column_count[column] - 1)
            j = self.candidates[column]
            for k in range(self.start[j], self.start[j + 1]):
                other = self.index[k]
                if self.pivot_column[other] == NONE:
                    put(multipliers, other, self.value[k] / pivot)
                    self.row_count[other] -= 1
                    if self.row_count[other] == 1:
                        self.stack[waiting] = other
                        waiting += 1
        return 0

    def _load_nucleus(self) -> int:
        """From here on the values live in `columns`, and an active row holds only its pattern."""
        self.active_entries = self.active_columns = 0
        if self.rank == self.size:
            return 0
        self.columns.clear()
        self.long_rows.clear()
        self.long_columns.clear()
        self.row_buckets.reset()
        self.column_buckets.reset()
        for i in range(self.size):
            if self.pivot_column[i] == NONE:
                self.rows.at[i].length = 0
        for c in range(self.width - 1, -1, -1):
            if self.pivot_row[c] != NONE or self.column_count[c] == 0:
                continue
            column = self.columns.at + c
            enlarge(self.columns, column, 2 * self.column_count[c])
            j = self.candidates[c]
            peak = 0.0
            for k in range(self.start[j], self.start[j + 1]):
                if self.pivot_column[self.index[k]] == NONE:
                    put(column, self.index[k], self.value[k])
                    put(self.rows.at + self.index[k], c, 0.0)
                    peak = max(peak, fabs(self.value[k]))
            self.peak[c] = peak
            self.active_entries += column.length
            self.active_columns += 1
            self._file_column(c)
        for i in range(self.size):
            if self.pivot_column[i] == NONE:
                self.row_buckets.file(i, self.rows.at[i].length)
        return 0

    def _choose_pivot(self) -> tuple[cython.int, cython.int]:
        """The acceptable entry of least possible fill in the few shortest lines."""
        best_row, best_column, least_fill, best_share = NONE, NONE, INFINITY, 0.0
        searched: cython.int = 0
        count: cython.int = 0
        while True:
            count += 1
            others: cython.double = count - 1
            c = self.column_buckets.first(count)
            while c < self.column_buckets.heads:
                column = self.columns.at + c
                if self.long_columns.indexed[c]:
                    self._renew_peak(c)
                floor = max(self.threshold * self.peak[c], self.least_pivot)
                for k in range(count):
                    if fabs(column.value[k]) >= floor:
                        fill = others * (self.rows.at[column.index[k]].length - 1)
                        share = fabs(column.value[k]) / self.peak[c]
                        if fill < least_fill or (fill == least_fill and share > best_share):
                            best_row, best_column = column.index[k], c
                            least_fill, best_share = fill, share
                searched += 1
                if searched >= LINES_SEARCHED or least_fill <= others * others:
                    return best_row, best_column
                c = self.column_buckets.following[c]

            i = self.row_buckets.first(count)
            while i < self.row_buckets.heads:
                for k in range(count):
                    c = self.rows.at[i].index[k]
                    column = self.columns.at + c
                    fill = others * (column.length - 1)
                    if fill < least_fill:
                        size = fabs(self._entry(i, c))
                        if size >= max(self.threshold * self.peak[c], self.least_pivot):
                            best_row, best_column = i, c
                            least_fill, best_share = fill, size / self.peak[c]
                searched += 1
                following = self.row_buckets.following[i]
                if best_row == NONE:
                    self.row_buckets.remove(i)  # useless until an elimination changes it
                elif searched >= LINES_SEARCHED or least_fill <= others * count:
                    return best_row, best_column
                i = following
            if least_fill <= (others + 1) * count:
                return best_row, best_column

    def _eliminate(self, row: cython.int, column: cython.int) -> int:
        pivot_row, pivot_column = self.rows.at + row, self.columns.at + column
        self.active_entries -= pivot_column.length
        self.active_columns -= 1
        pivot = take(pivot_column, row)
        take(pivot_row, column)
        self._record(row, column, pivot)
        self.row_buckets.remove(row)
        self.column_buckets.remove(column)

        multipliers = self.lower.at + row
        enlarge(self.lower, multipliers, pivot_column.length)
        for k in range(pivot_column.length):
            i = pivot_column.index[k]
            self.multiplier[i] = pivot_column.value[k] / pivot
            put(multipliers, i, self.multiplier[i])
            self._take_from_row(i, column)
            reserve(self.rows, self.rows.at + i, pivot_row.length)
        pivot_column.length = 0

        for k in range(pivot_row.length):
            reserve(self.columns, self.columns.at + pivot_row.index[k], multipliers.length)
            pivot_row.value[k] = self._update_column(pivot_row.index[k], row)
        for k in range(multipliers.length):
            i = multipliers.index[k]
            self.multiplier[i], self.seen[i] = 0.0, NONE
            self.row_buckets.file(i, self.rows.at[i].length)
        return self._spend(100.0 + 10.0 * (pivot_row.length + multipliers.length))

    def _update_column(self, column: cython.int, row: cython.int) -> cython.double:
        """Subtract the multiple of the pivot column that clears `row`; return the entry cleared."""
        line, multipliers = self.columns.at + column, self.lower.at + row
        if line.length >= self.long_columns.shortest + LOOKUP_COST * multipliers.length:
            return self._update_long_column(column, row)
        multiplier, seen, self.long_columns.indexed[column] = self.multiplier, self.seen, 0
        self.active_entries -= line.length
        entry = take(line, row)
        index, value = line.index, line.value
        peak = 0.0
        kept: cython.int = 0
        for k in range(line.length):
            i = index[k]
            updated = value[k] - entry * multiplier[i]
            seen[i] = column if multiplier[i] != 0 else NONE
            if fabs(updated) > CANCELLED * fabs(value[k]):
                index[kept], value[kept] = i, updated
                kept += 1
                peak = max(peak, fabs(updated))
            else:
                self._take_from_row(i, column)
        line.length = kept
        for k in range(multipliers.length):
            i = multipliers.index[k]
            fill = -entry * multipliers.value[k]
            if seen[i] != column and fill != 0:
                put(line, i, fill)
                put(self.rows.at + i, column, 0.0)
                peak = max(peak, fabs(fill))
        self.peak[column] = peak
        self.active_entries += line.length
        self.work += 2 * line.length + multipliers.length
        self._file_column(column)
        return entry

    def _update_long_column(self, column: cython.int, row: cython.int) -> cython.double:
        """The same without a pass over the column, so that its peak is only an upper bound."""
        line, multipliers = self.columns.at + column, self.lower.at + row
        self.active_entries -= line.length
        self.work += line.length - self.long_columns.indexed[column]
        place = self.long_columns.find(column, row)
        entry = line.value[place]
        self.long_columns.remove(column, place)
        for k in range(multipliers.length):
            i, change = multipliers.index[k], -entry * multipliers.value[k]
            place = self.long_columns.find(column, i)
            updated = change if place < 0 else line.value[place] + change
            self.peak[column] = max(self.peak[column], fabs(updated))
            if place < 0:
                if change != 0:
                    put(line, i, change)
                    put(self.rows.at + i, column, 0.0)
            elif fabs(updated) > CANCELLED * fabs(line.value[place]):
                line.value[place] = updated
            else:
                self.long_columns.remove(column, place)
                self._take_from_row(i, column)
        place = 0
        while place < line.length and fabs(line.value[place]) < self.least_pivot:
            place += 1
        if place == line.length:
            self._renew_peak(column)
        self.active_entries += line.length
        self.work += place + LOOKUP_COST * (multipliers.length + 1)
        self._file_column(column)
        return entry

    def _renew_peak(self, column: cython.int) -> None:
        line, peak = self.columns.at + column, 0.0
        for k in range(line.length):
            peak = max(peak, fabs(line.value[k]))
        self.peak[column] = peak
        self.work += line.length

    def _entry(self, row: cython.int, column: cython.int) -> cython.double:
        """One that the active matrix is known to hold."""
        line, places = self.columns.at + column, self.long_columns.places[column]
        if places and places[row] < line.length and line.index[places[row]] == row:
            return line.value[places[row]]
        return line.value[find(line, row)]

    def _take_from_row(self, row: cython.int, column: cython.int) -> int:
        if self.rows.at[row].length >= self.long_rows.shortest:
            self.long_rows.remove(row, self.long_rows.find(row, column))
        else:
            take(self.rows.at + row, column)
            self.long_rows.indexed[row] = 0
        return 0

    def _file_column(self, column: cython.int) -> int:
        """File a column under its length, or discard it if it depends on those already taken."""
        line = self.columns.at + column
        if self.peak[column] >= self.least_pivot:
            self.column_buckets.file(column, line.length)
            return 0
        self.column_buckets.remove(column)
        for k in range(line.length):
            self._take_from_row(line.index[k], column)
            self.row_buckets.file(line.index[k], self.rows.at[line.index[k]].length)
        self.active_entries -= line.length
        self.active_columns -= 1
        line.length = 0
        return 0

    def _finish_dense(self) -> int:
        """Left-looking elimination with partial pivoting, shortest columns first."""
        height: cython.Py_ssize_t = self.size - self.rank
        most: cython.Py_ssize_t = min(height, self.active_columns)
        if height * most > WORK_PER_CHECK / BYTES_PER_DENSE_ENTRY:
            self._check_limits(BYTES_PER_DENSE_ENTRY * height * most)
        factor, rows, place = self.dense_pool.doubles(height * most), self.stack, self.row_count
        listed: cython.int = 0
        for i in range(self.size):
            if self.pivot_column[i] == NONE:
                rows[listed], place[i], self.rows.at[i].length = i, listed, 0
                listed += 1

        done: cython.Py_ssize_t = 0
        for count in range(1, height + 1):
            c = self.column_buckets.first(count)
            while c < self.column_buckets.heads and done < most:
                target = factor + done * height
                target_line = self.columns.at + c
                for r in range(height):
                    target[r] = 0.0
                for k in range(target_line.length):
                    target[place[target_line.index[k]]] = target_line.value[k]
                largest = _reduce_dense(factor, height, done)
                self._spend(DENSE_COST * done * (height - done / 2.0))
                pivot = target[largest]
                if fabs(pivot) >= self.least_pivot:
                    for r in range(done + 1):
                        swapped = factor + r * height
                        swapped[done], swapped[largest] = swapped[largest], swapped[done]
                    rows[done], rows[largest] = rows[largest], rows[done]
                    place[rows[done]], place[rows[largest]] = done, largest
                    for r in range(done + 1, height):
                        target[r] /= pivot
                    self._record(rows[done], c, pivot)
                    done += 1
                c = self.column_buckets.following[c]

        for d in range(done):
            multipliers, row = self.lower.at + rows[d], self.rows.at + rows[d]
            enlarge(self.lower, multipliers, height - d)
            reserve(self.rows, row, done - d)
            for r in range(d + 1, height):
                if fabs(factor[d * height + r]) > CANCELLED:
                    put(multipliers, rows[r], factor[d * height + r])
            for r in range(d + 1, done):
                if fabs(factor[r * height + d]) > CANCELLED:
                    put(row, self.pivot_column[rows[r]], factor[r * height + d])
        self.dense_pool.release()
        return 0

    def _record(self, row: cython.int, column: cython.int, pivot: cython.double) -> None:
        self.pivot_column[row], self.pivot_row[column] = column, row
        self.diagonal[row] = pivot
        self.order[self.rank] = row
        self.rank += 1

    def _spend(self, work: cython.double) -> int:
        self.work += work
        if self.work > self.next_check:
            self.next_check = self.work + WORK_PER_CHECK
            self._check_limits(0.0)
        return 0

    def _check_limits(self, memory: cython.double) -> int:
        self.limits.check()
        self.limits.require_memory(memory, "factoring the basis")
        return 0

    def _number_by_row(self) -> None:
        """Drop the columns that were not taken from U, and end `order` with the pivotless rows."""
        last = self.rank
        for i in range(self.size):
            row = self.rows.at + i
            length, row.length = row.length, 0
            if self.pivot_column[i] == NONE:
                self.order[last] = i
                last += 1
                continue
            self.pivot_column[i] = self.candidates[self.pivot_column[i]]
            for k in range(length):
                if self.pivot_row[row.index[k]] != NONE:
                    put(row, self.pivot_row[row.index[k]], row.value[k])


def _reduce_dense(
    factor: cython.p_double, height: cython.Py_ssize_t, done: cython.Py_ssize_t
) -> cython.Py_ssize_t:
    """Apply the `done` finished columns to the next. Returns the row of its largest candidate."""
    target = factor + done * height
    d: cython.Py_ssize_t = 0
    while d + 4 <= done:  # four at a time, for a quarter of the traffic on `target`
        a = factor + d * height
        b, c, e = a + height, a + 2 * height, a + 3 * height
        p = target[d]
        q = target[d + 1] - p * a[d + 1]
        s = target[d + 2] - p * a[d + 2] - q * b[d + 2]
        t = target[d + 3] - p * a[d + 3] - q * b[d + 3] - s * c[d + 3]
        target[d + 1], target[d + 2], target[d + 3] = q, s, t
        d += 4
        if p != 0 or q != 0 or s != 0 or t != 0:
            for r in range(d, height):
                target[r] -= p * a[r] + q * b[r] + s * c[r] + t * e[r]
    for rest in range(d, done):
        a, p = factor + rest * height, target[rest]
        for r in range(rest + 1, height):
            target[r] -= p * a[r]
    largest = done
    for r in range(done + 1, height):
        if fabs(target[r]) > fabs(target[largest]):
            largest = r
    return largest
