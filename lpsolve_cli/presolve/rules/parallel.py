# cython: language_level=3
"""Rows and columns that are multiples of one another, and rows that contain an equation."""

import cython
import numpy as np
from cython.cimports.libc.math import fabs, isfinite
from cython.cimports.libc.string import memcpy
from cython.cimports.lpsolve_cli.core.views import Doubles, Ints, Longs
from cython.cimports.lpsolve_cli.presolve.lines import (
    Interval,
    LineRef,
    clip,
    denoised,
    is_conflict,
    is_noisy,
    is_proof,
    over,
    rounding,
    times,
)
from cython.cimports.lpsolve_cli.presolve.rules.columns import fix_column
from cython.cimports.lpsolve_cli.presolve.stack import AnswerRef, RecordRef, bounds_for
from cython.cimports.lpsolve_cli.presolve.workspace import Workspace

from lpsolve_cli.core.certificates import DualRay, PrimalRay

# Parallel columns need not reduce, so a line meets only so many others of its fingerprint.
MOST_COMPARISONS = cython.declare(cython.int, 8)
# The rows that may contain an equation are sought only in columns of at most this length.
MOST_CANDIDATES = cython.declare(cython.int, 64)


def parallel_rows(work: Workspace) -> None:
    work.begin("parallel rows")
    _pair_up(work, work.rows, work.row_count, work.column_count)


def parallel_columns(work: Workspace) -> None:
    work.begin("parallel columns")
    _pair_up(work, work.columns, work.column_count, work.row_count)


@cython.cfunc
def _pair_up(work: Workspace, lines: LineRef, count: cython.int, width: cython.int) -> cython.void:
    """Put each line in a hash table, after trying it against those with the same fingerprint."""
    are_rows: cython.bint = lines == work.rows
    buckets: cython.uint = 2 * (work.live_rows if are_rows else work.live_columns) + 1
    latest: Ints = np.zeros(buckets, dtype=np.int32)  # a line's number plus one
    earlier: Ints = np.empty(count, dtype=np.int32)
    marks: Ints = np.empty(count, dtype=np.int32)
    scattered: Doubles = np.zeros(width)
    for k in range(count):
        line = lines + k
        if not (line.alive and line.size and work.spend(line.size)):
            continue
        mark = _fingerprint(line)
        marks[k], bucket = mark, mark % buckets
        rival, tries = latest[bucket] - 1, 0
        while rival >= 0 and line.alive and tries < MOST_COMPARISONS and work.ray is None:
            kept = lines + rival
            if marks[rival] == marks[k] and kept.alive and (ratio := _ratio(line, kept, scattered)):
                if are_rows:
                    _merge_rows(work, kept, line, ratio)
                else:
                    _reduce_columns(work, kept, line, ratio)
            rival, tries = earlier[rival] - 1, tries + 1
        if line.alive:
            earlier[k], latest[bucket] = latest[bucket], k + 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _fingerprint(line: LineRef) -> cython.uint:
    """A hash that depends neither on the entries' order nor, but for rounding, on their scale."""
    pattern: cython.uint = 0
    weighted = magnitude = 0.0
    for entry in line.entries[: line.size]:
        code = _scramble(entry.index + 1)
        pattern += code
        weighted += entry.value * code
        magnitude += fabs(entry.value)
    shape: cython.float = fabs(weighted) / magnitude
    bits: cython.uint = 0
    memcpy(cython.address(bits), cython.address(shape), 4)
    return _scramble(pattern + bits)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _scramble(number: cython.uint) -> cython.uint:
    golden: cython.ulonglong = 0x9E3779B97F4A7C15
    product = golden * number
    return ((product ^ (product >> 32)) * golden) >> 32


@cython.cfunc
@cython.exceptval(check=False)
def _ratio(line: LineRef, base: LineRef, scattered: Doubles) -> cython.double:
    """λ such that line = λ·base, or 0. `scattered` is all zeros before and after."""
    if line.size != base.size:
        return 0.0
    for entry in line.entries[: line.size]:
        scattered[entry.index] = entry.value
    ratio = scattered[base.entries[0].index] / base.entries[0].value
    for entry in base.entries[: base.size]:
        if fabs(scattered[entry.index] - ratio * entry.value) > rounding(fabs(ratio * entry.value)):
            ratio = 0.0
            break
    for entry in line.entries[: line.size]:
        scattered[entry.index] = 0.0
    return ratio


