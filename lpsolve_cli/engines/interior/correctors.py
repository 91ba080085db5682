# cython: language_level=3, boundscheck=False
"""Gondzio's centrality correctors, with a weight for each side.

A correction leaves the residuals and τ alone, so any multiple of its primal part may go with any
multiple of its dual part. Few pairs block a step, and what frees one side often blocks the other.
"""

from typing import Any

import cython
from cython import address, cast, declare, double, p_double
from cython.cimports.lpsolve_cli.engines.interior.correctors import WEIGHTS, Side
from cython.cimports.lpsolve_cli.engines.interior.pairs import steepest_fall, steps_from
from cython.cimports.lpsolve_cli.linalg.team import Job, Span, Team, parts_for, span
from cython.cimports.lpsolve_cli.views import Doubles

from lpsolve_cli.engines.interior.iterate import Iterate
from lpsolve_cli.engines.interior.newton import NewtonSystem
from lpsolve_cli.linalg.vectors import blend

# Products within this range of their mean are left alone.
LOW_PRODUCT, HIGH_PRODUCT = declare(double, 0.1), declare(double, 10.0)
# Of equals the first wins. The last is none at all, so a corrector never shortens a step.
WEIGHT = declare(double[WEIGHTS], [1.0, 0.7, 1.4, 0.5, 2.0, 0.3, 0.15, 0.0])
HEAVIEST = declare(double, 2.0)


@cython.final
@cython.cclass
class Corrector:
    """It borrows `correction` and `change`, which hold nothing between calls."""

    newton: Any
    point: Any
    correction: Any
    change: Doubles
    team: Team
    parts: cython.int
    primal: Side
    dual: Side
    mean: double

    def __init__(self, newton: NewtonSystem, correction: Iterate, change: Doubles) -> None:
        self.newton, self.correction, self.change = newton, correction, change
        self.point = point = newton.residuals.point
        self.team, self.parts = point.team, parts_for(point.pairs)
        self.primal.point, self.dual.point = _first(point.left), _first(point.right)
        self.primal.correction = _first(correction.left)
        self.dual.correction = _first(correction.right)

    def lengthen(
        self, direction: Iterate, primal_hope: double, dual_hope: double, mean: double
    ) -> tuple[float, float]:
        """Correct a direction, and return its primal and dual steps to the boundary.

        The steps hoped for would leave products that average `mean`.
        """
        self.primal.direction, self.dual.direction = _first(direction.left), _first(direction.right)
        self.primal.step, self.dual.step, self.mean = primal_hope, dual_hope, mean
        self._share(cast(Job, Corrector._find_outliers))
        self.newton.correction(self.change, self.correction)

        self._share(cast(Job, Corrector._try_weights))
        self.primal.weight, self.dual.weight = self._best_weight(0), self._best_weight(WEIGHTS)

        team, correction, free = self.team, self.correction, len(direction.primal) - direction.pairs
        if self.primal.weight and free:
            blend(direction.x[:free], 1.0, self.primal.weight, correction.x[:free], team)
        if self.dual.weight:
            blend(direction.y, 1.0, self.dual.weight, correction.y, team)
        self._share(cast(Job, Corrector._apply))
        return steps_from(team.peak(0, self.parts), team.peak(1, self.parts), self.point, direction)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _share(self, job: Job) -> cython.void:
        self.team.share(job, cast(cython.p_void, self), self.parts)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _best_weight(self, first_result: cython.int) -> double:
        best, least = 0, self.team.peak(first_result, self.parts)
        for k in range(1, WEIGHTS):
            fall = self.team.peak(first_result + k, self.parts)
            if fall < least:
                best, least = k, fall
        return WEIGHT[best]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_outliers(self, part: cython.int, thread: cython.int) -> cython.void:
        own: Span = span(self.change.shape[0], part, self.parts)
        x: Side = self.primal
        s: Side = self.dual
        change, low, high = (
            address(self.change[0]),
            LOW_PRODUCT * self.mean,
            HIGH_PRODUCT * self.mean,
        )
        for i in range(own.begin, own.end):
            left, right = x.point[i] + x.step * x.direction[i], s.point[i] + s.step * s.direction[i]
            change[i] = max(min(max(left * right, low), high) - left * right, -high)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _try_weights(self, part: cython.int, thread: cython.int) -> cython.void:
        own: Span = span(self.change.shape[0], part, self.parts)
        _falls_by_weight(self.primal, own, self.team.results[part])
        _falls_by_weight(self.dual, own, self.team.results[part] + WEIGHTS)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _apply(self, part: cython.int, thread: cython.int) -> cython.void:
        own: Span = span(self.change.shape[0], part, self.parts)
        self.team.results[part][0] = _corrected_fall(self.primal, own)
        self.team.results[part][1] = _corrected_fall(self.dual, own)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _falls_by_weight(side: Side, own: Span, out: p_double) -> cython.void:
    """The steepest fall under each weight, or 1 if a full step fits, as it does for most pairs."""
    falls = declare(double[WEIGHTS])
    for k in range(WEIGHTS):
        falls[k] = 1.0
    for i in range(own.begin, own.end):
        x, dx, extra = side.point[i], side.direction[i], side.correction[i]
        if x + min(dx, dx + HEAVIEST * extra) < 0:
            fall, slope = -dx / x, -extra / x
            for k in range(WEIGHTS):
                falls[k] = max(falls[k], fall + WEIGHT[k] * slope)
    for k in range(WEIGHTS):
        out[k] = falls[k]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _corrected_fall(side: Side, own: Span) -> double:
    if side.weight:
        for i in range(own.begin, own.end):
            side.direction[i] += side.weight * side.correction[i]
    return steepest_fall(side.point, side.direction, own)


@cython.cfunc
@cython.exceptval(check=False)
def _first(vector: Doubles) -> p_double:
    return address(vector[0])
