# cython: language_level=3, boundscheck=False
"""The primal or the dual half of the optimality conditions. The two have the same shape."""

import cython
import numpy as np
from cython import address, cast, p_const_double, p_double
from cython.cimports.libc.math import exp, log, sqrt
from cython.cimports.lpsolve_cli.core.views import ConstDoubles
from cython.cimports.lpsolve_cli.linalg.lines import Lines
from cython.cimports.lpsolve_cli.linalg.team import Job, Span, Team

from lpsolve_cli.core.sparse import Vector

WEIGHT_RANGE = cython.declare(cython.double, 700)  # either way from a side's mean weight
LEAST_LEVERAGE = cython.declare(cython.double, 0.02)


@cython.final
@cython.cclass
class Operator:
    """`sign` times some lines, which are best given in order of length."""

    def __init__(self, lines: Lines, sign: cython.double, team: Team) -> None:
        self.lines, self.sign, self.team = lines, sign, team

    def multiply(self, x: p_const_double, out: p_double) -> cython.void:
        """outⱼ = line j · x."""
        self.x, self.out = x, out
        self.team.share(cast(Job, Operator._multiply), cast(cython.p_void, self), self.lines.parts)

    def multiply_part(self, own: Span, x: p_const_double, out: p_double) -> cython.void:
        self.lines.multiply(own, x, out)
        if self.sign < 0:
            for j in range(own.begin, own.end):
                out[j] = -out[j]

    def multiply_squares(self, x: p_const_double, out: p_double) -> cython.void:
        """As `multiply`, with every entry of the matrix squared."""
        self.x, self.out = x, out
        job = cast(Job, Operator._multiply_squares)
        self.team.share(job, cast(cython.p_void, self), self.lines.parts)

    def _multiply(self, part: cython.int, thread: cython.int) -> cython.void:
        self.multiply_part(self.lines.part(part), self.x, self.out)

    def _multiply_squares(self, part: cython.int, thread: cython.int) -> cython.void:
        self.lines.multiply_squares(self.lines.part(part), self.x, self.out)

    def scatter(self, x: p_const_double, out: p_double) -> cython.void:
        """out += Σ xⱼ · line j, for an x that is nearly all zeros."""
        start, index, value = self.lines.start, self.lines.index, self.lines.value
        for j in range(self.lines.count):
            if x[j] != 0:
                for k in range(start[j], start[j + 1]):
                    out[index[k]] += self.sign * value[k] * x[j]


