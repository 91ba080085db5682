"""The dual of a model with far more rows than columns, whose bases are that much smaller.

Each variable j of the model has a multiplier zⱼ, with z = c − [A −I]ᵀy. The dual maximises the sum
of each multiplier times the bound that it leans on. A boxed variable has two parts, one for each
sign. A variable is nonbasic in the model just where a part of its multiplier is basic in the dual.
"""

import numpy as np

from lpsolve_cli.core.certificates import AT_LOWER, AT_UPPER, BASIC, Statuses
from lpsolve_cli.core.sparse import SparseMatrix, Vector
from lpsolve_cli.forms.logical_form import LogicalForm

# Below these, the dual's extra columns cost what its smaller basis saves.
ROWS_PER_COLUMN, FEWEST_ROWS = 5, 3000


def is_tall(form: LogicalForm) -> bool:
    return form.matrix.shape[0] >= max(ROWS_PER_COLUMN * form.structurals, FEWEST_ROWS)


class Dualised:
    """`form` has a row for each of the model's columns, with its logical fixed at the cost."""

    def __init__(self, primal: LogicalForm) -> None:
        self._primal, n = primal, primal.structurals
        lower, upper = primal.lower, primal.upper
        at_lower = np.flatnonzero(lower > -np.inf)
        at_upper = np.flatnonzero((upper < np.inf) & (lower < upper))
        self._owner = owner = np.concatenate([at_lower, at_upper])
        self._is_upper = is_upper = np.arange(len(owner)) >= len(at_lower)

        parts = multipliers_matrix(primal).take_columns(np.append(owner, np.arange(n)))
        parts.data[len(parts.data) - n :] = -1.0
        cost = np.append(-np.where(is_upper, upper[owner], lower[owner]), np.zeros(n))
        least = np.where(is_upper | (lower == upper)[owner], -np.inf, 0.0)
        most = np.where(is_upper, 0.0, np.inf)
        bounds = (np.append(side, primal.cost[:n]) for side in (least, most))
        ones = np.ones(len(cost))
        self.form = LogicalForm(parts, cost, next(bounds), next(bounds), ones, ones)

    def solution(self, values: Vector, prices: Vector) -> tuple[Vector, Vector]:
        """The model's values and reduced costs, from the dual's."""
        primal, parts = self._primal, len(self._owner)
        x = np.append(-prices[parts:], np.zeros(primal.matrix.shape[0]))
        x[primal.structurals :] = primal.matrix.matvec(x)
        z = np.bincount(self._owner, values[:parts], len(x)).astype(float)
        z[: primal.structurals] += primal.cost[: primal.structurals] - values[parts:]
        return x, z

    def statuses(self, of_dual: Statuses) -> Statuses:
        parts = len(self._owner)
        statuses = np.full(len(self._primal.cost), BASIC, dtype=np.int8)
        statuses[np.flatnonzero(of_dual[parts:] == BASIC)] = AT_LOWER  # for want of a better part
        basic = of_dual[:parts] == BASIC
        statuses[self._owner[basic]] = np.where(self._is_upper[basic], AT_UPPER, AT_LOWER)
        return statuses


def multipliers_matrix(form: LogicalForm) -> SparseMatrix:
    """[I Aᵀ], which takes the multipliers of the columns and of the rows to the columns' costs."""
    n = form.structurals
    rows = form.matrix.take_columns(np.arange(n)).transpose()
    each_column = np.arange(n, dtype=np.int32)
    return SparseMatrix(
        (n, form.matrix.shape[1]),
        np.concatenate([each_column, rows.indptr + np.int32(n)]),
        np.concatenate([each_column, rows.indices]),
        np.concatenate([np.ones(n), rows.data]),
    )
