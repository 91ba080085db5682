"""Changes to a model whose effect on the answer is known."""

import numpy as np
import scipy.sparse as sparse

from lpsolve_cli import Model


def shuffled(model, seed=0):
    rng = np.random.default_rng(seed)
    rows, columns = rng.permutation(model.rows), rng.permutation(model.columns)
    return Model(
        model.matrix.to_scipy()[rows][:, columns],
        model.cost[columns],
        model.row_lower[rows],
        model.row_upper[rows],
        model.column_lower[columns],
        model.column_upper[columns],
        sense=model.sense,
        offset=model.offset,
    )


def rescaled(model, seed=0, decades=2):
    """Rows and columns in other units, up to `decades` powers of ten either way."""
    rng = np.random.default_rng(seed)
    rows, columns = (10 ** rng.uniform(-decades, decades, size) for size in model.matrix.shape)
    return model.replace(
        matrix=sparse.diags_array(rows) @ model.matrix.to_scipy() @ sparse.diags_array(columns),
        cost=model.cost * columns,
        row_lower=model.row_lower * rows,
        row_upper=model.row_upper * rows,
        column_lower=model.column_lower / columns,
        column_upper=model.column_upper / columns,
    )


def negated(model):
    """Every column and the objective with the opposite sign: the optimum changes sign too."""
    return model.replace(
        matrix=-model.matrix.to_scipy(),
        column_lower=-model.column_upper,
        column_upper=-model.column_lower,
        offset=-model.offset,
        sense="minimize" if model.sense == "maximize" else "maximize",
    )


def dual(model):
    """The dual of a minimisation, with the same optimum. Equations become free columns."""
    matrix = sparse.hstack([model.matrix.to_scipy().T, sparse.eye_array(model.columns)]).tocsc()
    lower = np.concatenate([model.row_lower, model.column_lower])
    upper = np.concatenate([model.row_upper, model.column_upper])
    below = np.flatnonzero(np.isfinite(lower))
    above = np.flatnonzero(np.isfinite(upper) & (lower < upper))
    return Model(
        sparse.hstack([matrix[:, below], -matrix[:, above]]),
        np.concatenate([lower[below], -upper[above]]),
        model.cost,
        model.cost,
        np.concatenate([np.where(lower == upper, -np.inf, 0)[below], np.zeros(len(above))]),
        sense="maximize",
        offset=model.offset,
    )


def cut_below(model, objective):
    """A minimisation with one more row, which demands at most that objective."""
    return model.replace(
        matrix=sparse.vstack([model.matrix.to_scipy(), sparse.csr_array(model.cost[np.newaxis])]),
        row_lower=np.append(model.row_lower, -np.inf),
        row_upper=np.append(model.row_upper, objective - model.offset),
        row_names=None,
    )


def capped(model, size):
    """With ±size in place of every infinite bound, as some modelling tools write."""
    return model.replace(
        row_lower=np.maximum(model.row_lower, -size),
        row_upper=np.minimum(model.row_upper, size),
        column_lower=np.maximum(model.column_lower, -size),
        column_upper=np.minimum(model.column_upper, size),
    )
