"""The path's weights, centrality correctors, and proximal regularisation."""

import statistics

import numpy as np
import pytest

from lpsolve_cli import Options
from lpsolve_cli.engines.ipm import regularisation
from lpsolve_cli.engines.ipm.correctors import Corrector
from lpsolve_cli.engines.ipm.iterate import Iterate
from lpsolve_cli.engines.ipm.newton import NewtonSystem
from lpsolve_cli.engines.ipm.pairs import longest_steps
from lpsolve_cli.engines.ipm.path import analyse
from lpsolve_cli.engines.ipm.predictor_corrector import PredictorCorrector
from lpsolve_cli.engines.ipm.regularisation import ONSET
from lpsolve_cli.engines.ipm.residuals import Residuals
from lpsolve_cli.engines.ipm.start import least_squares_start
from lpsolve_cli.engines.ipm.weights import PathWeights
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.forms.scaling import scaled_standard_form
from lpsolve_cli.linalg.kkt.system import Errors, KKTSystem
from testbed.generators.expansion import expansion_model
from testbed.generators.random_lps import random_lp
from tests.support.engines import solve
from tests.support.spies import spy


def predicted(seed):
    """A Newton system with free, boxed and nonnegative columns, and its affine direction."""
    form, run = scaled_standard_form(random_lp(seed, size=80).minimizing())[0], Run(Options())
    assert form.free and form.boxed
    kkt = analyse(form, run)
    newton = NewtonSystem(kkt, Residuals(form, least_squares_start(form, kkt, run), kkt))
    newton.linearise()
    direction = Iterate(form)
    return newton, direction, newton.affine_direction(direction)


def lengthen(newton, direction):
    form, point = newton.residuals.form, newton.residuals.point
    corrector = Corrector(
        newton, PathWeights(point, direction), Iterate(form), np.empty(point.pairs)
    )
    return corrector.lengthen(direction, 1.0, 1.0, 0.1 * newton.residuals.mu)


def effect_on_residuals(form, direction):
    dual = form.matrix.rmatvec(direction.y) + direction.s
    dual[form.boxed_columns] -= direction.w
    bound = direction.x[form.boxed_columns] + direction.z
    return np.concatenate([form.matrix.matvec(direction.x), bound, dual, [direction.tau]])


@pytest.mark.parametrize("seed", range(5))
def test_a_corrector_lengthens_the_steps_and_leaves_the_residuals_alone(seed):
    newton, direction, before = predicted(seed)
    form, point = newton.residuals.form, newton.residuals.point
    effect = effect_on_residuals(form, direction)
    after = lengthen(newton, direction)
    assert after == pytest.approx(longest_steps(point, direction))
    assert np.all(np.minimum(after, 1) >= np.minimum(before, 1)) and sum(after) > sum(before)
    allowed = 0.1 * max(newton.residuals.primal_peak, newton.residuals.dual_peak)
    assert effect_on_residuals(form, direction) == pytest.approx(effect, abs=allowed)


def test_a_correction_changes_the_products_as_asked():
    newton, out, _ = predicted(0)
    point = newton.residuals.point
    change = np.random.default_rng(0).normal(size=point.pairs)
    newton.correction(change, out)
    assert point.left * out.right + point.right * out.left == pytest.approx(change)
    assert out.tau == 0


def test_the_pairs_that_block_gain_weight_and_it_fades_once_they_do_not():
    newton, affine, _ = predicted(0)
    point = newton.residuals.point
    weights = PathWeights(point, affine)
    blocks = (point.left + affine.left < 0) | (point.right + affine.right < 0)
    blocks &= point.left * point.right > point.mu() / 4
    weights.update(point.mu())
    assert 0 < blocks.sum() < point.pairs and np.array_equal(weights.values > 1, blocks)
    assert weights.mean == pytest.approx(weights.values.mean())
    affine.left[:], affine.right[:] = -point.left / 2, -point.right / 2
    for _ in range(10):
        weights.update(point.mu())
    assert np.all(weights.values == 1)


def test_a_pair_far_below_its_target_gains_no_weight():
    newton, affine, _ = predicted(0)
    point = newton.residuals.point
    point.left[:] = point.right[:] = 1.0
    point.left[0], affine.left[:] = 1e-3, -100.0
    weights = PathWeights(point, affine)
    weights.update(point.mu())
    assert weights.values[0] == 1 and np.all(weights.values[1:] == 2.5)


@pytest.mark.parametrize("degree", [1, 3])
def test_each_product_is_aimed_at_its_own_share_of_the_target(degree):
    """On the weighted path, and with no second-order term, there is nothing to correct."""
    newton, affine, _ = predicted(0)
    point, options = newton.residuals.point, Options(barrier_degree=degree)
    rule = PredictorCorrector(newton, options)
    rule._weights = weights = PathWeights(point, affine)
    weights.update(point.mu())
    point.right[:] = weights.values / weights.mean / point.left
    newton.residuals.update()
    newton.linearise()
    trial = rule._correct(rule.function, 1.0, Iterate(newton.residuals.form))
    assert weights.mean > 1.01 and trial.eta == pytest.approx(0, abs=1e-12)
    assert np.abs(trial.direction.left / point.left).max() < 1e-9


def with_and_without_regularisation(monkeypatch, seed):
    """Of each run: the result, and the last factorization's largest x/s."""
    for onset in (ONSET, np.inf):
        with monkeypatch.context() as patch:
            patch.setattr(regularisation, "ONSET", onset)
            calls = spy(patch, KKTSystem, "factorize")
            result = solve(expansion_model(hours=200, zones=6, seed=seed))
        assert result.status == "optimal"
        yield result, 1 / calls[-1][1].min()


def test_automatic_regularisation_caps_the_ratios_and_holds_nothing_back(monkeypatch):
    """On one small model its effect is erratic, so this is asserted of a dozen together."""
    shrinkings, extra_iterations = [], 0
    for seed in range(12):
        (regularised, ratio), (plain, plain_ratio) = with_and_without_regularisation(
            monkeypatch, seed
        )
        assert regularised.objective == pytest.approx(plain.objective, rel=1e-8)
        shrinkings.append(plain_ratio / ratio)
        extra_iterations += regularised.iterations - plain.iterations
    assert statistics.geometric_mean(shrinkings) > 3 and extra_iterations <= 6


@pytest.mark.parametrize("last_step", [1e-3, 1.0, 1e3])
def test_automatic_regularisation_leaves_no_more_than_the_allowed_error(last_step):
    terms = regularisation.Regularisation()
    terms.last_step = last_step
    assert 0 < terms.on_columns(Errors(1.0, 0.0), allowed=1e-8) * last_step <= 1e-8
