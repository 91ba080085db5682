# cython: language_level=3
"""The errors of a point: one pass for its values, and one for its multipliers.

A place is a column's number, or a row's after all the columns.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs, isfinite
from cython.cimports.lpsolve_cli.core.views import ConstDoubles
from cython.cimports.lpsolve_cli.verify.sums import (
    Data,
    Norm,
    RowSums,
    Sum,
    Worst,
    floor,
    stray,
    worth,
)

from lpsolve_cli.core import tolerances

# What one row, bound or column may be off by: a share of its largest entry, and one of its terms.
ABSOLUTE = cython.declare(cython.double, 1e-6)
PRIMAL_SHARE = cython.declare(cython.double, tolerances.DATA_ROUNDING)
DUAL_SHARE = cython.declare(cython.double, 1e-12)
SUM_ROUNDING = cython.declare(cython.double, tolerances.SUM_ROUNDING)


@cython.final
@cython.cclass
class Side:
    """`infeasibility` is PInfeas or DInfeas. `misfit` is the largest ratio of an error to its own
    limit, and `place` is where. `doubt` sums the errors, each times what it costs in the objective.
    Only the primal side has an `activity`."""

    doubt = cython.declare(cython.double, visibility="readonly")
    activity = cython.declare(object, visibility="readonly")
    _objective: Sum
    _errors: Norm
    _data: Norm  # of the bounds, or of the costs
    _worst: Worst
    _misfit: Worst

    def __init__(self, offset: cython.double) -> None:
        self._objective, self._errors, self._data = Sum(), Norm(), Norm()
        self._worst, self._misfit = Worst(), Worst()
        self._objective.add(offset)

    @property
    def objective(self) -> float:
        return self._objective.value()

    @property
    def infeasibility(self) -> float:
        return self._errors.value() / (1 + self._data.value())

    @property
    def worst_violation(self) -> float:
        return self._worst.ratio

    @property
    def misfit(self) -> float:
        return self._misfit.ratio

    @property
    def place(self) -> int:
        return self._misfit.place

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def hold_to_bounds(
        self,
        place: cython.Py_ssize_t,
        value: cython.double,
        lower: cython.double,
        upper: cython.double,
        price: cython.double,
        terms: cython.double,
        unit: cython.double,
    ) -> cython.void:
        self._data.add(max(_finite_size(lower), _finite_size(upper)))
        if lower <= value <= upper and terms < INFINITY:
            return
        bound = lower if lower - value > value - upper else upper
        violation, size = fabs(value - bound), fabs(bound) + terms
        if not violation < SUM_ROUNDING * size:
            self._errors.add(violation)
            self.doubt += violation * fabs(price)
        self._worst.add(violation, unit + terms, place)
        self._misfit.add(violation, ABSOLUTE * unit + PRIMAL_SHARE * size, place)


def primal_side(data: Data, x: ConstDoubles, y: ConstDoubles, z: ConstDoubles) -> Side:
    """The norm and the doubt leave out a violation below SUM_ROUNDING of its own terms."""
    rows, side, n = RowSums(data, x), Side(data.offset), data.columns
    with cython.nogil:
        for j in range(n):
            side._objective.add(data.cost[j] * x[j])
            lower, upper = data.lower[j], data.upper[j]
            side.hold_to_bounds(j, x[j], lower, upper, z[j], fabs(x[j]), 1.0)
        for i in range(data.rows):
            row, lower, upper = rows.line(i), data.row_lower[i], data.row_upper[i]
            side.hold_to_bounds(n + i, row.total, lower, upper, y[i], row.terms, floor(row))
    side.activity = rows.totals
    return side


def dual_side(data: Data, x: ConstDoubles, y: ConstDoubles, z: ConstDoubles) -> Side:
    """The norm and the doubt leave out a residual below SUM_ROUNDING of its own terms."""
    side, sign = Side(data.offset), data.sign
    with cython.nogil:
        for i in range(data.rows):
            side._objective.add(sign * worth(sign * y[i], data.row_lower[i], data.row_upper[i]))
            side._errors.add(stray(sign * y[i], data.row_lower[i], data.row_upper[i]))
        has_strays: cython.bint = side._errors.value() > 0

        for j in range(data.columns):
            column, cost = data.column_times(j, y), data.cost[j]
            side._objective.add(sign * worth(sign * z[j], data.lower[j], data.upper[j]))
            side._data.add(cost)
            residual, terms = cost - column.total - z[j], fabs(cost) + column.terms
            stray_z = stray(sign * z[j], data.lower[j], data.upper[j])
            for error in (residual, stray_z):
                if not fabs(error) < SUM_ROUNDING * terms:
                    side._errors.add(error)
                    side.doubt += fabs(error * x[j])
            defect = fabs(residual) + fabs(stray_z)
            if has_strays:
                defect += _stray_terms(data, j, y)
            side._worst.add(defect, floor(column) + terms, j)
            side._misfit.add(defect, ABSOLUTE * floor(column) + DUAL_SHARE * terms, j)
    return side


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _stray_terms(data: Data, j: cython.Py_ssize_t, y: ConstDoubles) -> cython.double:
    terms = 0.0
    for k in range(data.start[j], data.start[j + 1]):
        i = data.row[k]
        terms += fabs(data.value[k] * stray(data.sign * y[i], data.row_lower[i], data.row_upper[i]))
    return terms


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _finite_size(bound: cython.double) -> cython.double:
    return fabs(bound) if isfinite(bound) else 0.0
