# cython: language_level=3, boundscheck=False
"""Gondzio's centrality correctors, of which each side takes its own multiple.

A correction leaves the residuals and τ alone, so any multiple of its primal part may go with any
multiple of its dual part. Few pairs block a step, and what frees one side often blocks the other.
"""

from typing import Any

import cython
from cython import address, cast, declare, double, p_const_double, p_double
from cython.cimports.libc.math import sqrt
from cython.cimports.lpsolve_cli.core.views import Doubles
from cython.cimports.lpsolve_cli.engines.ipm.correctors import CHOICES, Side
from cython.cimports.lpsolve_cli.engines.ipm.pairs import steepest_fall, steps_from
from cython.cimports.lpsolve_cli.linalg.team import Job, Span, Team, parts_for, span
from cython.cimports.lpsolve_cli.linalg.vectors import readable, writable

from lpsolve_cli.engines.ipm.iterate import Iterate
from lpsolve_cli.engines.ipm.newton import NewtonSystem
from lpsolve_cli.engines.ipm.weights import PathWeights
from lpsolve_cli.linalg.vectors import axpby

# Products within this range of the weighted path's are left alone.
LOW_PRODUCT, HIGH_PRODUCT = declare(double, 0.5), declare(double, 4.0)
# The correction's multiples. Ties go to the first; the final 0 keeps a step from shrinking.
MULTIPLE = declare(double[CHOICES], [1.0, 0.7, 1.4, 0.5, 2.0, 0.3, 0.15, 0.0])
LARGEST = declare(double, max([MULTIPLE[k] for k in range(CHOICES)]))


@cython.final
@cython.cclass
class Corrector:
    """The corrector borrows `correction` and `change`, which hold nothing between calls."""

    newton: Any
    point: Any
    correction: Any
    change: Doubles
    path_weights: Any
    weights: p_const_double
    team: Team
    parts: cython.int
    primal: Side
    dual: Side
    product: double  # the target for xⱼsⱼ, in a pair of weight 1

    def __init__(
        self, newton: NewtonSystem, weights: PathWeights, correction: Iterate, change: Doubles
    ) -> None:
        self.newton, self.correction, self.change = newton, correction, change
        self.path_weights, self.weights = weights, readable(weights.values)
        self.point = point = newton.residuals.point
        self.team, self.parts = point.team, parts_for(point.pairs)
        self.primal.point, self.dual.point = readable(point.left), readable(point.right)
        self.primal.correction = readable(correction.left)
        self.dual.correction = readable(correction.right)

    def lengthen(
        self, direction: Iterate, primal_target: double, dual_target: double, mean: double
    ) -> tuple[float, float]:
        """Correct a direction, and return its primal and dual steps to the boundary.

        The target steps would leave products that average `mean`.
        """
        self.primal.direction = writable(direction.left)
        self.dual.direction = writable(direction.right)
        self.primal.step, self.dual.step = primal_target, dual_target
        self.product = mean / self.path_weights.mean
        self._share(cast(Job, Corrector._find_outliers))
        self.newton.correction(self.change, self.correction)

        self._share(cast(Job, Corrector._try_multiples))
        self.primal.multiple = self._best_multiple(0)
        self.dual.multiple = self._best_multiple(CHOICES)

        team, correction, free = self.team, self.correction, len(direction.primal) - direction.pairs
        if self.primal.multiple and free:
            axpby(direction.x[:free], 1.0, self.primal.multiple, correction.x[:free], team)
        if self.dual.multiple:
            axpby(direction.y, 1.0, self.dual.multiple, correction.y, team)
        self._share(cast(Job, Corrector._apply))
        return steps_from(team.peak(0, self.parts), team.peak(1, self.parts), self.point, direction)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _share(self, job: Job) -> cython.void:
        self.team.share(job, cast(cython.p_void, self), self.parts)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _best_multiple(self, first_result: cython.int) -> double:
        best, least = 0, self.team.peak(first_result, self.parts)
        for k in range(1, CHOICES):
            fall = self.team.peak(first_result + k, self.parts)
            if fall < least:
                best, least = k, fall
        return MULTIPLE[best]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_outliers(self, part: cython.int, thread: cython.int) -> cython.void:
        """How far each product xⱼsⱼ would be outside its range after the target steps.

        If xⱼ or sⱼ grows g-fold, the product responds to the other more strongly than the Newton
        system predicts. The full correction would overshoot and block other pairs, so it is
        divided by √g.
        """
        own: Span = span(self.change.shape[0], part, self.parts)
        primal: Side = self.primal
        dual: Side = self.dual
        change, weights, product = address(self.change[0]), self.weights, self.product
        for i in range(own.begin, own.end):
            x, s = primal.point[i], dual.point[i]
            new_x, new_s = x + primal.step * primal.direction[i], s + dual.step * dual.direction[i]
            low, high = LOW_PRODUCT * product * weights[i], HIGH_PRODUCT * product * weights[i]
            lack = max(min(max(new_x * new_s, low), high) - new_x * new_s, -high)
            change[i] = lack * sqrt(x * s / max(x * s, new_x * s, x * new_s))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _try_multiples(self, part: cython.int, thread: cython.int) -> cython.void:
        own: Span = span(self.change.shape[0], part, self.parts)
        _falls_by_multiple(self.primal, own, self.team.results[part])
        _falls_by_multiple(self.dual, own, self.team.results[part] + CHOICES)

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
def _falls_by_multiple(side: Side, own: Span, out: p_double) -> cython.void:
    """The steepest fall under each multiple, or 1 if a full step fits, as most do."""
    falls = declare(double[CHOICES])
    for k in range(CHOICES):
        falls[k] = 1.0
    for i in range(own.begin, own.end):
        x, dx, extra = side.point[i], side.direction[i], side.correction[i]
        if x + min(dx, dx + LARGEST * extra) < 0:
            fall, slope = -dx / x, -extra / x
            for k in range(CHOICES):
                falls[k] = max(falls[k], fall + MULTIPLE[k] * slope)
    for k in range(CHOICES):
        out[k] = falls[k]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _corrected_fall(side: Side, own: Span) -> double:
    if side.multiple:
        for i in range(own.begin, own.end):
            side.direction[i] += side.multiple * side.correction[i]
    return steepest_fall(side.point, side.direction, own)
