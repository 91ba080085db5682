from functools import partial

import numpy as np
import pytest

from lpsolve_cli import Model
from lpsolve_cli.core.options import OptionError
from lpsolve_cli.core.result import Basis
from lpsolve_cli.engines.simplex import simplex
from lpsolve_cli.engines.simplex.simplex import Simplex
from testbed.generators.random_lps import KINDS, random_lp
from testbed.peers.highs import reference
from tests.support.checks import assert_optimal, assert_verdict
from tests.support.command import WORKSHOP
from tests.support.engines import solve


def packing(size, seed=0):
    rng = np.random.default_rng(seed)
    matrix = rng.random((size, 2 * size)) * (rng.random((size, 2 * size)) < 0.2)
    return Model(matrix, rng.random(2 * size), row_upper=1, sense="maximize")


def test_an_optimal_basis_needs_no_pivot_and_a_near_one_few():
    model = packing(80)
    cold = solve(model, method="simplex")
    again = solve(model, start=cold.basis)
    assert (again.method, again.solved_by, again.pivots) == ("simplex", "simplex", 0)
    changed = model.replace(row_upper=np.linspace(0.98, 1.02, 80))
    warm = solve(changed, start=cold.basis)
    assert_optimal(warm, reference(changed)[1])
    assert warm.pivots < cold.pivots / 4


@pytest.mark.parametrize("kind", KINDS)
def test_any_statuses_of_any_length_are_repaired(kind):
    words = ["basic", "lower", "upper", "zero"]
    for seed in range(40):
        model, rng = random_lp(seed, kind), np.random.default_rng(seed)
        sizes = (model.columns, model.rows)
        start = Basis(*(rng.choice(words, rng.integers(2 * n + 1)).tolist() for n in sizes))
        assert_verdict(solve(model, start=start), *reference(model))


@pytest.mark.parametrize("limited", [False, True])
def test_a_cold_start_overtakes_a_basis_that_gets_nowhere(limited, monkeypatch):
    model, start_from, optimise = packing(200), Simplex.start_from, Simplex.optimise
    cold = solve(model, method="simplex", presolve=False)

    def wander(simplex, *_):
        """Real pivots, towards one random objective after another."""
        rng, cost = np.random.default_rng(0), simplex.tableau.form.cost
        own = cost.copy()
        while True:
            cost[:400] = own[:400] * rng.random(400)
            for event in optimise(simplex, 1e-7):
                cost[:] = own
                yield event
            cost[:] = own

    def spoil(simplex, statuses):
        start_from(simplex, statuses)
        if statuses is not None:
            simplex.optimise = partial(wander, simplex)

    monkeypatch.setattr(Simplex, "start_from", spoil)
    result = solve(model, start=cold.basis, max_iter=cold.pivots if limited else None)
    if limited:
        assert (result.status, result.pivots) == ("iteration_limit", cold.pivots)
    else:
        assert_optimal(result, cold.objective)
        assert result.iterations == result.pivots < 4 * cold.pivots


def test_a_start_that_makes_no_sense_is_refused():
    with pytest.raises(ValueError, match="not 'in'"):
        solve(WORKSHOP, start=Basis(["in"], []))
    with pytest.raises(OptionError, match="must be simplex"):
        solve(WORKSHOP, start=Basis([], []), method="ipm")


@pytest.mark.parametrize("variant", ["dual", "primal"])
@pytest.mark.parametrize("most", [0, 7])
def test_the_iteration_limit_counts_pivots(variant, most):
    result = solve(packing(80), method="simplex", variant=variant, max_iter=most)
    assert (result.status, result.pivots, result.basis) == ("iteration_limit", most, None)
    assert result.history[-1].iteration == most


def test_the_table_has_few_rows_and_ends_at_the_optimum():
    result = solve(packing(400), method="simplex")
    first, *_, last = result.history
    assert len(result.history) < 20 and max(first.pinfeas, first.dinfeas) > 1e-6
    assert max(last.pinfeas, last.dinfeas, last.compl) < 1e-12
    assert (last.iteration, last.objective) == (result.pivots, pytest.approx(result.objective))


def test_ctrl_c_keeps_the_count_and_a_point():
    def interrupt(row):
        raise KeyboardInterrupt

    result = solve(packing(400), method="simplex", progress=interrupt)
    assert result.status == "interrupted" and result.pivots > 0 and result.x is not None


def test_a_phase_that_factorizes_every_few_pivots_has_stalled(monkeypatch):
    model = packing(300)
    assert solve(model, method="simplex").status == "optimal"
    monkeypatch.setattr(simplex, "MANY_FACTORIZATIONS", 1)
    monkeypatch.setattr(simplex, "FEW_PIVOTS", 1000)
    assert solve(model, method="simplex").status == "stalled"
