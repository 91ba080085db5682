from collections import Counter

import numpy as np
import pytest

from lpsolve_cli import Options, read_mps
from lpsolve_cli.engines.first_order.conditions import Conditions
from lpsolve_cli.engines.first_order.rounds import Rounds
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.forms.scaling import equilibrate
from lpsolve_cli.forms.standard_form import standardise
from lpsolve_cli.linalg.processor import instruction_sets
from lpsolve_cli.reproduce.tables import TABLES
from testbed.collections import DATA, entries
from testbed.generators.large_lps import generated_lp
from testbed.generators.random_lps import KINDS, random_lp
from testbed.peers.highs import reference
from tests.support.checks import assert_optimal, assert_verdict
from tests.support.data import each_model, needs_data
from tests.support.engines import solve
from tests.support.spies import spy

MATVECS = 200_000


@needs_data
def test_the_reports_models_within_the_budget_of_products():
    solved = 0
    for name in TABLES["potential"].published():
        model = read_mps(DATA / "netlib" / f"{name}.mps.gz")
        result = solve(model, method="potential", max_iter=MATVECS // 4)
        assert result.factorizations == 0
        solved += result.status == "optimal" and result.matvecs <= MATVECS
    assert solved >= 36


@pytest.mark.parametrize("kind", KINDS)
def test_verdicts_agree_with_highs(kind):
    for seed in range(20):
        model = random_lp(seed, kind)
        result = solve(model, method="potential", presolve=False)
        assert_verdict(result, *reference(model), error=1e-4)


@needs_data
def test_most_infeasible_models_are_proved_so_and_none_gets_another_verdict():
    statuses = Counter(
        solve(read_mps(entry.path), method="potential", max_iter=5000, presolve=False).status
        for entry in entries("infeasible")
    )
    assert set(statuses) <= {"infeasible", "iteration_limit", "stalled"}
    assert statuses["infeasible"] >= 17


@pytest.mark.parametrize("limit", [None, 50, 77])
def test_the_steps_of_the_ray_search_are_counted_and_limited(limit, monkeypatch):
    calls = spy(monkeypatch, Rounds, "take")
    model = random_lp(4, "infeasible", size=60)
    result = solve(model, method="potential", presolve=False, max_iter=limit)
    assert result.iterations == sum(steps for _, steps in calls) <= (limit or np.inf)
    assert limit or len({id(rounds) for rounds, _ in calls}) > 1


@pytest.mark.parametrize("kernels", instruction_sets())
def test_a_generated_model_on_every_instruction_set(kernels, monkeypatch):
    monkeypatch.setenv("LPSOLVE_KERNELS", kernels)
    model, optimum = generated_lp(20_000)
    result = solve(model, method="potential")
    assert_optimal(result, optimum, error=1e-5)
    assert result.factorizations == 0
    assert len(result.history) < 25 < result.iterations / 10


def test_every_step_of_a_round_lowers_the_potential():
    form = equilibrate(standardise(random_lp(3, size=200).minimizing())[0])
    rounds = Rounds(form, Run(Options(method="potential")))
    sides = rounds.conditions.primal, rounds.conditions.dual

    def potential():
        value = rounds.rho * np.log(rounds.descent.mu())
        for side in sides:
            value -= np.log(side.values[side.free :]).sum() + np.log(side.rooms).sum()
            value += side.pull * side.values[side.free + len(side.rooms) :].sum()
        return value

    for _ in range(5):
        rounds.set_potential()
        values = [potential()]
        for _ in range(10):
            rounds.descent.steps(1)
            values.append(potential())
        assert (np.diff(values) < 0).all()
        rounds.descend(0)


@each_model("infeasible", lambda entry: entry.name in ("bgindy", "cplex1", "klein1", "qual"))
def test_rays_that_the_iterates_only_hint_at(entry):
    result = solve(read_mps(entry.path), method="potential", presolve=False)
    assert_verdict(result, "infeasible", None)
    assert result.factorizations == 0


def test_noise_in_the_reduced_costs_does_not_hold_up_the_gap(monkeypatch):
    """With even signs the objective nearly cancels, and a third of the columns are boxed."""
    model, optimum = generated_lp(100_000, even_signs=True)
    result = solve(model, method="potential", tol=1e-4)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=2e-4)
    monkeypatch.setattr(Conditions, "_only_the_gap_is_left", lambda *_: False)
    assert result.iterations < solve(model, method="potential", tol=1e-4).iterations
