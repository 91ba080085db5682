# cython: language_level=3
"""Loops over the complementary pairs of a point and a direction."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.lpsolve_cli.views import ConstDoubles, Doubles

from lpsolve_cli.engines.interior.iterate import Iterate

# Gondzio's correctors leave alone the products within this range of the target.
LOW_PRODUCT = cython.declare(cython.double, 0.1)
HIGH_PRODUCT = cython.declare(cython.double, 10.0)


def longest_steps(point: Iterate, direction: Iterate) -> tuple[float, float]:
    """The primal and the dual step to the boundary. τ and κ limit both. May be infinite."""
    x: ConstDoubles = point.left
    s: ConstDoubles = point.right
    dx: ConstDoubles = direction.left
    ds: ConstDoubles = direction.right
    last = x.shape[0] - 1
    # Work with the reciprocals, which need a division only when the record is broken.
    primal = dual = max(0.0, -dx[last] / x[last], -ds[last] / s[last])
    for i in range(last):
        if -dx[i] > primal * x[i]:
            primal = -dx[i] / x[i]
        if -ds[i] > dual * s[i]:
            dual = -ds[i] / s[i]
    return 1 / primal if primal > 0 else INFINITY, 1 / dual if dual > 0 else INFINITY


def mean_product(
    point: Iterate, direction: Iterate, primal_step: cython.double, dual_step: cython.double
) -> float:
    """μ after a step."""
    x: ConstDoubles = point.left
    s: ConstDoubles = point.right
    dx: ConstDoubles = direction.left
    ds: ConstDoubles = direction.right
    total = 0.0
    for i in range(x.shape[0]):
        total += (x[i] + primal_step * dx[i]) * (s[i] + dual_step * ds[i])
    return total / x.shape[0]


def subtract_products(change: Doubles, direction: Iterate) -> None:
    """Mehrotra's second-order term: change −= dx ds."""
    dx: ConstDoubles = direction.left
    ds: ConstDoubles = direction.right
    for i in range(change.shape[0]):
        change[i] -= dx[i] * ds[i]


def add_centring(
    change: Doubles,
    point: Iterate,
    direction: Iterate,
    primal_step: cython.double,
    dual_step: cython.double,
    target: cython.double,
) -> None:
    """Gondzio's correction: pull in the products that these steps would leave far from `target`.

    The corrections sum to zero, so that μ and the residuals go on falling together.
    """
    x: ConstDoubles = point.left
    s: ConstDoubles = point.right
    dx: ConstDoubles = direction.left
    ds: ConstDoubles = direction.right
    low, high = LOW_PRODUCT * target, HIGH_PRODUCT * target
    total = 0.0
    for i in range(x.shape[0]):
        product = (x[i] + primal_step * dx[i]) * (s[i] + dual_step * ds[i])
        correction = max(min(max(product, low), high) - product, -high)
        change[i] += correction
        total += correction
    mean = total / x.shape[0]
    for i in range(x.shape[0]):
        change[i] -= mean
