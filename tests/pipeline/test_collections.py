"""The default method on the public models."""

import pytest

import lpsolve_cli
from lpsolve_cli import read_mps, repair, verify
from testbed.collections import entries
from testbed.generators import transforms
from testbed.peers.highs import reference
from tests.support.checks import assert_optimal
from tests.support.data import each_model, needs_data
from tests.support.engines import solve


def is_small(entry):
    return entry.nonzeros <= 12_000


@needs_data
def test_all_of_netlib_within_the_iteration_budget():
    iterations = 0
    for entry in entries("netlib"):
        result = solve(read_mps(entry.path))
        assert_optimal(result, entry.objective)
        iterations += result.iterations
    assert iterations <= 1150  # about 1,100 are taken; other processors round differently


@each_model("kennington", lambda entry: entry.nonzeros <= 300_000)
def test_kennington(entry):
    assert_optimal(solve(read_mps(entry.path)), entry.objective)


@each_model("infeasible")
@pytest.mark.parametrize("presolve", [True, False])
def test_infeasible_models_get_a_ray(entry, presolve):
    needs_rescue = entry.name == "gran" and not presolve  # the interior-point method stalls on it
    result = solve(read_mps(entry.path), presolve=presolve, rescue=needs_rescue)
    assert result.status == "infeasible"
    assert verify.dual_ray_fault(result.model, result.ray) is None


@each_model("netlib", is_small)
def test_maximised(entry):
    model = read_mps(entry.path).replace(sense="maximize")
    status, objective = reference(model)
    result = solve(model)
    if status == "optimal":
        assert_optimal(result, objective)
    else:
        assert result.status == "unbounded"
        assert verify.primal_ray_fault(model, result.ray) is None
        assert verify.feasibility_fault(model, result.x) is None


@each_model("netlib", is_small)
def test_every_barrier_degree(entry):
    model = read_mps(entry.path)
    for degree in (1, 2, 3, "dynamic"):
        assert_optimal(solve(model, barrier_degree=degree), entry.objective)


@each_model("netlib", lambda entry: entry.nonzeros <= 2000)
def test_both_families_and_other_growth_degrees(entry):
    model = read_mps(entry.path)
    for kernel, growth, barrier in (("upsilon", 1, 3), ("upsilon", 2, 2.5), ("gamma", 2, 1)):
        result = solve(model, kernel=kernel, growth_degree=growth, barrier_degree=barrier)
        assert_optimal(result, entry.objective)


@each_model("netlib", lambda entry: entry.nonzeros <= 6000)
def test_the_same_model_put_differently(entry):
    model = read_mps(entry.path)
    assert_optimal(solve(transforms.rescaled(transforms.shuffled(model))), entry.objective)
    assert_optimal(solve(transforms.negated(model)), -entry.objective)
    assert_optimal(solve(transforms.dual(model)), entry.objective)
    assert_optimal(solve(transforms.capped(model, 1e10)), entry.objective)


@each_model("netlib", lambda entry: entry.nonzeros <= 6000)
def test_asking_for_better_than_the_optimum_is_infeasible(entry):
    wanted = entry.objective - 1e-3 * (1 + abs(entry.objective))
    model = transforms.cut_below(read_mps(entry.path), wanted)
    assert solve(model).status == solve(model, presolve=False).status == "infeasible"


@each_model("infeasible", lambda entry: entry.name == "gran")
def test_a_repaired_model_has_no_interior_and_is_solved_all_the_same(entry):
    repaired = repair(entry.path)
    assert repaired.exact and repaired.result.pivots < 10_000
    result = lpsolve_cli.solve(repaired.model)
    assert_optimal(result, -3209.564273, rescued=True)
    assert result.factorizations < 150 and result.pivots < 20_000
