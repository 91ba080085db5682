# cython: language_level=3, boundscheck=False
"""The best direction in the span of the last rounds' moves.

Steps remove the errors that the matrix magnifies and leave those that it hardly sees. What they
leave shows in how the point drifts from round to round. This stands in for negative curvature.
"""

import cython
import numpy as np
from cython import address, double, p_const_double, p_double
from cython.cimports.lpsolve_cli.core.views import Doubles
from cython.cimports.lpsolve_cli.engines.first_order.side import BLOCK, Side

RIDGE = cython.declare(double, 1e-11)


@cython.final
@cython.cclass
class Extrapolator:
    gram: Doubles
    gradient: Doubles
    prices: Doubles
    block: Doubles

    def __init__(self, depth: int) -> None:
        self.gram, self.block = np.zeros(depth * depth), np.zeros(depth * BLOCK)
        self.gradient, self.prices = np.zeros((2, depth))

    def propose(self, side: Side, mu: double, weight: double, complementarity: double) -> None:
        """Leave the minimiser of the steps' model in the side's z and z_image. No products."""
        count = min(side.remembered, side.past_u.shape[0])
        gram, gradient = address(self.gram[0]), address(self.gradient[0])
        prices = address(self.prices[0])
        self.gram[:] = 0.0
        self.gradient[:] = 0.0
        self.prices[:] = 0.0
        for first in range(0, side.size, BLOCK):
            length = min(BLOCK, side.size - first)
            self._load(side.u, side.past_u, count, first, length)
            self._add_gram(address(side.barrier_hessian[first]), mu, count, length)
            self._add_dots(address(side.barrier_descent[first]), -mu, count, length, gradient)
            self._add_dots(address(side.price[first]), 1.0, count, length, prices)
        for first in range(0, side.rows, BLOCK):
            length = min(BLOCK, side.rows - first)
            self._load(side.r, side.past_r, count, first, length)
            self._add_gram(address(side.weight[first]), 1.0, count, length)
            self._add_dots(address(side.force[first]), 1.0, count, length, gradient)
        for k in range(count):
            gradient[k] += weight * complementarity * prices[k]
            for other in range(k, count):
                gram[k * count + other] += weight * prices[k] * prices[other]
        _solve_semidefinite(gram, gradient, count)
        _mix(side.u, side.past_u, gradient, count, side.z)
        _mix(side.r, side.past_r, gradient, count, side.z_image)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _load(
        self,
        now: Doubles,
        past: double[:, ::1],
        count: cython.Py_ssize_t,
        first: cython.Py_ssize_t,
        length: cython.Py_ssize_t,
    ) -> cython.void:
        """Fill the block with a stretch of each move."""
        here = address(now[first])
        for k in range(count):
            move, then = address(self.block[k * BLOCK]), address(past[k, first])
            for i in range(length):
                move[i] = here[i] - then[i]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _add_gram(
        self,
        metric: p_const_double,
        factor: double,
        count: cython.Py_ssize_t,
        length: cython.Py_ssize_t,
    ) -> cython.void:
        for k in range(count):
            move = address(self.block[k * BLOCK])
            for other in range(k, count):
                partner, total = address(self.block[other * BLOCK]), 0.0
                for i in range(length):
                    total += metric[i] * move[i] * partner[i]
                self.gram[k * count + other] += factor * total

    @cython.cfunc
    @cython.exceptval(check=False)
    def _add_dots(
        self,
        vector: p_const_double,
        factor: double,
        count: cython.Py_ssize_t,
        length: cython.Py_ssize_t,
        out: p_double,
    ) -> cython.void:
        for k in range(count):
            move, total = address(self.block[k * BLOCK]), 0.0
            for i in range(length):
                total += vector[i] * move[i]
            out[k] += factor * total


@cython.cfunc
@cython.exceptval(check=False)
def _mix(
    now: Doubles,
    past: double[:, ::1],
    shares: p_const_double,
    count: cython.Py_ssize_t,
    out: Doubles,
) -> cython.void:
    """out = Σ sharesₖ (pastₖ − now)."""
    for first in range(0, now.shape[0], BLOCK):
        length = min(BLOCK, now.shape[0] - first)
        here, total = address(now[first]), address(out[first])
        for i in range(length):
            total[i] = 0.0
        for k in range(count):
            then, share = address(past[k, first]), shares[k]
            for i in range(length):
                total[i] += share * (then[i] - here[i])


@cython.cfunc
@cython.exceptval(check=False)
def _solve_semidefinite(upper: p_double, x: p_double, n: cython.Py_ssize_t) -> cython.void:
    """Eliminate in place on a matrix's upper triangle. A small ridge tames dependent columns."""
    for k in range(n):
        upper[k * n + k] = upper[k * n + k] * (1 + RIDGE) + 1e-300
    for k in range(n):
        for i in range(k + 1, n):
            factor = upper[k * n + i] / upper[k * n + k]
            x[i] -= factor * x[k]
            for j in range(i, n):
                upper[i * n + j] -= factor * upper[k * n + j]
    for k in range(n - 1, -1, -1):
        for j in range(k + 1, n):
            x[k] -= upper[k * n + j] * x[j]
        x[k] /= upper[k * n + k]
