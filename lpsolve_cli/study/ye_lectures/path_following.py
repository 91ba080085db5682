"""The textbook step rules, each with its proof's own parameters.

All start on the central path, with N pairs, and give both sides one step length. A direction that
changes the products by r removes the share −Σr / Σxs of the residuals. That makes dxᵀds = 0, which
is all that the proofs ask of a feasible method, so they carry over to the embedding.
"""

import math
from collections.abc import Callable, Iterator

from lpsolve_cli.core.options import Options
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.engines.ipm import pairs
from lpsolve_cli.engines.ipm.iterate import Iterate
from lpsolve_cli.engines.ipm.newton import NewtonSystem
from lpsolve_cli.engines.ipm.path import follow_path
from lpsolve_cli.engines.ipm.start import centred_start
from lpsolve_cli.engines.protocol import Engine, Run, Step
from lpsolve_cli.forms.scaling import scaled_standard_form
from lpsolve_cli.forms.standard_form import StandardForm
from lpsolve_cli.linalg.vectors import dot

FALL_PER_ROW = 5.0  # of μ
LONGEST_FALL = math.log(1e24)  # of μ; an iteration limit allows this at the rule's slowest rate
TO_BOUNDARY = 1 - 1e-8  # a guard against rounding: in exact arithmetic no rule gets that far
BISECTIONS = 16


class ClassicalRule:
    def __init__(self, newton: NewtonSystem, options: Options) -> None:
        self.newton, self.point = newton, newton.residuals.point
        self.direction = Iterate(newton.residuals.form)

    @staticmethod
    def pace(size: int) -> float:
        """Iterations enough for μ to fall by a factor of e, with `size` pairs."""
        raise NotImplementedError

    def step(self) -> tuple[float, float]:
        raise NotImplementedError

    def products(self) -> Vector:
        return self.point.left * self.point.right

    def _aim(self, change: Vector) -> float:
        """Find the direction that changes the products so, and return its longest step."""
        self.newton.linearise()
        eta = -float(change.mean()) / self.newton.residuals.mu
        self.newton.direction(change, eta, self.direction)
        return TO_BOUNDARY * min(pairs.longest_steps(self.point, self.direction))

    def _move(self, length: float) -> tuple[float, float]:
        self.point.move(self.direction, length, length)
        return length, length

    def _along(self, length: float) -> tuple[Vector, Vector]:
        """The products after a step, and their derivatives by its length."""
        dx, ds = self.direction.left, self.direction.right
        x, s = self.point.left + length * dx, self.point.right + length * ds
        return x * s, x * ds + s * dx


class ShortStep(ClassicalRule):
    """Full Newton steps to (1 − 1 / 3√N) μ, which stay within ‖xs − μ‖ ≤ 0.4 μ."""

    @staticmethod
    def pace(size: int) -> float:
        return 3 * math.sqrt(size)

    def step(self) -> tuple[float, float]:
        target = (1 - 1 / self.pace(self.point.pairs)) * self.point.mu()
        return self._move(min(1.0, self._aim(target - self.products())))


class MizunoToddYe(ClassicalRule):
    """Predict as far as ‖xs − μ‖ ≤ μ / 2 allows; one centring step then restores μ / 4."""

    WIDTH = 0.5

    @staticmethod
    def pace(size: int) -> float:
        return 8**0.25 * math.sqrt(size)

    def step(self) -> tuple[float, float]:
        lengths = self.predict()
        self.newton.residuals.update()
        self.correct()
        return lengths

    def predict(self) -> tuple[float, float]:
        products, mu = self.products(), self.point.mu()
        longest = self._aim(-products)
        # A step θ leaves the deviation (1 − θ)(r + φq), with φ = θ² / (1 − θ): a quadratic in φ.
        r, q = products / mu - 1, self.direction.left * self.direction.right / mu
        room, overlap = max(self.WIDTH**2 - dot(r, r), 0.0), dot(r, q)
        if not room > 0:
            return 0.0, 0.0  # rounding has left the point off centre
        inverse_phi = (overlap + math.sqrt(overlap**2 + room * dot(q, q))) / room
        return self._move(min(2 / (1 + math.sqrt(1 + 4 * max(inverse_phi, 0.0))), longest))

    def correct(self) -> None:
        self._move(min(1.0, self._aim(self.point.mu() - self.products())))


class TanabeToddYe(ClassicalRule):
    """Minimise (N + ρ) log Σxs − Σ log xs along the direction to Nμ / (N + ρ), with ρ = √N.

    Each step lowers this potential by at least 0.2.
    """

    @staticmethod
    def pace(size: int) -> float:
        return math.sqrt(size) / 0.2

    def step(self) -> tuple[float, float]:
        size = self.point.pairs
        weight = size + math.sqrt(size)

        def slope(length: float) -> float:
            products, rates = self._along(length)
            return weight * rates.sum() / products.sum() - (rates / products).sum()

        longest = self._aim(size / weight * self.point.mu() - self.products())
        return self._move(line_minimum(slope, longest))


def line_minimum(slope: Callable[[float], float], longest: float) -> float:
    """Where a function that falls at first stops falling, short of `longest`."""
    low, high = 0.0, min(longest, 1.0)
    while high < longest and slope(high) < 0:
        low, high = high, min(longest, 2 * high)
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if slope(middle) < 0 else (low, middle)
    return low


RULES = {
    "short-step": ShortStep,
    "mty": MizunoToddYe,
    "tty": TanabeToddYe,
}


def engine(options: Options) -> Engine:
    return engine_of(RULES[options.chosen_variant])


def engine_of(rule: type[ClassicalRule]) -> Engine:
    def pace(form: StandardForm) -> float:
        return rule.pace(form.columns - form.free + form.boxed + 1)

    def steps(form: StandardForm, run: Run) -> Iterator[Step]:
        patience = 15 + math.ceil(pace(form))
        return follow_path(form, run, None, centred_start, rule, patience, FALL_PER_ROW)

    return Engine(scaled_standard_form, steps, lambda form: math.ceil(LONGEST_FALL * pace(form)))
