"""Seeded random LPs against HiGHS, however they are shuffled, rescaled or negated."""

import pytest

from lpsolve_cli import solve
from testbed.generators.random_lps import KINDS, random_lp
from testbed.generators.transforms import negated, rescaled, shuffled
from testbed.peers.highs import reference
from tests.support.checks import assert_verdict

SEEDS = range(60)


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_the_answer_does_not_depend_on_how_the_model_is_put(kind, presolve):
    for seed in SEEDS:
        model = random_lp(seed, kind)
        status, objective = reference(model)
        for same in (model, shuffled(model, seed), rescaled(model, seed)):
            assert_verdict(solve(same, presolve=presolve), status, objective)
        assert_verdict(solve(negated(model), presolve=presolve), status, objective and -objective)


@pytest.mark.parametrize("kind", KINDS)
def test_larger_models(kind):
    for seed in range(10):
        model = random_lp(seed, kind, size=120)
        assert_verdict(solve(model), *reference(model))


@pytest.mark.parametrize(("seed", "kind"), [(355, "optimal"), (1693, "unbounded")])
def test_a_right_hand_side_that_is_only_rounding_error(seed, kind):
    model = random_lp(seed, kind)
    result = solve(rescaled(shuffled(model, seed), seed), presolve=False)
    assert_verdict(result, *reference(model))
