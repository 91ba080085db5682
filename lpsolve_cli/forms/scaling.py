"""Equilibration of a standard form. `StandardForm.unscale` is the inverse."""

from collections.abc import Callable

import numpy as np

from lpsolve_cli.core.certificates import Undo
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.forms.scaling_kernels import Equilibrator
from lpsolve_cli.forms.standard_form import StandardForm, standardise

GEOMETRIC_PASSES, MAX_NORM_PASSES = 6, 10  # at most; few matrices still move after so many
# A wider range within a row that no units remove means that the small entries are negligible.
# Geometric passes would chase them, and magnify some rows without reason.
WIDEST_ROW = 1e5
SETTLED = 1.2  # factors are rounded to powers of two, so smaller moves are not worth a pass


def scaled_standard_form(
    model: Model, geometric: bool = True, keep_zeros: bool = False
) -> tuple[StandardForm, Undo]:
    """Without `geometric`, it is equilibrated by its largest entries alone."""
    unscaled, unshift = standardise(model, keep_zeros)
    form = equilibrate(unscaled, geometric)
    return form, lambda certificate: unshift(form.unscale(certificate))


def equilibrate(form: StandardForm, geometric: bool = True) -> StandardForm:
    """Bring A, b and c near 1 by powers of two, which are exact. Slack entries stay ±1."""
    slack_rows = np.flatnonzero(form.slack_columns >= 0)
    slacks = form.slack_columns[slack_rows]
    is_slack = np.zeros(form.columns, dtype=np.uint8)
    is_slack[slacks] = 1
    row_factor, column_factor = np.ones(form.rows), np.ones(form.columns)
    equilibrator = Equilibrator(form.matrix, is_slack, row_factor, column_factor)
    if geometric:
        repeat(equilibrator.geometric_pass, GEOMETRIC_PASSES)
        if equilibrator.widest_row() > WIDEST_ROW:
            row_factor[:] = column_factor[:] = 1.0
    repeat(equilibrator.max_norm_pass, MAX_NORM_PASSES)
    row_factor[:] = power_of_two(row_factor)
    column_factor[:] = power_of_two(column_factor)
    column_factor[slacks] = 1 / row_factor[slack_rows]
    data = np.empty(form.matrix.nnz)
    equilibrator.apply(data)

    b, c = form.b * row_factor, form.c * column_factor
    upper = form.upper / column_factor[form.boxed_columns]
    b_size, c_size = _size(b) or _size(upper) or 1.0, _size(c) or 1.0
    return form._replace(
        matrix=form.matrix._replace(data=data),
        b=b / b_size,
        c=c / c_size,
        upper=upper / b_size,
        x_unit=form.x_unit * column_factor * b_size,
        y_unit=form.y_unit * row_factor * c_size,
        objective_unit=form.objective_unit * b_size * c_size,
    )


def repeat(sweep: Callable[[], float], most: int) -> None:
    for _ in range(most):
        if sweep() < SETTLED:
            break


def power_of_two(values: Vector) -> Vector:
    return np.exp2(np.rint(np.log2(values)))


def _size(values: Vector) -> float:
    peak = np.abs(values).max(initial=0.0)
    return float(power_of_two(peak)) if peak > 1e-100 else 0.0
