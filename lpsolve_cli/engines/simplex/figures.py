# cython: language_level=3
"""The iteration table's figures for a basic solution."""

import cython
from cython.cimports.libc.math import INFINITY, fabs, sqrt
from cython.cimports.lpsolve_cli.core.views import ConstDoubles

from lpsolve_cli.engines.protocol import Figures
from lpsolve_cli.forms.logical_form import LogicalForm


def figures(form: LogicalForm, x: ConstDoubles, z: ConstDoubles) -> Figures:
    """A reduced cost adds to the dual objective if it leans on a bound, and else to DInfeas."""
    cost: ConstDoubles = form.cost
    lower: ConstDoubles = form.lower
    upper: ConstDoubles = form.upper
    x_unit: ConstDoubles = form.x_unit
    z_unit: ConstDoubles = form.z_unit
    structurals: cython.int = form.structurals
    objective: cython.double = form.offset
    dual_objective = objective
    violations = defects = right_sides = costs = 0.0
    for j in range(x.shape[0]):
        unit, bound = x_unit[j] * z_unit[j], lower[j] if z[j] > 0 else upper[j]
        objective += cost[j] * x[j] * unit
        if fabs(bound) < INFINITY:
            dual_objective += z[j] * bound * unit
        else:
            defects += (z[j] * z_unit[j]) ** 2
        violations += (max(lower[j] - x[j], x[j] - upper[j], 0.0) * x_unit[j]) ** 2
        costs += (cost[j] * z_unit[j]) ** 2
        if j >= structurals:
            right_sides += (max(_finite_size(lower[j]), _finite_size(upper[j])) * x_unit[j]) ** 2
    return Figures(
        objective,
        dual_objective,
        sqrt(violations) / (1 + sqrt(right_sides)),
        sqrt(defects) / (1 + sqrt(costs)),
        fabs(objective - dual_objective) / (1 + fabs(objective)),
    )


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _finite_size(bound: cython.double) -> cython.double:
    return fabs(bound) if fabs(bound) < INFINITY else 0.0
