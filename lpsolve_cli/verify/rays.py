"""Tests of the rays that prove a model infeasible or unbounded."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from lpsolve_cli.model import Model
from lpsolve_cli.sparse import Vector
from lpsolve_cli.verify.sums import over_columns, over_rows
from lpsolve_cli.verify.terms import as_vector, largest, lean, norm, or_one

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

LEAST_MARGIN = 1e-13  # of its terms' summed magnitudes
MOST_DEFECT = 1e-6  # of the margin
MOST_SCALED_DEFECT = 1e-8  # of the largest scaled entry


@np.errstate(all="ignore")
def dual_ray_fault(model: Model, ray: ArrayLike) -> str | None:
    """Why the row multipliers do not prove the model infeasible, or None if they do."""
    y = _normalised(as_vector("ray entries", ray, model.rows))
    z = -over_columns(model.matrix, y)[0]
    row_terms, stray_y = lean(y, model.row_lower, model.row_upper)
    column_terms, stray_z = lean(z, model.column_lower, model.column_upper)
    row_scale, column_scale = _scales(model)
    return _fault(
        margin_terms=np.concatenate([row_terms, column_terms]),
        defects=norm(stray_y, stray_z),
        scaled_defect=largest(stray_y * row_scale, stray_z / column_scale),
        scaled_entry=largest(y * row_scale, z / column_scale),
    )


@np.errstate(all="ignore")
def primal_ray_fault(model: Model, ray: ArrayLike) -> str | None:
    """Why the direction does not improve the objective without end, or None if it does."""
    d = _normalised(as_vector("ray entries", ray, model.columns))
    movement = over_rows(model.matrix, d)[0]
    blocked_rows = _toward_finite(movement, model.row_lower, model.row_upper)
    blocked_columns = _toward_finite(d, model.column_lower, model.column_upper)
    row_scale, column_scale = _scales(model)
    return _fault(
        margin_terms=-model.sign * model.cost * d,
        defects=norm(blocked_rows, blocked_columns),
        scaled_defect=largest(blocked_rows / row_scale, blocked_columns * column_scale),
        scaled_entry=largest(movement / row_scale, d * column_scale),
    )


def _fault(
    margin_terms: Vector, defects: float, scaled_defect: float, scaled_entry: float
) -> str | None:
    margin, magnitude = float(margin_terms.sum()), float(np.abs(margin_terms).sum())
    if not (math.isfinite(magnitude) and math.isfinite(scaled_entry)):
        return "the ray is not finite"
    if not margin > LEAST_MARGIN * magnitude:
        return f"the ray's margin {margin:.2e} is not above {LEAST_MARGIN:g} of its terms"
    if not defects <= MOST_DEFECT * margin:
        return f"the ray's defects are {defects / margin:.2e} of its margin, over {MOST_DEFECT:g}"
    if not scaled_defect <= MOST_SCALED_DEFECT * scaled_entry:
        share = scaled_defect / scaled_entry
        return f"the ray's largest defect is {share:.2e} of its size, over {MOST_SCALED_DEFECT:g}"
    return None


def _normalised(ray: Vector) -> Vector:
    """Scale by a power of two, which is exact, so that no term underflows or overflows."""
    return np.ldexp(ray, -math.frexp(largest(ray))[1])


def _scales(model: Model) -> tuple[Vector, Vector]:
    row_scale = or_one(over_rows(model.matrix, np.zeros(model.columns))[2])
    return row_scale, or_one(over_columns(model.matrix, 1 / row_scale)[2])


def _toward_finite(movement: Vector, lower: Vector, upper: Vector) -> Vector:
    return np.where(np.isfinite(np.where(movement > 0, upper, lower)), movement, 0.0)
