"""A better basis from the floating-point simplex method, by magnifying what is wrong with this one.

Move the origin to the basis's exact values, and take its exact reduced costs for the costs. That
is the same problem, and scaling its bounds or its costs changes no optimal basis. Scaled so that
the worst violations are about 1, they are plain to a floating-point solver. This is the step of
Gleixner, Steffy and Wolter (2016), taken from a basic solution and not from a running sum.
"""

import math
from typing import Any

import numpy as np

from lpsolve_cli.core.certificates import BASIC
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.exact.basis import ExactBasis
from lpsolve_cli.exact.magnified import FARTHEST_BOUND, LARGEST_COST, Refined, solve_magnified
from lpsolve_cli.exact.ratios import Ratios
from lpsolve_cli.forms.logical_form import LogicalForm


class Refiner:
    def __init__(self, model: Model) -> None:
        self._form = LogicalForm.of(model)
        self.forget()

    def forget(self) -> None:
        """A side with no violation keeps its magnification, or it would lose what it has gained."""
        self._primal_power = self._dual_power = 0

    def refine(self, basis: ExactBasis) -> Refined:
        basis.watch.require_pivot()
        basis.watch.rounds += 1
        form = self._magnified(basis)
        basis.watch.task = "refining in floating point"
        # The logicals' basis, which is all there is after presolve's verdicts, is far from optimal.
        is_warm = (basis.statuses[: form.structurals] == BASIC).any() or basis.watch.pivots
        return solve_magnified(form, basis.statuses, basis.watch, None if is_warm else "dual")

    def _magnified(self, basis: ExactBasis) -> LogicalForm:
        form, exact = self._form, basis.form
        to_lower, to_upper, violations = (
            _in_units(moves.over(exact.scale), form.x_unit)
            for moves in (basis.to_lower, basis.to_upper, basis.violations())
        )
        costs = _in_units(basis.reduced_costs.times(exact.scale), form.z_unit)
        if (outside := basis.outside != 0).any():
            self._primal_power = max(-int(violations[1][outside].max()), 0)
        if (wrong := basis.improving(basis.reduced_costs)).any():
            self._dual_power = max(-int(costs[1][wrong].max()), 0)

        lower = _scaled(to_lower, self._primal_power, FARTHEST_BOUND)
        upper = _scaled(to_upper, self._primal_power, FARTHEST_BOUND)
        return form._replace(
            cost=_scaled(costs, self._dual_power, LARGEST_COST),
            lower=np.where(exact.has_lower, lower, -math.inf),
            upper=np.where(exact.has_upper, upper, math.inf),
        )


def _in_units(vector: Ratios, units: Vector) -> tuple[Vector, Any]:
    """As mantissas and exponents. The units are powers of two."""
    mantissas, exponents = vector.frexp()
    return mantissas, exponents - (np.frexp(units)[1] - 1)


def _scaled(parts: tuple[Vector, Any], power: int, limit: float) -> Vector:
    with np.errstate(over="ignore", under="ignore"):
        return np.clip(np.ldexp(parts[0], parts[1] + power), -limit, limit)
