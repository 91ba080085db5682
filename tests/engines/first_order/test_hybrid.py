from itertools import groupby

import pytest

from lpsolve_cli import read_mps
from lpsolve_cli.engines.first_order import hybrid
from testbed.generators.large_lps import generated_lp
from testbed.generators.random_lps import KINDS, random_lp
from testbed.peers.highs import reference
from tests.support.checks import assert_optimal, assert_verdict
from tests.support.data import each_model
from tests.support.engines import solve


@each_model("netlib")
def test_netlib(entry):
    assert_optimal(solve(read_mps(entry.path), method="hybrid"), entry.objective)


@pytest.mark.parametrize("kind", KINDS)
def test_verdicts_agree_with_highs(kind):
    for seed in range(20):
        model = random_lp(seed, kind)
        assert_verdict(solve(model, method="hybrid", presolve=False), *reference(model))


def test_the_warm_start_saves_factorizations():
    model, optimum = generated_lp(20_000)
    result = solve(model, method="hybrid")
    assert_optimal(result, optimum)
    phases = [phase for phase, _ in groupby(row.phase for row in result.history)]
    assert phases == ["first order", "interior point"]
    assert result.factorizations < solve(model).factorizations


def test_a_bad_warm_start_falls_back_to_a_cold_one(monkeypatch):
    monkeypatch.setattr(hybrid, "MOST_WARM_ITERATIONS", 1)
    (model, optimum), notes = generated_lp(20_000), []
    assert_optimal(solve(model, method="hybrid", notes=notes.append), optimum)
    assert notes[-1].text == "the warm start went badly; starting cold"
