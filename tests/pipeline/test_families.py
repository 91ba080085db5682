"""Kinds of model that the public collections lack, each also as its dual."""

import numpy as np
import pytest
from scipy import sparse

from lpsolve_cli import Model
from lpsolve_cli.engines.ipm.recovery import Safeguard
from testbed.generators.transforms import dual
from testbed.peers.highs import reference
from tests.support.checks import assert_optimal
from tests.support.engines import solve
from tests.support.spies import spy


def median_regression(rng, points=1500, features=30):
    """Dense free columns beside rows whose own diagonals vanish."""
    x, eye = rng.normal(size=(points, features)), sparse.identity(points)
    y = x @ rng.normal(size=features) + rng.standard_cauchy(points)
    cost = np.append(np.zeros(features), np.ones(2 * points))
    return Model(sparse.hstack([x, eye, -eye]), cost, y, y, np.where(cost, 0, -np.inf))


def minimax_polynomial(rng, points=1000, degree=7):
    """Entries that fade smoothly to 1e-21, which no scaling can even out."""
    t = np.linspace(0, 1, points)
    powers, ones, y = np.vander(t, degree + 1), np.ones((points, 1)), np.abs(t - 0.4)
    matrix, cost = np.block([[powers, ones], [-powers, ones]]), np.eye(degree + 2)[-1]
    return Model(matrix, cost, np.append(y, -y), np.inf, -np.inf)


def grid_flow(rng, side=50):
    """A dependent row, and in the dual, thousands of free columns."""
    path, eye = sparse.diags([1.0, -1.0], [0, -1], shape=(side, side - 1)), sparse.identity(side)
    arcs = sparse.hstack([sparse.kron(path, eye), sparse.kron(eye, path)])
    supply = rng.integers(-3, 4, side * side)
    supply[0] -= supply.sum()
    cost = rng.integers(1, 100, 2 * arcs.shape[1])
    return Model(sparse.hstack([arcs, -arcs]), cost, supply, supply, 0, 300)


def two_stage(rng, scenarios=100, demands=10):
    """A few columns that reach every block."""
    build, run = rng.random((2, demands, 15)) * (rng.random((2, demands, 15)) < 0.2)
    recourse = sparse.kron(sparse.identity(scenarios), np.hstack([run, np.eye(demands)]))
    prices = np.append(rng.random(15) + 2, np.full(demands, 50)) / scenarios
    cost = np.append(rng.random(15) + 1, np.tile(prices, scenarios))
    matrix = sparse.hstack([np.tile(build, (scenarios, 1)), recourse])
    return Model(matrix, cost, 100 * rng.random(scenarios * demands))


@pytest.mark.parametrize("side", [lambda model: model, dual], ids=["primal", "dual"])
@pytest.mark.parametrize("family", [median_regression, minimax_polynomial, grid_flow, two_stage])
def test_solved_without_a_struggle(family, side, monkeypatch):
    retreats = spy(monkeypatch, Safeguard, "go_back")
    model = family(np.random.default_rng(0))
    result = solve(side(model))
    assert_optimal(result, reference(model)[1], error=1e-6)
    assert (len(retreats), len(result.attempts)) == (0, 1)
    assert result.iterations <= 35 and result.matvecs <= 30 * result.iterations
