"""PInfeas, DInfeas, Compl and the worst violation of a point."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lpsolve_cli.model import Model
from lpsolve_cli.sparse import Vector
from lpsolve_cli.verify.sums import over_columns, over_rows
from lpsolve_cli.verify.terms import as_vector, largest, lean, norm, or_one

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

VIOLATION_FLOOR = 1e-6


class Measures(NamedTuple):
    objective: float
    dual_objective: float
    pinfeas: float
    dinfeas: float
    compl: float
    worst_violation: float
    activity: Vector

    def faults(self, tol: float) -> list[str]:
        """Why the point is not optimal at `tol`; empty if it is."""
        return [
            f"{label} {value:.2e} exceeds {allowed:g}"
            for label, value, allowed in self._tests(tol)
            if not value <= allowed
        ]

    def holds(self, tol: float) -> bool:
        return not self.faults(tol)

    def excess(self, tol: float) -> float:
        """The factor by which the worst measure misses its limit. It ranks points."""
        return max(value / allowed for _, value, allowed in self._tests(tol))

    def _tests(self, tol: float) -> list[tuple[str, float, float]]:
        return [
            ("PInfeas", self.pinfeas, tol),
            ("DInfeas", self.dinfeas, tol),
            ("Compl", self.compl, tol),
            ("the worst violation", self.worst_violation, max(VIOLATION_FLOOR, 100 * tol)),
        ]


@np.errstate(all="ignore")
def measure(model: Model, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Measures:
    """Measure values x, row duals y and reduced costs z, all in the model's own sense."""
    x = as_vector("values", x, model.columns)
    y = as_vector("row duals", y, model.rows)
    z = as_vector("reduced costs", z, model.columns)
    activity, pinfeas, worst_primal = _primal_side(model, x)
    dual_objective, dinfeas, worst_dual = _dual_side(model, y, z)
    objective = model.offset + float((model.cost * x).sum())
    gap = abs(objective - dual_objective) / (1 + abs(objective))
    compl = math.inf if math.isnan(gap) else gap
    worst = max(worst_primal, worst_dual)
    return Measures(objective, dual_objective, pinfeas, dinfeas, compl, worst, activity)


@np.errstate(all="ignore")
def feasibility_fault(model: Model, x: ArrayLike) -> str | None:
    """Why x cannot be the feasible point of an `unbounded` verdict, or None if it can."""
    _, _, worst = _primal_side(model, as_vector("values", x, model.columns))
    if worst <= VIOLATION_FLOOR:
        return None
    return f"the point is not feasible: its worst violation {worst:.2e} exceeds {VIOLATION_FLOOR:g}"


def crossed_bounds(model: Model) -> str | None:
    """Name a row or column whose bounds admit no value, if there is one."""
    for kind, names, lower, upper in (
        ("column", model.column_names, model.column_lower, model.column_upper),
        ("row", model.row_names, model.row_lower, model.row_upper),
    ):
        crossed = (lower > upper) | (lower == np.inf) | (upper == -np.inf)
        if crossed.any():
            k = int(crossed.argmax())
            return (
                f"no value of {kind} {names[k]} lies between its lower bound {float(lower[k])} "
                f"and its upper bound {float(upper[k])}"
            )
    return None


def _primal_side(model: Model, x: Vector) -> tuple[Vector, float, float]:
    activity, terms, row_scale = over_rows(model.matrix, x)
    rows = _outside(activity, model.row_lower, model.row_upper)
    bounds = _outside(x, model.column_lower, model.column_upper)
    size = norm(
        _larger_finite(model.row_lower, model.row_upper),
        _larger_finite(model.column_lower, model.column_upper),
    )
    worst = largest(rows / (np.minimum(or_one(row_scale), 1.0) + terms), bounds / (1 + np.abs(x)))
    return activity, norm(rows, bounds) / (1 + size), worst


def _dual_side(model: Model, y: Vector, z: Vector) -> tuple[float, float, float]:
    row_terms, stray_y = lean(model.sign * y, model.row_lower, model.row_upper)
    column_terms, stray_z = lean(model.sign * z, model.column_lower, model.column_upper)
    dual_objective = model.offset + model.sign * float(row_terms.sum() + column_terms.sum())

    priced, terms, _ = over_columns(model.matrix, y)
    residual = model.cost - priced - z
    dinfeas = norm(residual, stray_y, stray_z) / (1 + norm(model.cost))

    stray_terms = over_columns(model.matrix, stray_y)[1] if stray_y.any() else 0.0
    column_scale = np.minimum(or_one(over_columns(model.matrix, np.ones(model.rows))[2]), 1.0)
    errors = np.abs(residual) + np.abs(stray_z) + stray_terms
    return dual_objective, dinfeas, largest(errors / (column_scale + np.abs(model.cost) + terms))


def _outside(values: Vector, lower: Vector, upper: Vector) -> Vector:
    return np.maximum(np.maximum(lower - values, values - upper), 0.0)


def _larger_finite(lower: Vector, upper: Vector) -> Vector:
    sizes = np.abs([lower, upper])
    sizes[sizes == np.inf] = 0.0
    return np.maximum(sizes[0], sizes[1])
