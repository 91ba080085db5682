# cython: language_level=3
"""Bounds that admit no value, which prove a model infeasible without a ray."""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.lpsolve_cli.core.views import Doubles
from cython.cimports.lpsolve_cli.verify.sums import Data

from lpsolve_cli.core.digits import uncertainties
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.tolerances import DATA_ROUNDING, DATA_ROUNDING_FLOOR
from lpsolve_cli.verify.places import named


class Crossing(NamedTuple):
    """The column or row at `place` must be at least `lower`, and at most `upper`, which is less."""

    place: int
    lower: float
    upper: float
    unit: float  # the f of the definitions

    @property
    def is_residue(self) -> bool:
        """Whether rounding in the data could have done it."""
        lower, upper = self.lower, self.upper
        limit = DATA_ROUNDING * (abs(lower) + abs(upper)) + DATA_ROUNDING_FLOOR * self.unit
        is_rounded = uncertainties(np.array([lower, upper]), "rounding").any()
        return bool(is_rounded) and lower - upper <= limit < INFINITY


def crossed_bounds(model: Model, forgiving: bool = False) -> str | None:
    """Name a row or column whose bounds admit no value, if there is one.

    `forgiving` passes over bounds that cross only by rounding.
    """
    for crossing in crossings(model):
        if not (forgiving and crossing.is_residue):
            return describe(model, crossing)
    return None


def describe(model: Model, crossing: Crossing) -> str:
    return (
        f"no value of {named(model, crossing.place)} lies between its lower bound "
        f"{crossing.lower} and its upper bound {crossing.upper}"
    )


def crossings(model: Model) -> list[Crossing]:
    data, found = Data(model), []
    for j in range(data.columns):
        if _cross(data.lower[j], data.upper[j]):
            found.append(Crossing(j, data.lower[j], data.upper[j], 1.0))
    units = None
    for i in range(data.rows):
        if _cross(data.row_lower[i], data.row_upper[i]):
            units = _row_units(data) if units is None else units
            found.append(Crossing(data.columns + i, data.row_lower[i], data.row_upper[i], units[i]))
    return found


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _cross(lower: cython.double, upper: cython.double) -> cython.bint:
    return lower > upper or lower == INFINITY or upper == -INFINITY


def _row_units(data: Data) -> list[float]:
    largest: Doubles = np.zeros(data.rows)
    for k in range(data.value.shape[0]):
        largest[data.row[k]] = max(largest[data.row[k]], fabs(data.value[k]))
    return [min(largest[i], 1.0) or 1.0 for i in range(data.rows)]
