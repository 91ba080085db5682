"""A better basis from the floating-point simplex method, by magnifying what is wrong with this one.

Move the origin to the basis's exact values, and take its exact reduced costs for the costs. That
is the same problem, and scaling its bounds or its costs changes no optimal basis. Scaled so that
the worst violations are about 1, they are plain to a floating-point solver. This is the step of
Gleixner, Steffy and Wolter (2016), taken from a basic solution and not from a running sum.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from lpsolve_cli.core.certificates import BASIC, DualRay, PrimalRay, Statuses
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.engines.simplex.simplex import TOLERANCES, Simplex, Stalled
from lpsolve_cli.engines.simplex.solution import read_statuses
from lpsolve_cli.engines.simplex.tableau import Tableau
from lpsolve_cli.exact.basis import ExactBasis
from lpsolve_cli.exact.ratios import Ratios
from lpsolve_cli.exact.watch import Watch
from lpsolve_cli.forms.logical_form import LogicalForm

# A magnified bound or cost beyond these is all but certain to stay idle. Cutting it short changes
# the problem, but the next round starts from the exact solution of whatever basis results.
FARTHEST_BOUND = 1e15
LARGEST_COST = 1e9


class Refined(NamedTuple):
    """A basis, and the variable whose row or column looks like a ray there."""

    statuses: Statuses
    leaving: int | None = None
    entering: int | None = None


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
        return _solve(form, basis.statuses, basis.watch)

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


def _solve(form: LogicalForm, start: Statuses, watch: Watch) -> Refined:
    tableau = Tableau(form, watch.limits)
    simplex, ray = Simplex(tableau), None
    simplex.start_from(start)
    # The logicals' basis, which is all there is after presolve's verdicts, is far from optimal.
    cold = None if (start[: form.structurals] == BASIC).any() or watch.pivots else "dual"
    simplex.pause_at = watch.most_pivots - watch.pivots
    try:
        for ray in simplex.optimise(TOLERANCES[0], cold):
            if ray is not None or tableau.pivots >= simplex.pause_at:
                break
            watch.check()
    except Stalled:
        pass  # the basis is as good as any to go on from
    finally:
        watch.floating_pivots += tableau.pivots
        watch.factorizations += tableau.factors.factorizations

    statuses = read_statuses(tableau)
    match ray:
        case DualRay(y):  # of the basic variables, only its own has a multiplier
            sizes = np.abs(form.matrix.rmatvec(y)) * (statuses == BASIC)
            return Refined(statuses, leaving=int(sizes.argmax()))
        case PrimalRay(d):  # and of the nonbasic ones, only its own moves
            activity = form.matrix.matvec(np.pad(d, (0, form.matrix.shape[0])))
            sizes = np.abs(np.concatenate([d, activity])) * (statuses != BASIC)
            return Refined(statuses, entering=int(sizes.argmax()))
    return Refined(statuses)
