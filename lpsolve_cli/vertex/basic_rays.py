"""An extreme ray of the Farkas cone, from a basis of the model itself.

The cone's own basis has a row for each column of the model, and a dense row of the model is a dense
column of that basis, which makes factoring it quadratic. The model's basis has no such column.
"""

import numpy as np

from lpsolve_cli.core.certificates import DualRay
from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.core.tolerances import SUM_ROUNDING
from lpsolve_cli.engines.simplex.rays import REFINEMENTS
from lpsolve_cli.engines.simplex.refinement import solve_values
from lpsolve_cli.engines.simplex.simplex import TOLERANCES, Simplex, Stalled
from lpsolve_cli.engines.simplex.tableau import Tableau
from lpsolve_cli.forms.logical_form import LogicalForm

DENSE_ROW = 4000  # entries; with fewer, factoring the cone's basis takes milliseconds
ENTRIES_PER_ROW = 30  # among more rows, the pivots from cold cost more than that factoring


def has_dense_row(model: Model) -> bool:
    longest = np.bincount(model.matrix.indices).max(initial=0)
    return bool(longest > max(DENSE_ROW, ENTRIES_PER_ROW * model.rows))


class BasicRay:
    """`ray` has an entry for each variable of the form. Raises Stalled if there is none.

    It is the row of the tableau whose basic variable no move of the others can bring within bounds.
    """

    def __init__(self, form: LogicalForm, limits: Limits) -> None:
        self._tableau = tableau = Tableau(form._replace(cost=np.zeros_like(form.cost)), limits)
        simplex = Simplex(tableau)
        simplex.start_from(None)
        for event in simplex.optimise(TOLERANCES[0], cold="dual"):
            limits.check()
            if isinstance(event, DualRay):
                break
        else:
            raise Stalled("there is no ray")
        self.ray = -form.matrix.rmatvec(event.y)
        terms = form.matrix._replace(data=np.abs(form.matrix.data)).rmatvec(np.abs(event.y))
        basic = tableau.positions >= 0
        self._stuck = int(np.where(basic, np.abs(self.ray), 0.0).argmax())
        basic[self._stuck] = False
        self.ray[basic | (np.abs(self.ray) <= SUM_ROUNDING * terms)] = 0.0

        # Every other member stands at the bound for which its multiplier has the sign.
        self._bounds = np.where(self.ray > 0, form.lower, form.upper)
        self._values = np.where(self.ray != 0, self._bounds, tableau.values)
        solve_values(tableau, self._values, REFINEMENTS)

    def separator(self, entry: int) -> Vector:
        """Values of the columns that meet the bound of every member but this one."""
        x, stuck = self._values.copy(), self._stuck
        if entry != stuck:
            x[entry] -= (self._bounds[stuck] - x[stuck]) * self.ray[stuck] / self.ray[entry]
            solve_values(self._tableau, x, REFINEMENTS)
        return x[: self._tableau.form.structurals]
