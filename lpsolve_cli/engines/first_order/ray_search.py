"""Finding a ray to the accuracy that the check asks for.

Without an optimum, one side soon runs off along a rough ray, but it never settles on an exact one.
So from then on the same method also works on a problem whose solution is such a ray.
"""

import numpy as np

from lpsolve_cli.core.certificates import DualRay, PrimalRay
from lpsolve_cli.core.sparse import Indices, SparseMatrix, Vector
from lpsolve_cli.engines.first_order.conditions import Conditions
from lpsolve_cli.engines.first_order.rounds import Rounds
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.forms.standard_form import StandardForm

# A ray's objective value over its residual bounds any solution's norm from below. Scaled solutions
# have entries near 1, so a bound of this much per entry is suspicious.
SUSPICIOUS = 10.0
PROOF = 1e6  # the check asks for at least this ratio


class RaySearch:
    def __init__(self, form: StandardForm, run: Run, conditions: Conditions) -> None:
        self._form, self._run, self._conditions = form, run, conditions
        self._kept = np.delete(np.arange(form.columns, dtype=np.int32), form.boxed_columns)
        self._searches: dict[type, Rounds] = {}
        self._active: Rounds | None = None

    def keep_pace(self, steps: int) -> int:
        """Take so many steps, while there is a suspicion. Returns how many were taken."""
        if not (self._active and steps):
            return 0
        self._active.take(steps)
        return steps

    def ray(self) -> DualRay | PrimalRay | None:
        """Renew the suspicion, and return a ray if one is worth checking."""
        form, conditions = self._form, self._conditions
        of_y, of_x = conditions.ray_strengths()
        kind = DualRay if of_y >= of_x else PrimalRay
        if max(of_y, of_x) < SUSPICIOUS * (form.rows + form.columns) ** 0.5:
            self._active = None
            return None
        if kind not in self._searches:
            problem = _least_infeasibility(form) if kind is DualRay else _descent(form, self._kept)
            self._searches[kind] = Rounds(problem, self._run)
            if max(of_y, of_x) > PROOF:
                point = conditions.point()
                return DualRay(point.y) if kind is DualRay else PrimalRay(point.x)
        self._active = self._searches[kind]
        found = self._active.conditions.point()
        if kind is DualRay:
            return DualRay(found.y)
        direction = np.zeros(form.columns)
        direction[self._kept] = found.x
        return PrimalRay(direction)


def _least_infeasibility(form: StandardForm) -> StandardForm:
    """Minimise t ≥ 0 with Ax = (1 − t)b. If t stays positive, the duals are a ray."""
    cost = np.append(np.zeros(form.columns), 1.0)
    return _unitless(form._replace(matrix=_with_column(form.matrix, form.b), c=cost))


def _descent(form: StandardForm, kept: Indices) -> StandardForm:
    """Find d with Ad = 0 and cᵀd = −1, over the columns that have no upper bound."""
    slacks = form.slack_columns - form.boxed
    return _unitless(
        form._replace(
            matrix=form.matrix.take_columns(kept).with_row(form.c[kept]),
            b=np.append(np.zeros(form.rows), -1.0),
            c=np.zeros(len(kept)),
            upper=np.zeros(0),
            slack_columns=np.append(np.where(slacks >= form.free, slacks, -1), -1),
        )
    )


def _with_column(matrix: SparseMatrix, column: Vector) -> SparseMatrix:
    rows = np.flatnonzero(column).astype(np.int32)
    return SparseMatrix(
        (matrix.shape[0], matrix.shape[1] + 1),
        np.append(matrix.indptr, np.int32(matrix.nnz + len(rows))),
        np.append(matrix.indices, rows),
        np.append(matrix.data, column[rows]),
    )


def _unitless(form: StandardForm) -> StandardForm:
    x_unit, y_unit = np.ones(form.columns), np.ones(form.rows)
    return form._replace(offset=0.0, x_unit=x_unit, y_unit=y_unit, objective_unit=1.0)
