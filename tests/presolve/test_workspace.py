"""What holds whatever the rules do: purity, limits and linear effort."""

import numpy as np
import pytest
from scipy import sparse

from lpsolve_cli import Model
from lpsolve_cli.core.limits import LimitReached, Limits
from lpsolve_cli.presolve import presolve, schedule
from lpsolve_cli.presolve.workspace import Workspace
from tests.presolve.structured_lps import structured_lp
from tests.presolve.support import optimum


def test_tally_and_matrix_are_consistent():
    for seed in range(300):
        model = structured_lp(seed, size=40)
        presolved = presolve(model, Limits())
        left = presolved.model
        assert model.rows - left.rows == sum(r.rows for r in presolved.removed.values())
        assert model.columns - left.columns == sum(r.columns for r in presolved.removed.values())
        assert left.matrix.to_scipy().has_canonical_format and left.matrix.data.all()


def test_undo_consumes_nothing():
    presolved = next(
        reduced
        for seed in range(99)
        if (reduced := presolve(structured_lp(seed, 40), Limits())).verdict() is None
        and optimum(reduced.model)
    )
    point = optimum(presolved.model)
    before = np.concatenate(point[:3])
    first, second = presolved.undo(point), presolved.undo(point)
    assert np.array_equal(np.concatenate(first[:3]), np.concatenate(second[:3]))
    assert np.array_equal(np.concatenate(point[:3]), before)


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0)])
def test_models_without_rows_or_columns(shape):
    left = presolve(Model(np.zeros(shape), np.ones(shape[1])), Limits()).model
    assert left.matrix.shape == (0, 0)


def chain_under_dense_row(n):
    """x₀ = 1 and xₖ − xₖ₋₁ = 1 unravel a column at a time, each touching the dense row."""
    steps = sparse.eye_array(n) - sparse.eye_array(n, k=-1)
    return Model(sparse.vstack([steps, np.ones((1, n))]), np.ones(n), 1, [1] * n + [np.inf])


def ever_tighter_singletons(n):
    ties = sparse.hstack([np.ones((n, 1)), -sparse.eye_array(n)])
    caps = sparse.hstack([np.ones((n, 1)), sparse.csr_array((n, n))])
    upper = np.append(np.zeros(n), np.arange(n, 0, -1))
    return Model(sparse.vstack([ties, caps]), [-2.0 * n] + [1] * n, row_upper=upper)


def many_slacks_in_one_row(n):
    return Model(np.ones((1, n)), np.arange(n) % 2 * np.arange(n), 1e9, 1e9, 0, 1e6)


def star_of_doubletons(n):
    ties = sparse.hstack([np.ones((n, 1)), -sparse.eye_array(n)])
    upper = np.arange(2 * n, n - 1, -1)
    bounds = np.append(np.zeros(n), n)
    return Model(
        sparse.vstack([ties, np.ones((1, n + 1))]), np.ones(n + 1), bounds, bounds, 0, upper
    )


@pytest.mark.parametrize(
    "family",
    [chain_under_dense_row, ever_tighter_singletons, many_slacks_in_one_row, star_of_doubletons],
)
def test_long_lines_do_not_make_effort_quadratic(family):
    def effort(n):
        work = Workspace(family(n), Limits())
        schedule.reduce(work)
        assert work.effort < work.budget / 4
        return work.effort

    assert effort(20_000) < 12 * effort(2_000)


def test_time_limit_stops_presolve():
    with pytest.raises(LimitReached, match="time limit"):
        presolve(chain_under_dense_row(300_000), Limits(seconds=0))


def test_memory_limit_stops_presolve():
    with pytest.raises(LimitReached, match="presolve needs"):
        presolve(chain_under_dense_row(1000), Limits(memory=10_000))
