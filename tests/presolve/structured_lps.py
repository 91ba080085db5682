"""Seeded LPs made of what presolve looks for, in decimals that binary cannot hold exactly."""

import numpy as np

from lpsolve_cli import Model

VALUES = np.array([1, 1, 1, -1, -1, 2, -3, 0.1, 0.3, -0.7])
RATIOS = np.array([1, -1, 2, 0.1, -0.3])


def structured_lp(seed, size=24):
    """Feasible and bounded by construction, until a few bounds or costs are disturbed."""
    rng = np.random.default_rng(seed)
    matrix = _matrix(rng, *rng.integers(2, size + 1, 2))
    rows, columns = matrix.shape
    x = rng.choice([0, 0, 0.1, 0.2, 1, 3], columns)
    lower = rng.choice([0, 0, 0, 0, 0, -1, -np.inf], columns)
    upper = x + rng.choice([0, 1, 50, np.inf, np.inf, np.inf, np.inf], columns)
    activity = np.round(matrix @ x, 9)
    gaps = np.array([[0, 0], [0, 0], [0, np.inf], [np.inf, 0], [2, np.inf], [np.inf, 9], [1, 0]])
    below, above = gaps[rng.integers(0, len(gaps), rows)].T
    y = _multipliers(rng, below == 0, above == 0)
    cost = np.round(matrix.T @ y + _multipliers(rng, x == lower, x == upper), 9)
    if rng.random() < 0.3:
        activity += rng.integers(-2, 3, rows) * (rng.random(rows) < 0.15)
    if rng.random() < 0.4:
        cost -= rng.random(columns) < 0.2
    cost[(np.count_nonzero(matrix, axis=0) == 1) & (rng.random(columns) < 0.3)] = 0
    return Model(matrix, cost, activity - below, activity + above, lower, upper)


def _matrix(rng, rows, columns):
    matrix = np.zeros((rows, columns))
    for row in matrix:
        places = rng.integers(0, columns, rng.choice([2, 2, 3, 3, 4, 6, 9]))
        row[places] = rng.choice(VALUES, len(places))
    for _ in range(2):  # multiples of rows, near-multiples and singletons; then so for columns
        copies = matrix[rng.integers(0, len(matrix), rng.integers(0, 4))]
        copies *= rng.choice(RATIOS, (len(copies), 1))
        copies[rng.random(len(copies)) < 0.4, rng.integers(0, matrix.shape[1])] += 1
        singletons = np.eye(matrix.shape[1])[rng.integers(0, matrix.shape[1], rng.integers(0, 4))]
        singletons *= rng.choice(VALUES, (len(singletons), 1))
        matrix = rng.permutation(np.vstack([matrix, copies, singletons])).T
    return matrix


def _multipliers(rng, may_be_positive, may_be_negative):
    pushes = rng.choice([0, 0, 0.1, 1, 2], (2, len(may_be_positive)))
    return pushes[0] * may_be_positive - pushes[1] * may_be_negative
