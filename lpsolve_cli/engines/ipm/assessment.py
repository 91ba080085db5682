"""Measuring a point that need not be interior."""

import math
from typing import NamedTuple

import numpy as np

from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.engines.protocol import Figures, Run, Step
from lpsolve_cli.forms.standard_form import StandardForm
from lpsolve_cli.linalg.vectors import dot, largest, norm

# The check divides by the norms of the model as read. Presolve and the shifts of the standard form
# change those norms, so a point this close is put to the check even if the tolerance is tighter.
WORTH_CHECKING = 1e-9


class Assessment(NamedTuple):
    point: Point
    figures: Figures
    converged: bool

    def step(self, phase: str, primal: float | None = None, dual: float | None = None) -> Step:
        return Step(phase, self.figures, lambda: self.point, self.converged, None, primal, dual)


def assess(form: StandardForm, run: Run, x: Vector, y: Vector) -> Assessment:
    """Clip x to its bounds, price the columns with y, and measure what is left."""
    free, boxed, tol = form.free, form.boxed_columns, run.options.tolerance
    x = x.copy()
    np.maximum(x[free:], 0.0, out=x[free:])
    np.minimum(x[boxed], form.upper, out=x[boxed])
    z = form.c - form.matrix.rmatvec(y)
    primal = form.b - form.matrix.matvec(x)
    run.matvecs += 2

    at_lower, at_upper = np.maximum(z[free:], 0.0), np.maximum(-z[boxed], 0.0)
    dual = np.minimum(z, 0.0)
    dual[:free], dual[boxed] = z[:free], 0.0
    objective = form.objective_unit * dot(form.c, x) + form.offset
    dual_value = dot(form.b, y) - dot(form.upper, at_upper)
    dual_objective = form.objective_unit * dual_value + form.offset
    b_unit, c_unit = form.b_unit, form.c_unit
    b_size = math.hypot(norm(form.b * b_unit), norm(form.upper * form.x_unit[boxed]))
    figures = Figures(
        objective,
        dual_objective,
        norm(primal * b_unit) / (1 + b_size),
        norm(dual * c_unit) / (1 + norm(form.c * c_unit)),
        abs(objective - dual_objective) / (1 + abs(objective)),
    )
    # Residuals can cancel complementarity in the gap, so it is tested too.
    complementarity = dot(x[free:], at_lower) + dot(form.upper - x[boxed], at_upper)
    allowed = max(tol, WORTH_CHECKING)
    converged = (
        figures.error <= allowed
        and form.objective_unit * complementarity <= allowed * (1 + abs(objective))
        and largest(primal) <= tol * max(1.0, largest(x))
        and largest(dual) <= tol * max(1.0, largest(y))
    )
    return Assessment(Point(x, y.copy(), z), figures, converged)
