"""Small seeded LPs with every kind of row and column. Whole numbers keep the verdicts clear-cut."""

import numpy as np

from lpsolve_cli import Model

KINDS = ("optimal", "degenerate", "infeasible", "unbounded", "arbitrary")


def random_lp(seed, kind="optimal", size=12):
    """A model built around a known optimum or ray; "arbitrary" leaves the verdict to chance."""
    rng = np.random.default_rng([seed, KINDS.index(kind)])
    rows, columns = rng.integers(1, size + 1, 2)
    density = rng.uniform(1.5 / size, 5 / size)
    matrix = rng.integers(-5, 6, (rows, columns)) * (rng.random((rows, columns)) < density)
    if kind == "degenerate":
        matrix = np.vstack([matrix, matrix[0] + matrix[-1], 2 * matrix[0]])
        matrix = np.hstack([matrix, -matrix[:, :1]])
    x = rng.integers(-4, 9, matrix.shape[1])
    priced = 0.3 if kind == "degenerate" else 0.9
    row_lower, row_upper, y = _bounds_around(rng, matrix @ x, priced)
    lower, upper, z = _bounds_around(rng, x, priced)
    cost = matrix.T @ y + z

    if kind == "infeasible":  # the sum of two rows cannot pass the sum of their upper bounds
        pair = rng.integers(0, rows, 2)
        row_upper[pair] = np.minimum(row_upper[pair], (matrix @ x)[pair] + 3)
        matrix = np.vstack([matrix, matrix[pair].sum(axis=0)])
        row_lower = np.append(row_lower, row_upper[pair].sum() + 1)
        row_upper = np.append(row_upper, np.inf)
    elif kind == "unbounded":  # lift every bound in the way of an improving direction
        ray = rng.integers(-1, 2, columns)
        ray[0] = 1
        cost[0] -= cost @ ray + 1
        for low, high, move in ((lower, upper, ray), (row_lower, row_upper, matrix @ ray)):
            low[move < 0], high[move > 0] = -np.inf, np.inf
    elif kind == "arbitrary":
        cost = rng.integers(-5, 6, columns)
        shift = rng.integers(-3, 4, rows) * (rng.random(rows) < 0.3)
        row_lower, row_upper = row_lower + shift, row_upper + shift

    model = Model(matrix, cost, row_lower, row_upper, lower, upper, offset=rng.integers(-9, 10))
    return model.replace(cost=-model.cost, sense="maximize") if rng.random() < 0.3 else model


def _bounds_around(rng, values, priced):
    """Bounds that hold `values`, and multipliers that are complementary to them."""
    gaps = [0, 0, 1, 4, np.inf, np.inf]
    below, above = rng.choice(gaps, len(values)), rng.choice(gaps, len(values))
    pushes = rng.integers(1, 5, (2, len(values))) * (rng.random((2, len(values))) < priced)
    return values - below, values + above, pushes[0] * (below == 0) - pushes[1] * (above == 0)
