"""The solution of a basis, to the last digit and in the model's own terms."""

from typing import NamedTuple

import numpy as np

from lpsolve_cli.evidence import Point
from lpsolve_cli.model import Model
from lpsolve_cli.result import Basis
from lpsolve_cli.sparse import Vector
from lpsolve_cli.vertex.crossover import nearer_bound
from lpsolve_cli.vertex.tableau import Tableau

REFINEMENTS = 2
ROUNDING = 4 * np.finfo(float).eps  # relative; what reading decimal data can move a result by
SPECK = 1e-15  # in scaled units, where typical values are 1 or more
STATUSES = np.array(["basic", "lower", "upper", "zero"], dtype=object)


class BasicSolution(NamedTuple):
    point: Point
    activity: Vector
    basis: Basis


def read_solution(model: Model, tableau: Tableau) -> BasicSolution:
    """Refine the tableau's values and reduced costs, in place, and unscale them."""
    form, x, z = tableau.form, tableau.values, tableau.reduced_costs
    tableau.solve_values(x, REFINEMENTS)
    bound = nearer_bound(x, form.lower, form.upper)
    on_bound = np.abs(x - bound) <= SPECK + ROUNDING * np.abs(bound)
    x[:] = np.where(on_bound, bound, tidy(x, form.x_unit))
    z[:] = tidy(tableau.solve_prices(form.cost, REFINEMENTS), form.z_unit)

    n = model.columns
    values, prices = x * form.x_unit + 0.0, model.sign * z * form.z_unit + 0.0
    statuses = _statuses(tableau)
    point = Point(values[:n], prices[n:], prices[:n])
    return BasicSolution(point, values[n:], Basis(statuses[:n], statuses[n:]))


def tidy(scaled: Vector, unit: "Vector | float", speck: float = SPECK) -> Vector:
    """Round to zero, or to a whole number of the model's, what differs from it only by rounding.

    In binary, 0.3 / 0.1 is 2.9999999999999996 however exactly it is computed.
    """
    whole = np.rint(scaled * unit) / unit
    return np.where(np.abs(scaled - whole) <= speck + ROUNDING * np.abs(whole), whole, scaled)


def _statuses(tableau: Tableau) -> list[str]:
    """A fixed variable is at the bound that its reduced cost leans on."""
    form, x = tableau.form, tableau.values
    at_lower, at_upper = x == form.lower, x == form.upper
    at_upper &= ~at_lower | (tableau.reduced_costs < 0)
    codes = np.where(at_upper, 2, np.where(at_lower, 1, 3))
    codes[tableau.positions >= 0] = 0
    return STATUSES[codes].tolist()