@cython.final
@cython.cclass
class Side:
    """The residual r = Gξ + h − s + v, with its variables u = (ξ, s, v) and its weights.

    The first `free` entries of u may take any sign and the rest are positive. The `boxed` entries
    after the free ones also have an upper bound, `room` away. Each row past the `equations` has a
    slack in s, and the first `twins` of those rows also have one of the other sign, in v.

    `price` is this side's part of the complementarity row. `barrier_descent` and `barrier_hessian`
    are minus the slope and the curvature of the barrier, `force` is weight times r, and `misfit`
    is ½ forceᵀr.
    """

    def __init__(
        self,
        by_row: Operator,
        by_column: Operator,
        constant: Vector,
        runs: tuple[int, int, int, int],
        depth: int,
    ) -> None:
        self.by_row, self.by_column, self.constant = by_row, by_column, constant
        self.free, self.boxed, self.equations, self.twins = runs
        self.rows, self.columns = by_row.lines.count, by_column.lines.count
        self.size = self.columns + self.rows - self.equations + self.twins
        self.u = self.values = np.zeros(self.size)
        self.price = self.prices = np.zeros(self.size)
        self.room = self.rooms = np.zeros(self.boxed)
        self.activity = self.activities = np.zeros(self.rows)
        self.weight = self.weights = np.ones(self.rows)
        self.barrier_descent, self.barrier_hessian, self.diagonal, self.z, self.d = np.zeros(
            (5, self.size)
        )
        self.r, self.force, self.z_image, self.d_image = np.zeros((4, self.rows))
        self.past_u, self.past_r = np.zeros((depth, self.size)), np.zeros((depth, self.rows))
        self.remembered = 0

    def add_slacks(
        self, rows: Span, u: p_const_double, sign: cython.double, out: p_double
    ) -> cython.void:
        """out += sign·s + v on those rows, for values laid out as u."""
        first = max(rows.begin, self.equations)
        s = u + self.columns - self.equations
        for i in range(first, rows.end):
            out[i] += sign * s[i]
        v = s + self.rows - self.equations
        for i in range(first, min(rows.end, self.equations + self.twins)):
            out[i] += v[i]

    def copy_to_slacks(
        self, rows: Span, r: p_const_double, sign: cython.double, out: p_double
    ) -> cython.void:
        """The transpose of `add_slacks`."""
        first = max(rows.begin, self.equations)
        s = out + self.columns - self.equations
        for i in range(first, rows.end):
            s[i] = sign * r[i]
        v = s + self.rows - self.equations
        for i in range(first, min(rows.end, self.equations + self.twins)):
            v[i] = r[i]

    def refresh(self) -> None:
        """Compute Gξ + h and r afresh, since the steps only update r. One product."""
        activity, r, constant = address(self.activity[0]), address(self.r[0]), self.constant
        self.by_row.multiply(address(self.u[0]), activity)
        for i in range(self.rows):
            activity[i] += constant[i]
            r[i] = activity[i]
        self.add_slacks(Span(0, self.rows), address(self.u[0]), -1.0, r)
        self._weigh()

    def violations(
        self, unit: ConstDoubles, upper: ConstDoubles, ray: cython.bint
    ) -> tuple[float, float, float]:
        """What ξ leaves wrong when the slacks take their best values; as a `ray`, without h.

        Returns the norm of the violations, their norm in the given units, and upperᵀv.
        """
        plain = in_units = bound_terms = 0.0
        for i in range(self.rows):
            excess = self.activity[i] - self.constant[i] if ray else self.activity[i]
            if i >= self.equations:
                excess = min(excess, 0.0)
            if self.equations <= i < self.equations + self.twins:
                bound_terms -= upper[i - self.equations] * excess
            else:
                plain += excess * excess
                in_units += (excess * unit[i]) * (excess * unit[i])
        return sqrt(plain), sqrt(in_units), bound_terms

    def reweight(self, mu: cython.double, mean_weight: cython.double) -> None:
        """Favour the rows that the preconditioned steps can hardly move, and those that are wrong.

        A row's leverage is the share of its residual that one such step would remove. One product.
        """
        freedom, leverage = address(self.z[0]), address(self.z_image[0])
        weight, force, r = address(self.weight[0]), address(self.force[0]), address(self.r[0])
        diagonal, barrier_hessian = address(self.diagonal[0]), address(self.barrier_hessian[0])
        for j in range(self.size):
            freedom[j] = 1 / (diagonal[j] + mu * barrier_hessian[j])
        self.by_row.multiply_squares(freedom, leverage)
        self.add_slacks(Span(0, self.rows), freedom, 1.0, leverage)
        per_mean_square = self.rows / (2 * self.misfit + 1e-300)
        for i in range(self.rows):
            # Square roots vectorise and powers do not. The exponents are 1/16, −3/16 and, so that
            # a row does not keep for ever what it once earned, −1/128 on the weight itself.
            wrongness = 1 + force[i] * r[i] * per_mean_square
            share = weight[i] * leverage[i] + LEAST_LEVERAGE
            memory = sqrt(sqrt(sqrt(weight[i])))
            weight[i] *= sqrt(sqrt(sqrt(sqrt(wrongness / (share * share * share * memory)))))
        factor = mean_weight / _geometric_mean(weight, self.rows)
        lightest, heaviest = mean_weight / WEIGHT_RANGE, mean_weight * WEIGHT_RANGE
        for i in range(self.rows):
            weight[i] = min(max(weight[i] * factor, lightest), heaviest)
        self._weigh()

    def begin_round(self, price_weight: cython.double, roaming: cython.double) -> None:
        """Take the diagonal of f's Hessian, and remember the point. One product."""
        diagonal, price = address(self.diagonal[0]), address(self.price[0])
        self.by_column.multiply_squares(address(self.weight[0]), diagonal)
        self.copy_to_slacks(Span(0, self.rows), address(self.weight[0]), 1.0, diagonal)
        for j in range(self.size):
            diagonal[j] += price_weight * price[j] * price[j] + 1e-12
        total = 0.0
        for j in range(self.free, self.size):
            total += self.u[j]
        self.pull = 1 / (roaming * max(total / (self.size - self.free + 1), 1.0))
        if depth := self.past_u.shape[0]:
            self.past_u[self.remembered % depth, :] = self.u
            self.past_r[self.remembered % depth, :] = self.r
            self.remembered += 1

    def _weigh(self) -> None:
        total = 0.0
        for i in range(self.rows):
            self.force[i] = self.weight[i] * self.r[i]
            total += self.force[i] * self.r[i]
        self.misfit = total / 2


@cython.cfunc
@cython.exceptval(check=False)
def _geometric_mean(values: p_const_double, count: cython.Py_ssize_t) -> cython.double:
    """One logarithm serves sixteen values, whose product cannot overflow."""
    total = 0.0
    for first in range(0, count, 16):
        product = 1.0
        for i in range(first, min(first + 16, count)):
            product *= values[i]
        total += log(product)
    return exp(total / max(count, 1))
