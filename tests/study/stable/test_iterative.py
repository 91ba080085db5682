"""The paper's own method, and what each of its devices changes."""

import numpy as np
import pytest
from scipy.sparse.linalg import lsqr as scipy_lsqr

from lpsolve_cli import Model, read_mps
from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.options import PRECONDITIONERS, Options
from lpsolve_cli.core.sparse import SparseMatrix
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.forms.plain_form import PlainForm
from lpsolve_cli.forms.standard_form import standardise
from lpsolve_cli.study.stable import method, preconditioners
from lpsolve_cli.study.stable.iterative import Iterative
from lpsolve_cli.study.stable.lsqr import lsqr
from lpsolve_cli.study.stable.null_space import Basis, NullSpace
from lpsolve_cli.study.stable.purification import Purifier
from testbed.generators.random_lps import random_lp
from testbed.generators.well_conditioned import well_conditioned
from testbed.peers.highs import reference
from tests.support.command import INFEASIBLE, UNBOUNDED
from tests.support.data import each_model
from tests.support.engines import solve

LSQR = {"method": "stable", "variant": "lsqr"}
FAMILY = [well_conditioned(40, 160, seed) for seed in range(8)]


def solve_family(**settings):
    results = [solve(model, **LSQR, presolve=False, **settings) for model, _ in FAMILY]
    for result, (_, optimum) in zip(results, FAMILY, strict=True):
        assert result.status == "optimal"
        assert result.objective == pytest.approx(optimum, rel=1e-10)
    return results


def iterations(results):
    return sum(result.iterations for result in results)


def basis_of(matrix, b=None):
    rows, columns = np.shape(matrix)
    b = np.zeros(rows) if b is None else np.array(b, float)
    plain = PlainForm(SparseMatrix.from_array(matrix), b, np.zeros(columns), np.ones(columns, bool))
    return Basis(plain, Limits())


@pytest.mark.parametrize("preconditioner", PRECONDITIONERS)
@each_model("netlib", lambda entry: entry.name in {"afiro", "sc50a", "sc50b", "adlittle", "blend"})
def test_netlib(entry, preconditioner):
    result = solve(read_mps(entry.path), **LSQR, tol=1e-8, preconditioner=preconditioner)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(entry.objective, rel=1e-7)


@pytest.mark.parametrize("preconditioner", PRECONDITIONERS)
@pytest.mark.parametrize("kind", ["optimal", "degenerate"])
def test_every_kind_of_row_and_column(kind, preconditioner):
    for seed in range(20):
        model = random_lp(seed, kind)
        result = solve(model, **LSQR, presolve=False, preconditioner=preconditioner)
        assert result.status == "optimal"
        assert result.objective == pytest.approx(reference(model)[1], rel=1e-10, abs=1e-10)


@pytest.mark.parametrize(
    ("model", "status"),
    [
        (INFEASIBLE, "infeasible"),
        (UNBOUNDED, "unbounded"),
        (Model([[1, 2], [2, 4]], [1, 1], [1, 3], [1, 3]), "infeasible"),
        (Model(np.zeros((0, 2)), [1, 2]), "optimal"),
        (Model([[1, 1], [1, -1]], [1, 2], 1, 1, -np.inf), "optimal"),
    ],
)
@pytest.mark.parametrize("preconditioner", PRECONDITIONERS)
def test_verdicts(model, status, preconditioner):
    assert solve(model, **LSQR, presolve=False, preconditioner=preconditioner).status == status


def test_products_with_the_matrix_grow_far_slower_than_the_model():
    small, large = (solve(well_conditioned(rows, 2 * rows)[0], **LSQR) for rows in (200, 3200))
    assert small.status == large.status == "optimal"
    assert large.matvecs < 3 * small.matvecs
    assert large.factorizations == 1  # of B


@pytest.mark.parametrize("factored", ["cholesky", "incomplete"])
def test_the_cholesky_preconditioners_need_fewer_products(factored):
    diagonal, cholesky = (solve_family(preconditioner=name) for name in ("diagonal", factored))
    assert all(2 * few.matvecs < many.matvecs for few, many in zip(cholesky, diagonal, strict=True))


def test_pure_newton_steps_save_iterations():
    on, off = solve_family(), solve_family(pure_newton=False)
    assert any(result.history[-1].phase == method.PURE_PHASE for result in on)
    assert all(row.phase == Iterative.phase for result in off for row in result.history)
    assert iterations(on) < iterations(off)


def test_steps_to_the_boundary_save_iterations():
    short, whole = (solve_family(backtrack=flag, pure_newton=False) for flag in (True, False))
    assert iterations(whole) < iterations(short)


