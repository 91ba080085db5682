# cython: language_level=3, boundscheck=False
"""A weighted central path, on which xⱼsⱼ = μ wⱼ / mean(w).

In a large model, a few pairs among millions block each step, because xⱼ and sⱼ are swapping
roles. A pair with a larger product moves less relative to its size, so those pairs get more weight.
As they are few, that adds little to the gap.
"""

from typing import Any

import cython
import numpy as np
from cython import cast, declare, double, p_const_double, p_double
from cython.cimports.lpsolve_cli.linalg.team import Job, Span, Team, parts_for, span
from cython.cimports.lpsolve_cli.linalg.vectors import readable, writable

from lpsolve_cli.engines.ipm.iterate import Iterate

# A weight's change in one iteration. A pair that has swapped may swap back, so it fades slowly.
LEAST_FACTOR, MOST_FACTOR = declare(double, 0.85), declare(double, 2.5)
HEAVIEST = declare(double, 1e4)  # keeps the path within a fixed distance of the central one
# A weight asks for at most this multiple of its pair's product. Far from the path nearly all pairs
# block, and raising their targets would only move it further away.
LEAD = declare(double, 4.0)


@cython.final
@cython.cclass
class PathWeights:
    """The weights start at 1, and follow whatever direction is in `affine` at each `update`."""

    values = declare(object, visibility="readonly")
    mean = declare(double, visibility="readonly")
    iterates: Any  # the owners of the memory below
    team: Team
    count: cython.Py_ssize_t
    parts: cython.int
    weights: p_double
    most_per_product: double
    x: p_const_double
    s: p_const_double
    dx: p_const_double
    ds: p_const_double

    def __init__(self, point: Iterate, affine: Iterate) -> None:
        self.values, self.mean, self.iterates = np.ones(point.pairs), 1.0, (point, affine)
        self.team, self.count, self.parts = point.team, point.pairs, parts_for(point.pairs)
        self.weights = writable(self.values)
        self.x, self.s = readable(point.left), readable(point.right)
        self.dx, self.ds = readable(affine.left), readable(affine.right)

    def update(self, mu: float) -> None:
        """Multiply wⱼ by max(−dxⱼ / xⱼ, −dsⱼ / sⱼ), which is 1 once the pair has
        settled, and more if it would block a full step."""
        self.most_per_product = LEAD * self.mean / mu
        self.team.share(cast(Job, PathWeights._update), cast(cython.p_void, self), self.parts)
        self.mean = self.team.total(0, self.parts) / self.count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _update(self, part: cython.int, thread: cython.int) -> cython.void:
        own: Span = span(self.count, part, self.parts)
        weights, total = self.weights, 0.0
        for i in range(own.begin, own.end):
            fall = max(-self.dx[i] / self.x[i], -self.ds[i] / self.s[i])
            factor = min(max(fall, LEAST_FACTOR), MOST_FACTOR)
            most = min(self.most_per_product * self.x[i] * self.s[i], HEAVIEST)
            weights[i] = max(min(factor * weights[i], most), 1.0)
            total += weights[i]
        self.team.results[part][0] = total
