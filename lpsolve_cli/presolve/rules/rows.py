# cython: language_level=3
"""Rules that look at one row: empty, redundant, forcing and singleton rows."""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.lpsolve_cli.presolve.lines import (
    Interval,
    LineRef,
    is_conflict,
    over,
    rounding,
    times,
)
from cython.cimports.lpsolve_cli.presolve.rules.columns import fix_column
from cython.cimports.lpsolve_cli.presolve.rules.rows import Activity, Extreme
from cython.cimports.lpsolve_cli.presolve.stack import AnswerRef, RecordRef
from cython.cimports.lpsolve_cli.presolve.workspace import Residual, Workspace

from lpsolve_cli.core.certificates import DualRay

# A sum of terms this large is too coarse to take one of them out of it again.
COARSE_SUM = cython.declare(cython.double, 1e10)


def visit_queued(work: Workspace) -> None:
    while (row := work.next_row()) and work.spend(row.size):
        _visit(work, row)


@cython.cfunc
def _visit(work: Workspace, row: LineRef) -> cython.void:
    activity = measure(work, row)
    least, most = activity.least, activity.most
    lower, upper = row.bounds.lower, row.bounds.upper
    if _presses(work, row, least, upper, -1.0) or _presses(work, row, most, lower, 1.0):
        return
    needs_lower: cython.bint = lower > -INFINITY and not _stays_within(row, least, lower, -1.0)
    needs_upper: cython.bint = upper < INFINITY and not _stays_within(row, most, upper, 1.0)
    if not (needs_lower or needs_upper):
        work.begin("redundant rows" if row.size else "empty rows")
        work.remove_row(row)
    elif row.size == 1:
        work.begin("singleton rows")
        entry = row.entries[0]
        tighten(work, row, work.columns + entry.index, over(row.bounds, entry.value))
        work.remove_row(row)
    elif not (needs_lower and needs_upper) and -INFINITY < lower < upper < INFINITY:
        row.bounds = Interval(lower, INFINITY) if needs_lower else Interval(-INFINITY, upper)
        measure(work, row)
        for entry in row.entries[: row.size]:
            work.touch_column(work.columns + entry.index)


@cython.cfunc
@cython.exceptval(check=False)
def measure(work: Workspace, row: LineRef) -> Activity:
    """The least and greatest activity within the column bounds. It renews the residuals."""
    least = most = Extreme(0.0, 0.0, 0)
    for entry in row.entries[: row.size]:
        term = times(work.columns[entry.index].bounds, entry.value)
        least = _including(least, term.lower)
        most = _including(most, term.upper)
    work.residuals[row.number].to_upper = _residual(least, row.bounds.upper - least.total)
    work.residuals[row.number].to_lower = _residual(most, most.total - row.bounds.lower)
    activity = cython.declare(Activity)
    activity.least = least
    activity.most = most
    return activity


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _including(extreme: Extreme, term: cython.double) -> Extreme:
    if fabs(term) == INFINITY:
        return Extreme(extreme.total, extreme.magnitude, extreme.open + 1)
    return Extreme(extreme.total + term, extreme.magnitude + fabs(term), extreme.open)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _residual(extreme: Extreme, size: cython.double) -> Residual:
    return Residual(size, extreme.open if size < INFINITY and extreme.magnitude < COARSE_SUM else 2)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _stays_within(
    row: LineRef, extreme: Extreme, bound: cython.double, side: cython.double
) -> cython.bint:
    excess = side * (extreme.total - bound)
    return not extreme.open and excess <= rounding(extreme.magnitude + row.shifted)


@cython.cfunc
@cython.inline
def _presses(
    work: Workspace, row: LineRef, extreme: Extreme, bound: cython.double, side: cython.double
) -> cython.bint:
    """Deal with a row that meets its lower (side 1) or upper (−1) bound only just, or never."""
    shortfall = side * (bound - extreme.total)
    if extreme.open or shortfall < -rounding(extreme.magnitude + row.shifted):
        return False
    magnitude = extreme.magnitude + row.shifted + fabs(bound)
    if is_conflict(shortfall, magnitude) or work.is_literal(shortfall, magnitude):
        work.ray = DualRay, {row.number: side}
        return True
    work.begin("forcing rows" if row.size else "empty rows")
    work.stack.push_with_entries(_undo_forcing, row, row).pivot = side
    work.remove_row(row)
    for entry in row.entries[: row.size]:
        column = work.columns + entry.index
        rises: cython.bint = side * entry.value > 0
        fix_column(work, column, column.bounds.upper if rises else column.bounds.lower)
    return True


@cython.cfunc
@cython.exceptval(check=False)
def _undo_forcing(row: RecordRef, answer: AnswerRef) -> cython.void:
    """The least multiplier, of the sign in `pivot`, that turns each reduced cost to its bound."""
    size, setter = 0.0, -1
    for entry in row.entries[: row.size]:
        needed = row.pivot * answer.z[entry.index] / entry.value
        if needed > size:
            size, setter = needed, entry.index
    if setter >= 0:
        _raise_multiplier(row, answer, row.pivot * size)
        answer.basic_column[setter], answer.basic_row[row.line] = True, False


@cython.cfunc
def tighten(work: Workspace, row: LineRef, column: LineRef, implied: Interval) -> cython.void:
    """Narrow a column's bounds to those that `row` implies, which must overlap them."""
    before = column.bounds
    after = Interval(max(before.lower, implied.lower), min(before.upper, implied.upper))
    if after.lower == before.lower and after.upper == before.upper:
        return
    work.stack.push_with_entries(_undo_tighten, row, column).bounds = after
    column.bounds, column.tightened = after, True
    work.touch_column(column)


@cython.cfunc
@cython.exceptval(check=False)
def _undo_tighten(row: RecordRef, answer: AnswerRef) -> cython.void:
    """A multiplier that leans on one of the new `bounds` moves to the row that implied it."""
    x, z, new, old = answer.x[row.partner], answer.z[row.partner], row.bounds, row.partner_bounds
    leans: cython.bint = z != 0 and (new.lower > old.lower if z > 0 else new.upper < old.upper)
    if leans:
        answer.z[row.partner] = 0.0
        _raise_multiplier(row, answer, z / row.pivot)
    if not answer.basic_column[row.partner] and (leans or old.lower < x < old.upper):
        # It is the row that stops the column: by its own bound, or by its other column's.
        answer.basic_column[row.partner], answer.basic_row[row.line] = True, False
        for entry in row.entries[: row.size]:
            answer.basic_column[entry.index] = False


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _raise_multiplier(row: RecordRef, answer: AnswerRef, amount: cython.double) -> cython.void:
    answer.y[row.line] += amount
    for entry in row.entries[: row.size]:
        answer.z[entry.index] -= entry.value * amount
