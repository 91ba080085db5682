# cython: language_level=3
"""Loops over the complementary pairs of a point and a direction, shared by the point's team."""

from typing import Any

import cython
from cython import address, cast, double, p_const_double
from cython.cimports.libc.math import INFINITY
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, Doubles
from cython.cimports.lpsolve_cli.engines.ipm.pairs import Pairs
from cython.cimports.lpsolve_cli.linalg.team import RESULTS, Span, Team, parts_for, span

from lpsolve_cli.engines.ipm.iterate import Iterate


def longest_steps(point: Iterate, direction: Iterate) -> tuple[float, float]:
    """The primal and the dual step to the boundary. τ and κ limit both. May be infinite."""
    team: Team = point.team
    pairs: Pairs = _pairs(point, direction)
    team.share(_falls, address(pairs), pairs.parts)
    return steps_from(team.peak(0, pairs.parts), team.peak(1, pairs.parts), point, direction)


def mean_product(
    point: Iterate, direction: Iterate, primal_step: double, dual_step: double
) -> float:
    """μ after a step."""
    team: Team = point.team
    pairs: Pairs = _pairs(point, direction)
    pairs.primal_step, pairs.dual_step = primal_step, dual_step
    team.share(_sum_products, address(pairs), pairs.parts)
    return team.total(0, pairs.parts) / pairs.count


def subtract_products(change: Doubles, direction: Iterate) -> None:
    """Mehrotra's second-order term: change −= dx ds."""
    dx: ConstDoubles = direction.left
    ds: ConstDoubles = direction.right
    for i in range(change.shape[0]):
        change[i] -= dx[i] * ds[i]


def aim_at(
    change: Doubles,
    point: Iterate,
    affine: Iterate,
    weights: ConstDoubles,
    target: double,
    most: double,
) -> None:
    """Mehrotra's corrector in one pass: change = target − xs − dx ds, the last cut to ±`most`.

    Each pair multiplies `target` and `most` by its weight.
    """
    team: Team = point.team
    pairs: Pairs = _pairs(point, affine)
    pairs.change, pairs.weights = address(change[0]), address(weights[0])
    pairs.target, pairs.most = target, most
    team.share(_aim, address(pairs), pairs.parts)


def steepest_fall(x: p_const_double, dx: p_const_double, own: Span) -> double:
    """The largest −dx / x, or 0. It needs a division only when the record is broken."""
    fall = 0.0
    for i in range(own.begin, own.end):
        if -dx[i] > fall * x[i]:
            fall = -dx[i] / x[i]
    return fall


def steps_from(primal_fall: double, dual_fall: double, point: Iterate, direction: Iterate) -> Any:
    pairs: Pairs = _pairs(point, direction)
    last = pairs.count - 1
    both = max(0.0, -pairs.dx[last] / pairs.x[last], -pairs.ds[last] / pairs.s[last])
    primal, dual = max(both, primal_fall), max(both, dual_fall)
    return 1 / primal if primal > 0 else INFINITY, 1 / dual if dual > 0 else INFINITY


@cython.cfunc
def _pairs(point: Iterate, direction: Iterate) -> Pairs:
    team: Team = point.team
    x: ConstDoubles = point.left
    s: ConstDoubles = point.right
    dx: ConstDoubles = direction.left
    ds: ConstDoubles = direction.right
    pairs = cython.declare(Pairs)
    pairs.count, pairs.parts, pairs.results = x.shape[0], parts_for(x.shape[0]), team.results[0]
    pairs.x, pairs.s = address(x[0]), address(s[0])
    pairs.dx, pairs.ds = address(dx[0]), address(ds[0])
    return pairs


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _falls(context: cython.p_void, part: cython.int, thread: cython.int) -> cython.void:
    p = cast(cython.pointer[Pairs], context)
    own: Span = span(p.count, part, p.parts)
    p.results[part * RESULTS] = steepest_fall(p.x, p.dx, own)
    p.results[part * RESULTS + 1] = steepest_fall(p.s, p.ds, own)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _sum_products(context: cython.p_void, part: cython.int, thread: cython.int) -> cython.void:
    p: Pairs = cast(cython.pointer[Pairs], context)[0]
    own: Span = span(p.count, part, p.parts)
    total = 0.0
    for i in range(own.begin, own.end):
        total += (p.x[i] + p.primal_step * p.dx[i]) * (p.s[i] + p.dual_step * p.ds[i])
    p.results[part * RESULTS] = total


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _aim(context: cython.p_void, part: cython.int, thread: cython.int) -> cython.void:
    p: Pairs = cast(cython.pointer[Pairs], context)[0]
    own: Span = span(p.count, part, p.parts)
    for i in range(own.begin, own.end):
        target, most = p.weights[i] * p.target, p.weights[i] * p.most
        p.change[i] = target - p.x[i] * p.s[i] - max(min(p.dx[i] * p.ds[i], most), -most)
