"""Large sparse models with a known optimum."""

import numpy as np

from lpsolve_cli import Model
from lpsolve_cli.core.sparse import SparseMatrix

PER_COLUMN = 10
PERIOD = 20_000  # a column's rows lie in one window of this many, as in a multi-period model


def generated_lp(nonzeros, scattered=False, even_signs=False):
    """A model with half as many rows as columns, and its optimal objective.

    Half the rows are equations and a third of the columns have an upper bound. Seven entries in
    ten are positive, or with `even_signs` five. The objective then nearly cancels.
    """
    rng = np.random.default_rng(0)
    columns = nonzeros // PER_COLUMN
    rows = columns // 2
    band = (rows if scattered else min(PERIOD, rows)) // PER_COLUMN
    first = np.linspace(0, rows - band * PER_COLUMN, columns, dtype=np.int32)
    indices = rng.integers(0, band, (columns, PER_COLUMN), dtype=np.int32)
    indices += first[:, None] + band * np.arange(PER_COLUMN, dtype=np.int32)
    indptr = np.arange(0, indices.size + 1, PER_COLUMN, dtype=np.int32)
    data = rng.uniform(0.1, 1.0, indices.size)
    data[rng.random(indices.size) < (0.5 if even_signs else 0.3)] *= -1
    matrix = SparseMatrix((rows, columns), indptr, indices.ravel(), data)

    positive = rng.random(columns) < 0.4
    x, z = rng.random(columns) * positive, rng.random(columns) * ~positive
    is_equation, is_slack = np.arange(rows) % 2 == 0, np.arange(rows) % 4 == 1
    y = np.where(is_equation, rng.normal(size=rows), rng.random(rows) * ~is_slack)
    activity, cost = matrix.matvec(x), matrix.rmatvec(y) + z
    row_lower = activity - rng.random(rows) * is_slack
    row_upper = np.where(is_equation, activity, np.inf)
    upper = np.where(np.arange(columns) % 3 == 0, 2.0, np.inf)
    return Model(matrix, cost, row_lower, row_upper, 0.0, upper), float(cost @ x)