@pytest.mark.parametrize("backtrack", [True, False])
def test_only_steps_without_backtracking_touch_the_boundary(backtrack):
    options = Options(**LSQR, backtrack=backtrack)
    steps = method.stable_method(Iterative, standardise(FAMILY[0][0])[0], Run(options))
    blocked = next(step for step in steps if step.iterations and step.primal_step < 1)
    assert (blocked.point().x.min() < 1e-14) != backtrack


@pytest.mark.parametrize("purify", [True, False])
def test_purification_drops_the_zeros_outside_the_basis(purify):
    options = Options(**LSQR, purify=purify, pure_newton=False)
    stable = method.StableMethod(Iterative, standardise(FAMILY[0][0])[0], Run(options))
    x = next(step for step in stable.steps() if step.figures.error < 1e-12).point().x
    vanished = x < 1e-6
    vanished[stable.basis.columns] = False
    assert vanished.sum() >= 80
    assert np.array_equal(~stable.purifier.live, vanished & purify)


def test_a_variable_dropped_in_error_returns_for_good():
    purifier, y = Purifier(np.ones(2, bool), np.array([0])), np.zeros(1)
    before = Point(np.array([1.0, 1e-4]), y, np.array([1e-4, 1.0]))
    affine = Point(np.array([0.0, -1e-4]), y, np.array([-1e-4, 0.0]))
    for z, changed, live in ((1.0, True, False), (-0.5, True, True), (1.0, False, True)):
        after = Point(np.array([1.0, 1e-6]), y, np.array([1e-6, z]))
        assert purifier.review(before, affine, after, 1e-6) == changed
        assert (purifier.live[1], after.x[1] > 0, after.z[1] > 0) == (live, live, True)


def test_the_basis_takes_the_largest_singleton_and_is_triangular_where_it_can_be():
    matrix = [[1, 3, 2, 5, 1], [0, 0, 1, 4, 2], [0, 0, 0, 1, 7]]
    assert list(basis_of(matrix).columns[:2]) == [1, 2]


def test_the_null_space_of_a_matrix_with_dependent_rows():
    matrix = np.random.default_rng(0).standard_normal((5, 9))
    matrix[2] = matrix[0] - matrix[4]
    basis = basis_of(matrix, [1, 0, 0, 0, 0])
    space = NullSpace(basis, np.ones(9, bool))
    formed = space.formed(Limits()).to_scipy().toarray()
    assert (len(basis.rows), np.linalg.matrix_rank(formed)) == (4, 5)
    assert matrix @ formed == pytest.approx(0, abs=1e-13)
    assert space.transposed(np.arange(9.0)) == pytest.approx(formed.T @ np.arange(9.0))
    assert basis.contradiction @ matrix == pytest.approx(0, abs=1e-13)
    assert basis.contradiction[0] > 0


@pytest.mark.parametrize("steps", [1, 4, 30])
def test_lsqr_has_the_iterates_of_scipys_on_the_factored_preconditioner(steps):
    rng = np.random.default_rng(1)
    matrix, side = rng.standard_normal((20, 8)), rng.standard_normal(20)
    factor = np.triu(rng.random((8, 8))) + np.eye(8)
    inverse = np.linalg.inv(factor)
    found, _ = lsqr(matrix.dot, matrix.T.dot, (inverse @ inverse.T).dot, side, 0, steps, Limits())
    expected = scipy_lsqr(matrix @ inverse, side, atol=0, btol=0, iter_lim=steps)[0]
    assert found == pytest.approx(inverse @ expected, abs=1e-9)


def test_limits_stop_it():
    model, _ = well_conditioned(3200, 6400)
    assert solve(model, **LSQR, time_limit=0.02).status == "time_limit"
    refused = solve(model, **LSQR, preconditioner="cholesky", memory_limit=20_000, presolve=False)
    assert refused.status == "memory_limit"


def test_a_gram_matrix_is_formed_in_pieces_between_which_a_limit_stops_it(monkeypatch):
    monkeypatch.setattr(preconditioners, "PRODUCTS_PER_CHECK", 50)
    dense = np.random.default_rng(0).integers(-1, 2, (9, 12)).astype(np.float64)
    dense[:, [0, 5, 11]] = 0
    limits, checks = Limits(), []
    limits.check = lambda: checks.append(None)
    gram = preconditioners._gram(SparseMatrix.from_array(dense), limits)
    assert np.array_equal(gram.to_scipy().toarray(), dense.T @ dense) and len(checks) > 3
