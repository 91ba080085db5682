"""The method of Miao's thesis."""

import numpy as np
import pytest

from lpsolve_cli import Options, read_mps
from lpsolve_cli.engines.ipm.newton import NewtonSystem
from lpsolve_cli.engines.ipm.path import analyse
from lpsolve_cli.engines.ipm.predictor_corrector import PredictorCorrector
from lpsolve_cli.engines.ipm.residuals import Residuals
from lpsolve_cli.engines.ipm.start import centred_start
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.forms.standard_form import standardise
from lpsolve_cli.study.miao import thesis
from testbed.generators.random_lps import KINDS, random_lp
from testbed.peers.highs import reference
from tests.support.checks import assert_optimal, assert_verdict
from tests.support.data import each_model
from tests.support.engines import solve
from tests.support.spies import spy

# Table 5.6, for q = 1, 2 and 3.
PUBLISHED = {"afiro": (8, 10, 11), "adlittle": (13, 15, 15), "kb2": (16, 18, 18)}


@pytest.mark.parametrize("degree", [1, 2, 3])
@each_model("netlib", lambda entry: entry.name in PUBLISHED)
def test_iterations_are_near_the_thesis(entry, degree):
    result = solve(read_mps(entry.path), variant="thesis", barrier_degree=degree)
    assert_optimal(result, entry.objective)
    assert result.iterations == pytest.approx(PUBLISHED[entry.name][degree - 1], abs=4)
    assert result.factorizations == result.iterations  # none for a starting point
    assert all(row.primal_step == row.dual_step for row in result.history)


@pytest.mark.parametrize("kind", KINDS)
def test_verdicts_agree_with_highs(kind):
    for seed in range(5):
        model = random_lp(seed, kind)
        result = solve(model, variant="thesis", presolve=False)
        assert_verdict(result, *reference(model))
        assert result.pivots == 0


def off_centre(rule, degree, spread):
    """A rule at a point whose products lie up to `spread` digits below 1."""
    form, run = standardise(random_lp(3, size=60).minimizing())[0], Run(Options())
    kkt = analyse(form, run)
    point = centred_start(form, kkt, run)
    point.left[:-1], point.right[:-1] = 10 ** np.random.default_rng(0).uniform(
        -spread / 2, 0, (2, point.pairs - 1)
    )
    return rule(NewtonSystem(kkt, Residuals(form, point, kkt)), Options(barrier_degree=degree))


def test_after_a_short_step_the_dynamic_rule_centres_with_degree_three(monkeypatch):
    assert off_centre(thesis.Thesis, 1, 10).step()[0] < thesis.SHORT_STEP
    calls = spy(monkeypatch, thesis.Thesis, "correct")
    off_centre(thesis.Thesis, "dynamic", 10).step()
    (_, first, _, _), (_, second, products, target) = calls
    assert (first.barrier, second.barrier) == (1, 3)
    assert second.product_change(products, target).sum() == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(("spread", "degrees"), [(0, [1]), (10, [1, 3])])
def test_the_default_method_raises_the_degree_only_off_centre(spread, degrees, monkeypatch):
    calls = spy(monkeypatch, PredictorCorrector, "_correct")
    off_centre(PredictorCorrector, "dynamic", spread).step()
    assert [call[1].barrier for call in calls] == degrees
