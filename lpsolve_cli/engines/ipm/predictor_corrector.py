"""The default step rule: Mehrotra's predictor, a self-regular corrector, then Gondzio's.

The correctors aim at a weighted central path.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from lpsolve_cli.core.options import Options
from lpsolve_cli.engines.ipm import pairs
from lpsolve_cli.engines.ipm.correctors import Corrector
from lpsolve_cli.engines.ipm.iterate import Iterate
from lpsolve_cli.engines.ipm.newton import NewtonSystem
from lpsolve_cli.engines.ipm.self_regular import SelfRegular
from lpsolve_cli.engines.ipm.weights import PathWeights

TO_BOUNDARY = 0.9995
TO_BOUNDARY_STEEP = 0.99  # a steeper barrier answers one tiny product with a huge direction
# The centring parameter σ is at most max(MOST_CENTRING, (1 − last step)⁴). A few pairs xⱼsⱼ can
# block the predictor, but Gondzio's correctors usually free them; a short step shows they did not.
MOST_CENTRING = 0.1
# The cap on dxⱼdsⱼ, relative to μ. A larger term belongs to a full step that pair j blocks.
MOST_SECOND_ORDER = 2.5
SHORT_STEP = 0.3  # below this, a dynamic barrier degree rises
RAISED_BARRIER = 3.0
FAR_BELOW = 0.1  # xⱼsⱼ over its target. Gondzio's correctors lift a larger one more cheaply
LONG_STEP = 0.9  # above this, no corrector can gain enough
MOST_CORRECTORS = 8
USUAL_SOLVES = 5  # in an iteration
# Another corrector follows if the steps grew by FAIR_RETURN · (a solve's cost / an iteration's).
# The factor is below 1 because a corrector also leaves the next point better centred.
FAIR_RETURN = 0.25
CAUTION = 0.1  # a step α goes at most 1 − CAUTION · (1 − α) of the way to the boundary
# From a step α, a corrector aims at STRETCH · α + min(LEAST_EXTRA + α, MOST_EXTRA).
STRETCH, LEAST_EXTRA, MOST_EXTRA = 2.5, 0.1, 0.5


class Trial(NamedTuple):
    """A direction, the share of the residuals that it removes, and how far it can be followed."""

    direction: Iterate
    eta: float
    primal_step: float
    dual_step: float

    @property
    def shorter(self) -> float:
        return min(self.primal_step, self.dual_step, 1.0)

    @property
    def reach(self) -> float:
        return min(self.primal_step, 1.0) + min(self.dual_step, 1.0)


class PredictorCorrector:
    def __init__(self, newton: NewtonSystem, options: Options) -> None:
        self.newton, self.point = newton, newton.residuals.point
        self.function = SelfRegular.chosen_by(options)
        self.dynamic = options.barrier_degree == "dynamic"
        self.fair_gain = 1 + FAIR_RETURN / (newton.kkt.solves_per_factorization + USUAL_SOLVES)
        form, team = newton.residuals.form, self.point.team
        self._last_step = 1.0
        self._affine, self._direction = Iterate(form, team), Iterate(form, team)
        self._change = np.empty(self.point.pairs)
        self._weights = PathWeights(self.point, self._affine)
        self._corrector = Corrector(newton, self._weights, self._affine, self._change)

    def step(self) -> tuple[float, float]:
        """Move the point, and return the primal and dual step lengths."""
        self.newton.linearise()
        target = self._predict()
        self._weights.update(self.newton.residuals.mu)
        function = self.function
        best = self._correct(function, target, self._direction)
        if self.dynamic and best.shorter < SHORT_STEP and self._has_small_product(target):
            steeper = function._replace(barrier=RAISED_BARRIER)
            trial = self._correct(steeper, target, self._spare)
            if trial.shorter > best.shorter:
                best, function = trial, steeper
        best = self._centre(best)
        share = TO_BOUNDARY if function.is_logarithmic else TO_BOUNDARY_STEEP
        share = min(share, 1 - CAUTION * (1 - best.shorter))
        steps = min(1.0, share * best.primal_step), min(1.0, share * best.dual_step)
        self._last_step = best.shorter
        self.point.move(best.direction, *steps)
        return steps

    def _predict(self) -> float:
        """Find the affine-scaling direction, and return the target σμ, with σ = (μ_aff / μ)³."""
        point, mu = self.point, self.newton.residuals.mu
        primal_step, dual_step = self.newton.affine_direction(self._affine)
        reached = pairs.mean_product(
            point, self._affine, min(primal_step, 1.0), min(dual_step, 1.0)
        )
        most = max(MOST_CENTRING, (1 - self._last_step) ** 4)
        return mu * min(max(reached / mu, 1e-6) ** 3, most)

    def _has_small_product(self, target: float) -> bool:
        """A steeper barrier differs only in the products that lie far below their target."""
        return bool(self.newton.products.min() < FAR_BELOW * target / self._weights.mean)

    def _correct(self, function: SelfRegular, target: float, direction: Iterate) -> Trial:
        change, mu = self._change, self.newton.residuals.mu
        weights, mean = self._weights.values, self._weights.mean
        if function.is_logarithmic:
            most = MOST_SECOND_ORDER * mu
            pairs.aim_at(change, self.point, self._affine, weights, target / mean, most / mean)
            eta = 1 - target / mu
        else:
            shares = weights / mean
            products = self.newton.products / shares
            # Unchecked, one extreme product would make up the whole direction.
            np.clip(function.product_change(products, target), -products, mu, out=change)
            change *= shares
            eta = -float(change.mean()) / mu
            pairs.subtract_products(change, self._affine)
        return Trial(direction, eta, *self.newton.direction(change, eta, direction))

    def _centre(self, best: Trial) -> Trial:
        """Add Gondzio's correctors while they pay."""
        for _ in range(MOST_CORRECTORS):
            if best.shorter > LONG_STEP:
                break
            targets = _target_step(best.primal_step), _target_step(best.dual_step)
            mean = self.newton.residuals.mu * (1 - best.eta * sum(targets) / 2)
            steps = self._corrector.lengthen(best.direction, *targets, mean)
            before, best = best.reach, Trial(best.direction, best.eta, *steps)
            if not best.reach >= self.fair_gain * before:
                break
        return best

    @cached_property
    def _spare(self) -> Iterate:
        return Iterate(self.newton.residuals.form, self.point.team)


def _target_step(step: float) -> float:
    return min(1.0, STRETCH * step + min(LEAST_EXTRA + step, MOST_EXTRA))
