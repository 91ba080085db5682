"""The generated family of section 4.1 of Gonzalez-Lima, Wei and Wolkowicz."""

import numpy as np
from scipy.sparse import coo_array, hstack, identity

from lpsolve_cli import Model

PER_ROW = 3
DENSE_COLUMNS = 2


def well_conditioned(rows: int, columns: int, seed: int = 0) -> tuple[Model, float]:
    """Minimise cᵀx subject to (I E) x = b and x ≥ 0, with its optimal value.

    E is random, with two dense columns. Half of the optimal basis comes from I and half from E,
    where a strong diagonal keeps it well conditioned. The optimum is unique and not degenerate.
    """
    rng = np.random.default_rng(seed)
    sparse_columns, half = columns - rows - DENSE_COLUMNS, rows // 2
    row_order, chosen = rng.permutation(rows), rng.permutation(sparse_columns)[:half]
    row = np.concatenate([np.repeat(np.arange(rows), PER_ROW), row_order[:half]])
    column = np.concatenate([rng.integers(sparse_columns, size=PER_ROW * rows), chosen])
    value = np.concatenate([rng.uniform(-1, 1, PER_ROW * rows), rng.uniform(2, 4, half)])
    scattered = coo_array((value, (row, column)), shape=(rows, sparse_columns))
    dense = coo_array(rng.uniform(-1, 1, (rows, DENSE_COLUMNS)))
    matrix = hstack([identity(rows), scattered, dense], format="csc")

    basic = np.zeros(columns, dtype=bool)
    basic[row_order[half:]] = basic[rows + chosen] = True
    x, z = rng.uniform(1, 2, (2, columns)) * [basic, ~basic]
    b, cost = matrix @ x, matrix.T @ rng.standard_normal(rows) + z
    return Model(matrix, cost, b, b, 0.0, np.inf), float(cost @ x)
