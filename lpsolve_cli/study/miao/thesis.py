"""The method of Miao's thesis (2002): sections 4.6, 4.7 and 5.3.

It works on the unscaled model, from a point of ones. Each iteration has one predictor, one
self-regular corrector, and one step length for both sides.
"""

import math
from collections.abc import Iterator

from lpsolve_cli.core.options import Options
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.engines.ipm import pairs
from lpsolve_cli.engines.ipm.iterate import Iterate
from lpsolve_cli.engines.ipm.newton import NewtonSystem
from lpsolve_cli.engines.ipm.path import follow_path
from lpsolve_cli.engines.ipm.self_regular import SelfRegular
from lpsolve_cli.engines.ipm.start import centred_start
from lpsolve_cli.engines.protocol import Engine, Run, Step
from lpsolve_cli.forms.standard_form import StandardForm, standardise

TO_BOUNDARY = 0.99995  # section 2.4
# The one departure. A steep barrier answers the tiny product that 0.99995 leaves with a huge
# direction, and q = 3 then fails on most of NETLIB. Section 2.4 allows a smaller factor.
TO_BOUNDARY_STEEP = 0.99
SHORT_STEP, RISE = 0.01, 2  # section 5.3: after so short a step, the barrier degree rises by this
LEAST_SIGMA = 1e-18  # a whole predictor step would leave a target of zero, where v is undefined
ITERATION_LIMIT = 200  # twice what Miao (2002) allows, which stops at fewer digits


def thesis_steps(form: StandardForm, run: Run) -> Iterator[Step]:
    return follow_path(form, run, start=centred_start, rule=Thesis)


class Thesis:
    def __init__(self, newton: NewtonSystem, options: Options) -> None:
        self.newton, self.point = newton, newton.residuals.point
        self.function = SelfRegular.chosen_by(options)
        self.dynamic = options.barrier_degree == "dynamic"
        self.share = TO_BOUNDARY if self.function.barrier == 1 else TO_BOUNDARY_STEEP
        self.affine, self.direction = (Iterate(newton.residuals.form) for _ in range(2))

    def step(self) -> tuple[float, float]:
        self.newton.linearise()
        products = self.point.left * self.point.right
        length = self.correct(self.function, products, self.predict(products))
        if self.dynamic and length < SHORT_STEP:
            steeper = self.function._replace(barrier=self.function.barrier + RISE)
            length = self.correct(steeper, products, balanced_target(products))
        self.point.move(self.direction, length, length)
        return length, length

    def predict(self, products: Vector) -> float:
        """Find the affine-scaling direction (4.40), and return the target σμ."""
        mu = self.point.mu()
        self.newton.direction(-products, 1.0, self.affine)
        lengths = (min(length, 1.0) for length in pairs.longest_steps(self.point, self.affine))
        sigma = (pairs.mean_product(self.point, self.affine, *lengths) / mu) ** 3
        return mu * min(max(sigma, LEAST_SIGMA), 1.0)

    def correct(self, function: SelfRegular, products: Vector, target: float) -> float:
        """Find the direction (4.41), and return the length of its step."""
        change = function.product_change(products, target)
        eta = -float(change.mean()) / self.point.mu()  # −Δν / ν in Miao (2002)
        pairs.subtract_products(change, self.affine)
        self.newton.direction(change, eta, self.direction)
        return min(1.0, self.share * min(pairs.longest_steps(self.point, self.direction)))


def balanced_target(products: Vector) -> float:
    """The μ* of section 5.3. Aiming at it, the direction of Γ with q = 3 only centres."""
    return math.sqrt(products.sum() / (1 / products).sum())


def engine(options: Options) -> Engine:
    return Engine(standardise, thesis_steps, lambda form: ITERATION_LIMIT)
