import numpy as np
import pytest
from scipy import sparse

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import SparseMatrix
from lpsolve_cli.study.stable.incomplete_cholesky import IncompleteCholesky

LINE = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (15, 15))
GRID = sparse.kronsum(LINE, LINE).toarray()


def factors(matrix, drop):
    return IncompleteCholesky(SparseMatrix.from_array(matrix), drop, Limits())


def test_with_nothing_dropped_it_is_choleskys():
    assert factors(GRID, 0.0).factor.to_scipy().toarray() == pytest.approx(
        np.linalg.cholesky(GRID / 4)
    )
    assert factors(GRID, 0.0).solve(GRID @ np.arange(225.0)) == pytest.approx(np.arange(225.0))


def test_dropping_saves_entries_and_still_preconditions():
    rough = factors(GRID, 1e-2)
    assert rough.factor.nnz < factors(GRID, 0.0).factor.nnz / 2
    assert np.abs(rough.factor.data).min() >= 1e-2
    eigenvalues = np.linalg.eigvals([rough.solve(column) for column in GRID]).real
    assert eigenvalues.max() / eigenvalues.min() < np.linalg.cond(GRID) / 20


def test_a_lost_pivot_shifts_the_diagonal():
    singular = factors(np.ones((3, 3)), 1e-3)
    assert singular.shift == 1e-3
    assert singular.solve(np.ones(3)) == pytest.approx(np.ones(3) / 3.001)
