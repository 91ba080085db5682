import numpy as np
import pytest

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import SparseMatrix
from lpsolve_cli.linalg.kkt.system import KKTSystem
from lpsolve_cli.linalg.vectors import largest


@pytest.mark.parametrize("place", range(9))
def test_nan_is_the_largest_entry_wherever_it_stands(place):
    vector = -np.arange(9.0)
    assert largest(vector) == 8
    vector[place] = np.nan
    assert largest(vector) == np.inf


@np.errstate(all="ignore")
def test_a_solve_that_gives_nan_does_not_count_as_exact():
    kkt = KKTSystem(SparseMatrix.from_array([[1.0, 2.0]]), Limits())
    kkt.factorize(np.ones(2))
    kkt.solve_into(np.full((1, 3), np.nan), np.empty((1, 3)), (1e-9, 1e-9))
    assert kkt.error == np.inf
