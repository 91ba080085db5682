"""The dual and primal simplex methods in rational arithmetic: slow, but they always end.

Each pivot factors the basis anew. A choice goes by size until the pivots stall, and then by
Bland's rule, which cannot cycle.
"""

from typing import Any, NamedTuple

import numpy as np

from lpsolve_cli.core.certificates import AT_LOWER, AT_UPPER, BASIC
from lpsolve_cli.exact.basis import ExactBasis
from lpsolve_cli.exact.ratios import Ratios

MOST_STALLS = 30  # steps of zero in a row, before Bland's rule takes over


class Ray(NamedTuple):
    """Over all the variables: an improving direction, or multipliers that no point can satisfy.

    Those have a `margin`, a vector of one entry: the least that the bounds let their sum be.
    """

    vector: Ratios
    margin: Ratios | None = None

    @property
    def proves_infeasible(self) -> bool:
        return self.margin is not None


def farkas_ray(basis: ExactBasis, leaving: int) -> Ray | None:
    """The ray of this basic variable's row, if nothing can bring it back to its bounds."""
    rays = (_farkas(basis, leaving, side, _rates(basis, leaving, side)) for side in (1, -1))
    return next(filter(None, rays), None)


def improving_ray(basis: ExactBasis, entering: int) -> Ray | None:
    """The edge along which this nonbasic variable lowers the cost, if it meets no bound."""
    if not basis.improving(basis.reduced_costs)[entering]:
        return None
    edge = _edge(basis, entering)
    return None if len(_blocking(basis, edge)) else Ray(edge)


class ExactSimplex:
    def __init__(self, basis: ExactBasis) -> None:
        self.basis = basis
        self._cost = basis.form.cost  # as the dual method has shifted it
        self._stalls = 0

    def pivot(self) -> Ray | None:
        """Take one step from a basis that is not optimal, or find the ray that rules one out."""
        self.basis.watch.require_pivot()
        return self._dual_pivot() if self.basis.outside.any() else self._primal_pivot()

    def _dual_pivot(self) -> Ray | None:
        basis = self.basis
        leaving = self._largest(basis.violations(), np.flatnonzero(basis.outside))
        side = basis.outside[leaving]
        rates = _rates(basis, leaving, side)
        if ray := _farkas(basis, leaving, side, rates):
            return ray
        candidates = np.flatnonzero(basis.improving(rates))
        entering = self._ratio_test(self._feasible_prices(), rates, candidates)
        self._exchange(entering, leaving, side)
        return None

    def _primal_pivot(self) -> Ray | None:
        basis, prices = self.basis, self.basis.reduced_costs
        entering = self._largest(prices, np.flatnonzero(basis.improving(prices)))
        edge = _edge(basis, entering)
        candidates, signs = _blocking(basis, edge), edge.signs()
        if not len(candidates):
            return Ray(edge)
        room = basis.to_lower.copy()
        room[signs > 0] = basis.to_upper[signs > 0]
        leaving = self._ratio_test(room, edge, candidates)
        self._exchange(entering, leaving, signs[leaving])
        return None

    def _feasible_prices(self) -> Ratios:
        """Shift the costs so that no reduced cost is wrong, as the dual method needs."""
        basis = self.basis
        unshifted = self._cost is basis.form.cost
        prices = basis.reduced_costs.copy() if unshifted else basis.price(self._cost)
        if (wrong := basis.improving(prices)).any():
            self._cost = self._cost.copy()
            self._cost[wrong] = self._cost[wrong] - prices[wrong]
            prices.numerators[wrong] = 0
        return prices

    def _ratio_test(self, room: Ratios, rates: Ratios, candidates: Any) -> int:
        """The candidate with the least |room / rate|."""
        room, divisors = room[candidates], rates[candidates]
        steps = room.times(divisors.denominators).over(abs(divisors.numerators))
        ties = steps.extremes(np.arange(len(candidates)))
        chosen = self._largest(rates, candidates[ties])
        self._stalls = 0 if steps.numerators[ties[0]] else self._stalls + 1
        return chosen

    def _largest(self, vector: Ratios, candidates: Any) -> int:
        if self._stalls > MOST_STALLS:
            return int(candidates[0])
        return int(candidates[vector[candidates].log2().argmax()])

    def _exchange(self, entering: int, leaving: int, side: int) -> None:
        """If the two are one variable, it only moves to its other bound."""
        statuses, watch = self.basis.statuses.copy(), self.basis.watch
        statuses[entering] = BASIC
        statuses[leaving] = AT_UPPER if side > 0 else AT_LOWER
        watch.exact_pivots += 1
        self.basis = ExactBasis(self.basis.form, statuses, watch)


def _rates(basis: ExactBasis, leaving: int, side: int) -> Ratios:
    """How fast each nonbasic variable moves this basic one up, or with a `side` of −1 down."""
    return basis.price(Ratios.unit(len(basis.statuses), leaving, side))


def _farkas(basis: ExactBasis, leaving: int, side: int, rates: Ratios) -> Ray | None:
    """The row as a ray, if the variable is beyond that side wherever the nonbasic ones stand."""
    form, multipliers = basis.form, rates - Ratios.unit(len(rates), leaving, side)
    signs = multipliers.signs()
    if ((signs > 0) & ~form.has_lower | (signs < 0) & ~form.has_upper).any():
        return None
    leant_on = form.lower.copy()
    leant_on[signs < 0] = form.upper[signs < 0]
    margin = multipliers.dot(leant_on, basis.watch)
    return Ray(multipliers, margin) if margin.numerators[0] > 0 else None


def _edge(basis: ExactBasis, entering: int) -> Ratios:
    direction = 1 if basis.reduced_costs.numerators[entering] < 0 else -1
    return basis.complete(Ratios.unit(len(basis.statuses), entering, direction))


def _blocking(basis: ExactBasis, edge: Ratios) -> Any:
    signs, form = edge.signs(), basis.form
    return np.flatnonzero((signs > 0) & form.has_upper | (signs < 0) & form.has_lower)
