"""Each classical rule is held to its theory."""

import math

import numpy as np
import pytest

from lpsolve_cli import read_mps
from lpsolve_cli.core.options import Options
from lpsolve_cli.engines.ipm.newton import NewtonSystem
from lpsolve_cli.engines.ipm.path import analyse
from lpsolve_cli.engines.ipm.residuals import Residuals
from lpsolve_cli.engines.ipm.start import centred_start
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.forms.scaling import equilibrate
from lpsolve_cli.forms.standard_form import standardise
from lpsolve_cli.study.miao.large_update import LargeUpdate
from lpsolve_cli.study.ye_lectures import path_following
from testbed.generators.random_lps import random_lp
from testbed.generators.well_conditioned import well_conditioned
from tests.support.command import INFEASIBLE, UNBOUNDED
from tests.support.data import each_model
from tests.support.engines import solve

each_variant = pytest.mark.parametrize("variant", path_following.RULES)
GENERATED = well_conditioned(20, 50)[0]
each_example = pytest.mark.parametrize(
    "model", [GENERATED, GENERATED.replace(column_upper=1.9), random_lp(3), INFEASIBLE]
)


def walk(model, kind, **settings):
    """The rule at each point on the way to μ = 1e-6. The caller takes the steps."""
    form, run = equilibrate(standardise(model.minimizing())[0]), Run(Options(**settings))
    kkt = analyse(form, run)
    residuals = Residuals(form, centred_start(form, kkt, run), kkt)
    rule = kind(NewtonSystem(kkt, residuals), run.options)
    start = residuals.primal.copy()
    for _ in range(2000):
        yield rule
        residuals.update()
        assert residuals.primal == pytest.approx(residuals.mu * start, rel=0.05, abs=1e-6)
        if residuals.mu < 1e-6:
            return
    pytest.fail("μ does not fall")


def deviation(rule):
    return np.linalg.norm(rule.products() / rule.point.mu() - 1)


@each_example
def test_short_steps_keep_their_neighbourhood_and_rate(model):
    for rule in walk(model, path_following.ShortStep):
        mu = rule.point.mu()
        assert rule.step() == (1, 1)
        assert deviation(rule) <= 0.4
        assert rule.point.mu() / mu == pytest.approx(1 - 1 / (3 * rule.point.pairs**0.5), rel=1e-3)


@each_example
def test_mty_returns_to_the_narrow_neighbourhood_at_its_rate(model):
    for rule in walk(model, path_following.MizunoToddYe):
        mu = rule.point.mu()
        length, _ = rule.step()
        assert deviation(rule) <= 0.25
        assert length >= min(0.5, 8**-0.25 / rule.point.pairs**0.5)
        assert rule.point.mu() / mu == pytest.approx(1 - length, abs=1e-3)


def test_mty_predicts_to_the_edge_of_the_wide_neighbourhood():
    for rule in walk(GENERATED, path_following.MizunoToddYe):
        rule.predict()
        assert deviation(rule) == pytest.approx(0.5, abs=1e-3)
        rule.newton.residuals.update()
        rule.correct()


@each_example
def test_tty_lowers_the_potential_by_a_constant(model):
    def potential(products):
        weight = len(products) + math.sqrt(len(products))
        return weight * math.log(products.sum()) - np.log(products).sum()

    for rule in walk(model, path_following.TanabeToddYe):
        before = potential(rule.products())
        rule.step()
        assert potential(rule.products()) <= before - 0.2


@each_example
@pytest.mark.parametrize(
    "settings",
    [{}, {"barrier_degree": 1}, {"kernel": "upsilon", "barrier_degree": 3, "growth_degree": 2}],
)
def test_large_update_recentres_before_each_tenfold_cut(model, settings):
    inner = 0
    for rule in walk(model, LargeUpdate, **settings):
        target, products, centred = (
            rule.target,
            rule.products(),
            rule.proximity() < rule.point.pairs,
        )
        rule.step()
        assert (rule.target <= 0.1001 * target) if centred else (rule.target == target)
        assert rule.proximity() < rule.function.value(np.sqrt(products / rule.target)).sum()
        inner = 1 if centred else inner + 1
        assert inner <= rule.pace(rule.point.pairs) + 2


@each_variant
@each_model("netlib", lambda entry: entry.nonzeros <= 1000)
def test_small_netlib_models_in_a_readable_table(entry, variant):
    result = solve(read_mps(entry.path), variant=variant)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(entry.objective, rel=1e-7)
    assert len(result.history) <= 40
    assert result.history[-1].iteration == result.iterations


@each_variant
@pytest.mark.parametrize(
    ("model", "status"), [(INFEASIBLE, "infeasible"), (UNBOUNDED, "unbounded")]
)
def test_verdicts(model, status, variant):
    assert solve(model, variant=variant, presolve=False).status == status


def test_the_iteration_limit_grows_with_the_model():
    result = solve(well_conditioned(200, 400)[0], variant="short-step")
    assert result.status == "optimal"
    assert result.iterations > 1000
