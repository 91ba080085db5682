# cython: language_level=3
"""Tests of the rays that prove a model infeasible or unbounded."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, frexp, ldexp
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, Doubles
from cython.cimports.lpsolve_cli.verify.sums import (
    Data,
    Norm,
    RowSums,
    Sum,
    Worst,
    floor,
    scale,
    stray,
    worth,
)

from lpsolve_cli.core.digits import has_rounded_numbers
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import as_vector
from lpsolve_cli.core.tolerances import (
    DATA_ROUNDING,
    DATA_ROUNDING_FLOOR,
    RAY_COMPONENTWISE_RESIDUAL,
    RAY_RESIDUAL,
)
from lpsolve_cli.verify.places import named

LEAST_MARGIN = 1e-13  # of its terms' summed magnitudes
MOST_SCALED_DEFECT = 1e-8  # of the largest scaled entry

# The componentwise tests.
MARGIN_ROUNDING = 1e-15  # of the terms: what computing the margin can leave
CLEARANCE = 10  # a ray that is off in its twelfth digit gains as much from that alone


@cython.final
@cython.cclass
class Ray:
    """What the tests need to know of a ray. Columns and rows are added alike."""

    gain: Sum
    floor: cython.double
    defects: Norm
    scaled_defect: Worst
    scaled_entry: Worst
    own_defect: Worst

    def __init__(self) -> None:
        self.gain, self.defects = Sum(), Norm()
        self.scaled_defect, self.scaled_entry, self.own_defect = Worst(), Worst(), Worst()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add(
        self,
        place: cython.Py_ssize_t,
        entry: cython.double,
        defect: cython.double,
        terms: cython.double,
        unit: cython.double,
    ) -> cython.void:
        self.defects.add(defect)
        self.own_defect.add(defect, terms, place)
        self.scaled_defect.add(defect, unit, place)
        self.scaled_entry.add(entry, unit, place)

    @property
    def margin(self) -> float:
        return self.gain.value()

    @property
    def residue(self) -> float:
        """The largest margin that is put down to rounding in the data."""
        return (
            DATA_ROUNDING * self.gain.terms + DATA_ROUNDING_FLOOR * self.floor
            if self.floor
            else 0.0
        )

    @property
    def is_slight(self) -> bool:
        """Whether it is a sound proof of a conflict, but of one that rounding could have made."""
        least = CLEARANCE * max(self.own_defect.ratio, MARGIN_ROUNDING) * self.gain.terms
        return (
            self.own_defect.ratio <= RAY_COMPONENTWISE_RESIDUAL
            and least < self.margin <= self.residue
        )

    def normwise_fault(self) -> str | None:
        """The first half of `fault`. A ray that passes is worth polishing, but is no proof yet."""
        margin, terms, defects = self.gain.value(), self.gain.terms, self.defects.value()
        if not terms + self.scaled_entry.ratio < INFINITY:
            return "the ray is not finite"
        if not margin > LEAST_MARGIN * terms:
            return f"the ray's margin {margin:.2e} is not above {LEAST_MARGIN:g} of its terms"
        if not defects <= RAY_RESIDUAL * margin:
            share = defects / margin
            return f"the ray's defects are {share:.2e} of its margin, over {RAY_RESIDUAL:g}"
        if (share := self.scaled_defect.ratio / self.scaled_entry.ratio) > MOST_SCALED_DEFECT:
            limit = MOST_SCALED_DEFECT
            return f"the ray's largest defect is {share:.2e} of its size, over {limit:g}"
        return None

    def fault(self, model: Model) -> str | None:
        if fault := self.normwise_fault():
            return fault
        margin, terms = self.gain.value(), self.gain.terms
        if (share := self.own_defect.ratio) > RAY_COMPONENTWISE_RESIDUAL:
            where, limit = named(model, self.own_defect.place), RAY_COMPONENTWISE_RESIDUAL
            return f"the ray's defect at {where} is {share:.2e} of its terms, over {limit:g}"
        if not margin > max(self.residue, CLEARANCE * share * terms):
            return f"the ray's margin {margin:.2e} is no more than rounding could leave"
        return None


def dual_ray_fault(model: Model, ray: Any) -> str | None:
    """Why the row multipliers do not prove the model infeasible, or None if they do."""
    return dual_ray(model, ray).fault(model)


def primal_ray_fault(model: Model, ray: Any) -> str | None:
    """Why the direction does not improve the objective without end, or None if it does."""
    return primal_ray(model, ray).fault(model)


def dual_ray(model: Model, multipliers: Any) -> Ray:
    data, ray = Data(model), Ray()
    y = _normalised(as_vector("the ray", multipliers, data.rows))
    rows = RowSums(data, np.zeros(data.columns))  # for their scales
    noise: cython.double = RAY_COMPONENTWISE_RESIDUAL
    with cython.nogil:
        for j in range(data.columns):
            column, lower, upper = data.column_times(j, y), data.lower[j], data.upper[j]
            z = -column.total
            ray.add(j, z, stray(z, lower, upper), column.terms, _column_scale(data, rows, j))
            # What would be forgiven as a defect must not earn a margin from a large bound.
            term = worth(z, lower, upper)
            ray.gain.add(min(term, 0.0) if fabs(z) < noise * column.terms else term)
        for i in range(data.rows):
            row, lower, upper = rows.line(i), data.row_lower[i], data.row_upper[i]
            ray.add(data.columns + i, y[i], stray(y[i], lower, upper), fabs(y[i]), 1 / scale(row))
            ray.gain.add(worth(y[i], lower, upper))
            ray.floor += fabs(y[i]) * floor(row)
    if 0 < ray.margin <= ray.residue and not has_rounded_numbers(model):
        ray.floor = 0.0  # there is no rounding to put the conflict down to
    return ray


def primal_ray(model: Model, direction: Any) -> Ray:
    data, ray = Data(model), Ray()
    d = _normalised(as_vector("the ray", direction, data.columns))
    rows = RowSums(data, d)
    with cython.nogil:
        for j in range(data.columns):
            defect = _blocked(d[j], data.lower[j], data.upper[j])
            ray.add(j, d[j], defect, fabs(d[j]), 1 / _column_scale(data, rows, j))
            ray.gain.add(-data.sign * data.cost[j] * d[j])
        for i in range(data.rows):
            row = rows.line(i)
            defect = _blocked(row.total, data.row_lower[i], data.row_upper[i])
            ray.add(data.columns + i, row.total, defect, row.terms, scale(row))
    return ray


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _blocked(move: cython.double, lower: cython.double, upper: cython.double) -> cython.double:
    """The move, if it heads for a finite bound."""
    return move if fabs(upper if move > 0 else lower) < INFINITY else 0.0


@cython.cfunc
def _normalised(ray: ConstDoubles) -> Doubles:
    """Scale by a power of two, which is exact, so that no term underflows or overflows."""
    scaled: Doubles = np.empty(ray.shape[0])
    exponent: cython.int = 0
    peak = 0.0
    with cython.nogil:
        for k in range(ray.shape[0]):
            peak = max(peak, fabs(ray[k]))
        frexp(peak, cython.address(exponent))
        for k in range(ray.shape[0]):
            scaled[k] = ldexp(ray[k], -exponent)
    return scaled


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _column_scale(data: Data, rows: RowSums, j: cython.Py_ssize_t) -> cython.double:
    """The column's largest entry once the rows' are 1."""
    peak = 0.0
    for k in range(data.start[j], data.start[j + 1]):
        peak = max(peak, fabs(data.value[k]) / rows.line(data.row[k]).largest)
    return peak if peak > 0 else 1.0