@cython.cfunc
def _merge_rows(work: Workspace, kept: LineRef, row: LineRef, ratio: cython.double) -> cython.void:
    """`kept` takes the tighter bounds of the two."""
    own, other = kept.bounds, over(row.bounds, ratio)
    merged = Interval(max(own.lower, other.lower), min(own.upper, other.upper))
    kept.shifted = max(kept.shifted, row.shifted / fabs(ratio))
    magnitude = fabs(merged.lower) + fabs(merged.upper) + kept.shifted
    crossing = merged.lower - merged.upper
    if is_conflict(crossing, magnitude) or work.is_literal(crossing, magnitude):
        side = 1.0 if own.lower > other.upper else -1.0
        work.ray = DualRay, {kept.number: side, row.number: -side / ratio}
        return
    if merged.upper - merged.lower < rounding(magnitude):
        merged.lower = merged.upper = clip(merged.lower, own)
    record = work.stack.push(_undo_merged_rows, kept, row)
    record.pivot, record.partner_bounds = ratio, other
    kept.bounds = merged
    work.remove_row(row)
    kept.changes += kept.size  # the row that went pays for a visit
    work.touch_row(kept)


@cython.cfunc
@cython.exceptval(check=False)
def _undo_merged_rows(pair: RecordRef, answer: AnswerRef) -> cython.void:
    """The multiplier belongs to the row whose bound it leans on."""
    y, own, other = answer.y[pair.line], pair.bounds, pair.partner_bounds
    if other.lower > own.lower if y > 0 else other.upper < own.upper:
        answer.y[pair.line], answer.y[pair.partner] = 0.0, y / pair.pivot
        if y != 0:
            answer.basic_row[pair.line], answer.basic_row[pair.partner] = True, False


@cython.cfunc
def _reduce_columns(
    work: Workspace, kept: LineRef, column: LineRef, ratio: cython.double
) -> cython.void:
    """Raising `column` by 1 and lowering `kept` by `ratio` changes no row, only the cost."""
    premium = column.cost - ratio * kept.cost
    magnitude = max(fabs(column.cost), column.shifted, fabs(ratio) * kept.shifted)
    if fabs(premium) <= rounding(magnitude):
        _merge_columns(work, kept, column, ratio)
        return
    step = -1.0 if premium > 0 else 1.0
    end = column.bounds.upper if step > 0 else column.bounds.lower
    kept_end = kept.bounds.upper if step * ratio < 0 else kept.bounds.lower
    if isfinite(end) and not isfinite(kept_end):
        fix_column(work, column, end)
    elif isfinite(kept_end) and not isfinite(end):
        fix_column(work, kept, kept_end)
    elif not isfinite(end) and is_proof(fabs(premium), magnitude):
        work.ray = PrimalRay, {column.number: step, kept.number: -step * ratio}


@cython.cfunc
def _merge_columns(
    work: Workspace, kept: LineRef, column: LineRef, ratio: cython.double
) -> cython.void:
    """From now on `kept` stands for itself plus `ratio` times `column`."""
    work.stack.push(_undo_merged_columns, kept, column).pivot = ratio
    own, added = kept.bounds, times(column.bounds, ratio)
    lower = denoised(own.lower + added.lower, fabs(added.lower))
    kept.bounds = Interval(lower, max(lower, denoised(own.upper + added.upper, fabs(added.upper))))
    work.remove_column(column)
    for entry in kept.entries[: kept.size]:
        work.forget_residuals(work.rows + entry.index)
    work.touch_column(kept)


