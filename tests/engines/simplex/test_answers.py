"""Both variants against HiGHS, on random and on public models."""

import numpy as np
import pytest

from lpsolve_cli import Model, read_mps, verify
from lpsolve_cli.pipeline import plan
from testbed.generators.random_lps import KINDS, random_lp
from testbed.generators.transforms import negated, rescaled, shuffled
from testbed.peers.bases import pivots_in_highs
from testbed.peers.highs import reference
from tests.support.checks import assert_optimal, assert_verdict
from tests.support.data import each_model
from tests.support.engines import solve

each_variant = pytest.mark.parametrize("variant", ["dual", "primal"])


def by_simplex(model, variant="dual", **settings):
    result = solve(model, method="simplex", variant=variant, **settings)
    assert result.iterations == result.pivots
    if result.status == "optimal":
        assert (result.basis.columns + result.basis.rows).count("basic") == model.rows
    return result


@each_variant
@pytest.mark.parametrize("kind", KINDS)
def test_the_answer_does_not_depend_on_how_the_model_is_put(kind, variant):
    for seed in range(60):
        model = random_lp(seed, kind, size=120) if seed % 10 == 0 else random_lp(seed, kind)
        status, objective = reference(model)
        for same in (model, shuffled(model, seed), rescaled(model, seed)):
            assert_verdict(by_simplex(same, variant), status, objective)
        assert_verdict(by_simplex(negated(model), variant), status, objective and -objective)


@each_variant
def test_the_basis_comes_back_through_presolve(variant, monkeypatch):
    monkeypatch.setattr(plan, "FEW_NONZEROS", -1)
    notes = []
    for seed in range(60):
        model = random_lp(seed, size=30)
        result = by_simplex(model, variant, notes=notes.append)
        assert_optimal(result, reference(model)[1])
        assert pivots_in_highs(model, result.basis) == 0
    topics = [note.topic for note in notes]
    assert topics.count("Presolve") == 60
    assert topics.count("Postsolve") <= 15  # it seldom needs a pivot more


@each_variant
def test_beales_model_does_not_cycle(variant):
    matrix = [[0.25, -60, -0.04, 9], [0.5, -90, -0.02, 3], [0, 0, 1, 0]]
    model = Model(matrix, [-0.75, 150, -0.02, 6], row_upper=[0, 0, 1])
    assert by_simplex(model, variant).objective == pytest.approx(-0.05)


@each_variant
def test_a_degenerate_assignment_ends_in_zeros_and_ones(variant):
    n = 30
    matrix = np.vstack([np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))])
    model = Model(matrix, np.random.default_rng(0).integers(1, 3, n * n), 1, 1)
    result = by_simplex(model, variant)
    assert result.objective == n and set(result.x) == {0.0, 1.0}


def test_one_long_dual_step_fills_a_knapsack():
    weights, values = np.random.default_rng(1).uniform(1, 9, (2, 500))
    model = Model([weights], values, row_upper=900, column_upper=1, sense="maximize")
    result = by_simplex(model, presolve=False)
    assert result.pivots == 1
    assert_optimal(result, reference(model)[1])


@each_variant
@each_model("netlib", lambda entry: entry.nonzeros <= 30_000)
def test_netlib(entry, variant):
    assert_optimal(by_simplex(read_mps(entry.path), variant), entry.objective)


@each_variant
@each_model("infeasible")
def test_infeasible_models_get_a_ray(entry, variant):
    result = by_simplex(read_mps(entry.path), variant, presolve=variant == "dual")
    assert result.status == "infeasible"
    assert verify.dual_ray_fault(result.model, result.ray) is None


@each_model("netlib", lambda entry: entry.nonzeros <= 6000)
def test_maximised(entry):
    model = read_mps(entry.path).replace(sense="maximize")
    assert_verdict(by_simplex(model), *reference(model))
