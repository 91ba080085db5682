"""Sifting, for a model with far more columns than rows (Bixby, Gregory, Lustig, Marsten, Shanno).

The simplex method runs on a working set of columns, with the others at zero. Its duals then price
them all, and the most attractive make the next set. If a set is infeasible, the columns that would
break its proof come in. What it finds is only a start: the whole model has the last word.
"""

from collections.abc import Generator
from functools import partial

import numpy as np

from lpsolve_cli.core.certificates import AT_LOWER, AT_UPPER, DualRay, PrimalRay, Statuses
from lpsolve_cli.core.sparse import Indices, Vector
from lpsolve_cli.engines.protocol import Step
from lpsolve_cli.engines.simplex.simplex import GIVEN_SINGULAR, LOOSE, Simplex
from lpsolve_cli.engines.simplex.solution import read_statuses
from lpsolve_cli.engines.simplex.steps import Stepper, View, as_it_is
from lpsolve_cli.forms.logical_form import LogicalForm

COLUMNS_PER_ROW, FEWEST_COLUMNS = 2, 1000  # in a working set
# Sifting takes several times the pivots, so each must be that much cheaper.
WIDE_PER_ROW, WIDE = 10, 10_000
MOST_ROUNDS = 100  # ten to thirty are usual
ROUND_PER_NONZERO, ROUND_PER_COLUMN = 1.5, 25  # nanoseconds, roughly, to price and choose


def is_wide(form: LogicalForm) -> bool:
    """Whether enough columns are likely to stay at zero, a bound that no flip takes them from."""
    least = max(WIDE_PER_ROW * form.matrix.shape[0], WIDE)
    if form.structurals < least:
        return False
    stays = (_leaving_zero(form) != 0) & (np.isinf(form.upper - form.lower) | (form.cost >= 0))
    return int(stays.sum()) >= least


def sift(
    form: LogicalForm, cold: str, stepper: Stepper, view: View = as_it_is
) -> Generator[Step, None, Statuses]:
    """Returns a basis that is optimal, or as near as a ray or the limit on rounds let it come."""
    size, n, sign = _set_size(form), form.structurals, _leaving_zero(form)
    lengths = np.sqrt(np.maximum(form.matrix.column_lengths(), 1))
    x, weights, basis = np.zeros(len(sign)), np.ones(len(sign)), np.arange(n, len(sign))
    chosen = _first_set(form, sign, size)
    for rounds in range(MOST_ROUNDS):
        kept = (sign == 0) | (x != 0)
        kept[chosen] = kept[basis] = True
        working = np.flatnonzero(kept).astype(np.int32)
        tableau = stepper.new_tableau(_restricted(form, working))
        tableau.values[:], tableau.edge_weights[:] = x[working], weights[working]
        tableau.set_basis(np.searchsorted(working, basis).astype(np.int32), GIVEN_SINGULAR)

        whole = partial(_whole, form, working)
        simplex, first = Simplex(tableau), None if rounds else cold
        ray = yield from stepper.explore(simplex, first, partial(_seen, view, whole))
        x, z = whole(tableau.values, tableau.reduced_costs)
        stepper.spend(ROUND_PER_NONZERO * form.matrix.nnz + ROUND_PER_COLUMN * n)
        weights[working], basis = tableau.edge_weights, working[np.asarray(tableau.factors.basis)]

        merit = sign * z / lengths
        wanted = merit < -LOOSE
        if isinstance(ray, DualRay):
            breaks = sign * form.matrix.rmatvec(ray.y)
            wanted = breaks > LOOSE
        if isinstance(ray, PrimalRay) or not (wanted & ~kept).any():
            break
        chosen = _least(merit, size)
        if isinstance(ray, DualRay):
            ratios = np.where(wanted, sign * z / breaks, np.inf)
            chosen = np.concatenate([working, chosen, _least(ratios, min(size // 3, wanted.sum()))])
    statuses = np.where(sign < 0, AT_UPPER, AT_LOWER).astype(np.int8)
    statuses[working] = read_statuses(tableau)
    return statuses


def _set_size(form: LogicalForm) -> int:
    return max(COLUMNS_PER_ROW * form.matrix.shape[0], FEWEST_COLUMNS)


def _leaving_zero(form: LogicalForm) -> Vector:
    """The way that each column can leave a bound at zero; 0 if it must stay in the set."""
    sign = (form.lower == 0).astype(float) - (form.upper == 0)
    sign[form.structurals :] = 0.0
    return sign


def _first_set(form: LogicalForm, sign: Vector, size: int) -> Indices:
    """For each row the column that is cheapest for its length, and an even sample of the rest."""
    matrix, n = form.matrix, form.structurals
    price = (sign * form.cost / np.maximum(matrix.column_lengths(), 1))[:n]
    prices = np.repeat(price, matrix.column_lengths()[:n])
    rows = matrix.indices[: len(prices)]
    least = np.full(matrix.shape[0], np.inf)
    np.minimum.at(least, rows, prices)
    entries = np.flatnonzero(prices == least[rows])
    cheapest = np.zeros(matrix.shape[0], dtype=np.int32)
    cheapest[rows[entries]] = np.searchsorted(matrix.indptr, entries, side="right") - 1
    sample = np.arange(0, n, 2 * n // size, dtype=np.int32)
    return np.concatenate([cheapest, sample])


def _least(merit: Vector, count: int) -> Indices:
    return np.argpartition(merit, count)[:count].astype(np.int32)


def _restricted(form: LogicalForm, working: Indices) -> LogicalForm:
    cost, lower, upper, x_unit, z_unit = (vector[working] for vector in form[1:6])
    return LogicalForm(form.matrix.take_columns(working), cost, lower, upper, x_unit, z_unit)


def _whole(form: LogicalForm, working: Indices, x: Vector, z: Vector) -> tuple[Vector, Vector]:
    """The values and reduced costs of all the variables, from those of the working set."""
    values = np.zeros(len(form.cost))
    values[working] = x
    return values, form.cost - form.matrix.rmatvec(z[len(z) - form.matrix.shape[0] :])


def _seen(view: View, whole: View, x: Vector, z: Vector) -> tuple[Vector, Vector]:
    return view(*whole(x, z))
