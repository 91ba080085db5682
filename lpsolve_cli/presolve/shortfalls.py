# cython: language_level=3
"""Rows that no values within the bounds can meet. A row with one entry counts as a bound."""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, floor, log10, pow, rint
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, ConstInts, Doubles, Ints
from cython.cimports.lpsolve_cli.presolve.lines import (
    Interval,
    clip,
    is_conflict,
    over,
    rounding,
    times,
)

from lpsolve_cli.core.model import Model

# People type fewer digits than these, and a program that does not round writes more.
FEWEST_DIGITS = cython.declare(cython.double, 11.0)
MOST_DIGITS = cython.declare(cython.double, 13.0)


class Shortfall(NamedTuple):
    """`is_conflict` if it is more than presolve would put down to rounding."""

    row: int
    amount: float
    is_conflict: bool


def shortfalls(model: Model) -> list[Shortfall]:
    """Rounding in the sums themselves is passed over, unless the row is a constant."""
    start: ConstInts = model.matrix.indptr
    row: ConstInts = model.matrix.indices
    value: ConstDoubles = model.matrix.data
    lower: ConstDoubles = model.column_lower
    upper: ConstDoubles = model.column_upper
    row_lower: ConstDoubles = model.row_lower
    row_upper: ConstDoubles = model.row_upper
    m = row_lower.shape[0]
    length: Ints = np.zeros(m, dtype=np.int32)
    for k in range(row.shape[0]):
        length[row[k]] += 1

    # For each row: its least activity and those terms' magnitudes, and likewise its greatest.
    sums: Doubles = np.zeros(4 * m)
    for j in range(lower.shape[0]):
        span = Interval(lower[j], upper[j])
        for k in range(start[j], start[j + 1]):
            if length[row[k]] == 1:
                implied = over(Interval(row_lower[row[k]], row_upper[row[k]]), value[k])
                span = Interval(clip(implied.lower, span), clip(implied.upper, span))
        for k in range(start[j], start[j + 1]):
            term = times(span, value[k])
            cell: cython.Py_ssize_t = 4 * cython.cast(cython.Py_ssize_t, row[k])
            sums[cell] += term.lower
            sums[cell + 1] += fabs(term.lower)
            sums[cell + 2] += term.upper
            sums[cell + 3] += fabs(term.upper)
        # A negative length marks a row that is no constant.
        if lower[j] < upper[j]:
            for k in range(start[j], start[j + 1]):
                length[row[k]] = -1

    found = []
    for i in range(m):
        amount, terms = sums[4 * i] - row_upper[i], sums[4 * i + 1] + fabs(row_upper[i])
        if not amount > 0:
            amount, terms = row_lower[i] - sums[4 * i + 2], sums[4 * i + 3] + fabs(row_lower[i])
        if (rounding(terms) if length[i] < 0 else 0.0) < amount < INFINITY:
            found.append(Shortfall(i, amount, is_conflict(amount, terms)))
    return found


def rounded_totals(model: Model) -> list[int]:
    """The equations whose totals are long decimals. None is, if one has all a double's digits."""
    lower: ConstDoubles = model.row_lower
    upper: ConstDoubles = model.row_upper
    found = []
    for i in range(lower.shape[0]):
        if lower[i] == upper[i] != 0 and _is_longer(lower[i], FEWEST_DIGITS - 1):
            if _is_longer(lower[i], MOST_DIGITS):
                return []
            found.append(i)
    return found


@cython.cfunc
@cython.exceptval(check=False)
def _is_longer(value: cython.double, digits: cython.double) -> cython.bint:
    shifted: cython.double = value * pow(10.0, digits - 1 - floor(log10(fabs(value))))
    return fabs(shifted - rint(shifted)) > 1e-15 * fabs(shifted)  # the shift itself rounds
