import numpy as np
import pytest
import scipy.sparse as sp

from lpsolve_cli.core.limits import LimitReached, Limits
from lpsolve_cli.core.sparse import SparseMatrix
from lpsolve_cli.linalg.lu.factors import BasisFactors

# Singletons alone; Markowitz's rule; a dense finish after it; dense from the start.
SHAPES = [(1, 1.0), (150, 0.005), (150, 0.02), (150, 0.08), (50, 1.0)]


def with_logicals(structurals):
    return np.hstack([structurals, -np.eye(len(structurals))])


def random_matrix(rng, size, density, columns):
    entries = rng.uniform(-1, 1, (size, columns)) * (rng.random((size, columns)) < density)
    entries[rng.permutation(columns) % size, np.arange(columns)] = 2.0
    return with_logicals(entries)


def factored(matrix, candidates, limits=None):
    factors = BasisFactors(SparseMatrix.from_array(matrix), limits or Limits())
    rank = factors.factorize(np.array(candidates, dtype=np.int32), 0.1, 1e-9)
    return factors, rank


def assert_solves(factors, matrix, rng):
    basis, size = matrix[:, np.asarray(factors.basis)], len(matrix)
    rhs = rng.normal(size=size)
    for system, solution in ((basis, factors.solved(rhs)), (basis.T, factors.solved(rhs, True))):
        assert np.abs(system @ solution - rhs).max() <= 1e-9 * (1 + np.abs(solution).max())
    unit = np.eye(size)[rng.integers(size)]
    np.testing.assert_allclose(factors.solved(unit, True) @ basis, unit, atol=1e-7)


@pytest.mark.parametrize(("size", "density"), SHAPES)
@pytest.mark.parametrize("width", [0.5, 1, 3])
def test_any_candidates_give_a_basis_of_their_rank(size, density, width):
    rng = np.random.default_rng(size)
    columns = max(round(width * size), 1)
    matrix = random_matrix(rng, size, density, columns)
    factors, rank = factored(matrix, range(columns))
    assert rank == np.linalg.matrix_rank(matrix[:, :columns])
    assert (np.asarray(factors.basis) < columns).sum() == rank
    assert_solves(factors, matrix, rng)


@pytest.mark.parametrize(("size", "density"), SHAPES[1:])
def test_logicals_replace_dependent_columns(size, density):
    rng = np.random.default_rng(1)
    matrix = random_matrix(rng, size, density, size)
    matrix[:, 0] = matrix[:, 1] - 2 * matrix[:, 2]
    matrix[:, 3], matrix[:, 5] = matrix[:, 4], 0.0
    factors, rank = factored(matrix, range(size))
    assert rank == size - 3
    assert_solves(factors, matrix, rng)


@pytest.mark.parametrize(("size", "density"), SHAPES)
def test_updates_follow_the_basis(size, density):
    rng = np.random.default_rng(2)
    matrix = random_matrix(rng, size, density, 2 * size)
    factors, _ = factored(matrix, range(size))
    for _ in range(60):
        entering = rng.choice(np.setdiff1d(np.arange(3 * size), factors.basis))
        column = factors.solved(matrix[:, entering])
        position = np.abs(column).argmax()
        assert factors.replace(position, entering, column[position]) < 1e-8
        assert_solves(factors, matrix, rng)
        assert factors.basis[position] == entering
    assert factors.factorizations == 1
    assert_solves(factors, matrix, rng)


def test_an_update_reports_a_pivot_that_it_cannot_confirm():
    factors, _ = factored(with_logicals(np.array([[2.0, 1], [1, 3]])), [])
    assert factors.replace(0, 0, -2.5) == pytest.approx(0.2)


def test_factors_go_stale_before_their_room_for_updates_ends():
    factors, _ = factored(with_logicals(np.ones((1, 1))), [0])
    while not factors.is_stale(0):
        assert factors.replace(0, 1 - factors.basis[0], -1.0) == 0
    factors.factorize(np.asarray(factors.basis), 0.1, 1e-9)
    assert not factors.is_stale(0)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_right_hand_sides_of_any_magnitude(scale):
    factors, _ = factored(with_logicals(np.diag([2.0, 4.0])), [0, 1])
    assert factors.solved(np.array([2.0, 2.0]) * scale).tolist() == [scale, scale / 2]


def test_a_long_factorization_heeds_the_limits():
    matrix = with_logicals(np.random.default_rng(3).normal(size=(500, 500)))
    with pytest.raises(LimitReached, match="time limit"):
        factored(matrix, range(500), Limits(seconds=0))
    with pytest.raises(LimitReached, match="factoring the basis"):
        factored(matrix, range(500), Limits(memory=10**6))


def bordered(size, rng, values):
    """A cycle with two dense rows and columns, so that it has no singleton."""
    inner = size - 2
    cycle = 3 * sp.eye(inner) + sp.eye(inner, k=1) + sp.eye(inner, k=1 - inner)
    right, below = rng.choice(values, (inner, 2)), rng.choice(values, (2, inner))
    return sp.bmat([[cycle, right], [below, rng.normal(size=(2, 2))]])


@pytest.mark.parametrize("values", [[-3, -1, 0, 1, 3], np.linspace(-2, 2, 1000)])
@pytest.mark.parametrize("repeated", [False, True])
def test_dense_lines_that_fill_in_cancel_or_depend_on_each_other(values, repeated):
    rng = np.random.default_rng(4)
    matrix = with_logicals(bordered(900, rng, values).toarray())
    if repeated:
        matrix[:, 898] = matrix[:, 899] + matrix[:, 5]
    factors, rank = factored(matrix, range(900))
    assert rank == 900 - repeated
    assert_solves(factors, matrix, rng)
    assert factors.factorize(np.array(factors.basis)[::-1].copy(), 0.1, 1e-9) == 900
    assert_solves(factors, matrix, rng)


def test_dense_lines_leave_the_work_linear():
    def work(size):
        square = bordered(size, np.random.default_rng(5), np.linspace(-2, 2, 1000))
        return factored(sp.hstack([square, -sp.eye(size)]), range(size))[0].factor_work

    assert work(20_000) < 11 * work(2000)