@cython.cfunc
@cython.exceptval(check=False)
def _undo_merged_columns(pair: RecordRef, answer: AnswerRef) -> cython.void:
    """Split the sum, leaving the partner as near zero as it can be."""
    own, other = bounds_for(answer, pair.bounds), bounds_for(answer, pair.partner_bounds)
    total = answer.x[pair.line]
    needed = over(Interval(total - own.upper, total - own.lower), pair.pivot)
    answer.x[pair.partner] = clip(clip(0.0, needed), other)
    answer.x[pair.line] = clip(total - pair.pivot * answer.x[pair.partner], own)
    answer.z[pair.partner] = pair.pivot * answer.z[pair.line]
    if answer.basic_column[pair.line] and answer.x[pair.partner] != clip(0.0, other):
        answer.basic_column[pair.line], answer.basic_column[pair.partner] = False, True


def sparsify(work: Workspace) -> None:
    """Subtract an equation from each row that holds a multiple of it, but for one entry at most."""
    patterns: Longs = np.zeros(work.row_count, dtype=np.int64)
    for i in range(work.row_count):
        if work.rows[i].alive:
            patterns[i] = _pattern(work.rows + i)
    for i in range(work.row_count):
        equation = work.rows + i
        if equation.alive and equation.size > 1 and equation.bounds.lower == equation.bounds.upper:
            if not work.spend(equation.size):
                return
            _cancel_with(work, equation, patterns)


@cython.cfunc
@cython.exceptval(check=False)
def _pattern(row: LineRef) -> cython.longlong:
    """One of 64 bits for each column: a quick test of whether one row can contain another."""
    bits: cython.ulonglong = 0
    for entry in row.entries[: row.size]:
        bits |= cython.cast(cython.ulonglong, 1) << (entry.index & 63)
    return bits


@cython.cfunc
def _cancel_with(work: Workspace, equation: LineRef, patterns: Longs) -> cython.void:
    # A row that lacks at most one of the columns is in one of the two shortest.
    first: LineRef = cython.NULL
    second: LineRef = cython.NULL
    for entry in equation.entries[: equation.size]:
        column = work.columns + entry.index
        if not first or column.size < first.size:
            first, second = column, first
        elif not second or column.size < second.size:
            second = column
    for turn in range(2):
        column = second if turn else first
        if column.size > MOST_CANDIDATES:
            return
        for k in range(column.size - 1, -1, -1):  # backwards, since entries may go
            row = work.rows + column.entries[k].index
            missing: cython.ulonglong = patterns[equation.number] & ~patterns[row.number]
            if row == equation or row.size < equation.size - 1 or missing & (missing - 1):
                continue
            if ratio := _cancelling_ratio(work, equation, row):
                _add_equation(work, equation, row, -ratio)
                patterns[row.number] |= missing


@cython.cfunc
@cython.exceptval(check=False)
def _cancelling_ratio(work: Workspace, equation: LineRef, row: LineRef) -> cython.double:
    """λ such that subtracting λ·equation cancels all its entries in the row but one, or 0."""
    for guide in equation.entries[:2]:
        if shared := work.find(row, work.columns + guide.index):
            ratio = shared.value / guide.value
            if _cancels(work, equation, row, ratio):
                return ratio
    return 0.0


@cython.cfunc
@cython.exceptval(check=False)
def _cancels(work: Workspace, equation: LineRef, row: LineRef, ratio: cython.double) -> cython.bint:
    misfits = 0
    for entry in equation.entries[: equation.size]:
        shared = work.find(row, work.columns + entry.index)
        before = shared.value if shared else 0.0
        after = fabs(before - ratio * entry.value)
        if after > rounding(fabs(ratio * entry.value)):
            misfits += 1
            if misfits > 1 or is_noisy(after, fabs(before)):
                return False
    return equation.size > 2 * misfits


@cython.cfunc
def _add_equation(
    work: Workspace, equation: LineRef, row: LineRef, factor: cython.double
) -> cython.void:
    work.stack.push(_undo_addition, equation, row).pivot = factor
    for entry in equation.entries[: equation.size]:
        work.add_entry(row, work.columns + entry.index, factor * entry.value)
    work.shift_row(row, factor * equation.bounds.lower)


@cython.cfunc
@cython.exceptval(check=False)
def _undo_addition(pair: RecordRef, answer: AnswerRef) -> cython.void:
    """The row's multiplier has been pricing a multiple of the equation too."""
    answer.y[pair.line] += pair.pivot * answer.y[pair.partner]
