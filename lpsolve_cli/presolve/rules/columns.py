# cython: language_level=3
"""Rules that look at one column: fixed, empty, dual-fixed, forcing and slack columns."""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, isfinite
from cython.cimports.lpsolve_cli.core.views import Bytes
from cython.cimports.lpsolve_cli.presolve.lines import (
    Interval,
    LineRef,
    clip,
    denoised,
    is_proof,
    over,
    times,
)
from cython.cimports.lpsolve_cli.presolve.stack import AnswerRef, RecordRef, bounds_for, dot
from cython.cimports.lpsolve_cli.presolve.workspace import Workspace

from lpsolve_cli.core.certificates import PrimalRay


def visit_queued(work: Workspace) -> None:
    while (column := work.next_column()) and work.spend(column.size):
        _visit(work, column)


@cython.cfunc
def _visit(work: Workspace, column: LineRef) -> cython.void:
    if column.bounds.lower == column.bounds.upper:
        work.begin("fixed columns")
        fix_column(work, column, column.bounds.lower)
        return
    if column.tightened:
        column.tightened = False
        for entry in column.entries[: column.size]:
            work.touch_row(work.rows + entry.index)

    # The column may move in a direction that neither the objective nor any row resists.
    may_fall: cython.bint = column.cost >= 0
    may_rise: cython.bint = column.cost <= 0
    for entry in column.entries[: column.size]:
        limits = times(work.rows[entry.index].bounds, entry.value)
        may_fall &= limits.lower == -INFINITY
        may_rise &= limits.upper == INFINITY
        if not (may_fall or may_rise):
            return
    work.begin("dual-fixed columns" if column.size else "empty columns")
    if may_fall and may_rise:
        fix_column(work, column, clip(0.0, column.bounds))
    else:
        push_column(work, column, 1.0 if may_rise else -1.0)


@cython.cfunc
def push_column(work: Workspace, column: LineRef, direction: cython.double) -> cython.void:
    """Send a column as far as it goes in a direction that no row resists."""
    end = column.bounds.upper if direction > 0 else column.bounds.lower
    if isfinite(end):
        fix_column(work, column, end)
    elif is_proof(fabs(column.cost), max(fabs(column.cost), column.shifted)):
        work.ray = PrimalRay, {column.number: direction}
    else:  # at no cost it can satisfy all its rows, whatever the other columns do
        work.begin("forcing columns")
        while column.size:
            row = work.rows + column.entries[0].index
            work.stack.push_with_entries(_undo_slack, row, column)
            work.remove_row(row)
        fix_column(work, column, clip(0.0, column.bounds))


@cython.cfunc
def fix_column(work: Workspace, column: LineRef, value: cython.double) -> cython.void:
    work.stack.push_with_entries(_undo_fix, column, column).pivot = value
    work.remove_column(column)
    if value:
        work.offset += column.cost * value
        for entry in column.entries[: column.size]:
            work.shift_row(work.rows + entry.index, -entry.value * value)


@cython.cfunc
@cython.exceptval(check=False)
def _undo_fix(column: RecordRef, answer: AnswerRef) -> cython.void:
    """Restore the value, which is in `pivot`, and price the column."""
    answer.x[column.line] = 0.0 if answer.is_ray else column.pivot
    answer.z[column.line] = (0.0 if answer.is_ray else column.cost) - dot(column, answer.y)


def absorb_slacks(work: Workspace) -> None:
    """A column with one entry and no cost only widens its row's bounds."""
    work.begin("slack columns")
    # Each slack records its whole row, so a row takes one at a time. Parallel columns merge them.
    widened: Bytes = np.zeros(work.row_count, dtype=np.uint8)
    for j in range(work.column_count):
        column = work.columns + j
        if not (column.alive and column.size == 1 and column.cost == 0):
            continue
        row = work.rows + column.entries[0].index
        if widened[row.number] or not work.spend(row.size):
            continue
        widened[row.number] = True
        reach = times(column.bounds, column.entries[0].value)
        work.stack.push_with_entries(_undo_slack, row, column)
        work.stack.push_with_entries(_undo_fix, column, column).pivot = clip(0.0, column.bounds)
        work.remove_column(column)
        row.bounds.lower = denoised(row.bounds.lower - reach.upper, fabs(reach.upper))
        row.bounds.upper = denoised(row.bounds.upper - reach.lower, fabs(reach.lower))
        for entry in row.entries[: row.size]:
            work.touch_column(work.columns + entry.index)


@cython.cfunc
@cython.exceptval(check=False)
def _undo_slack(row: RecordRef, answer: AnswerRef) -> cython.void:
    """Move the partner column, within its bounds, just far enough to satisfy the row."""
    rest, bounds = dot(row, answer.x), bounds_for(answer, row.bounds)
    needed = over(Interval(bounds.lower - rest, bounds.upper - rest), row.pivot)
    value = clip(answer.x[row.partner], needed)
    moves: cython.bint = value != answer.x[row.partner]
    if moves and answer.basic_row[row.line] and not answer.basic_column[row.partner]:
        answer.basic_column[row.partner], answer.basic_row[row.line] = True, False
    answer.x[row.partner] = clip(value, bounds_for(answer, row.partner_bounds))
