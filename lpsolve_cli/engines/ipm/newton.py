# cython: language_level=3, boundscheck=False
"""The Newton system of the embedding.

A direction changes each complementary product, to first order, by a chosen r, and removes the share
η of every residual. With τ held still that is the ordinary primal-dual system; call its solution
D(η, r). The embedding is homogeneous, so a change of τ is a multiple of

    T = point + D(1, −2 xs),

and the direction is D(η, r) + θT, with θ from the gap equation. Unlike the textbook's column for τ,
whose right-hand side is (c, b), D(1, −2 xs) has one that shrinks with the residuals, and so keeps
its accuracy to the end.
"""

from typing import Any

import cython
import numpy as np
from cython import address, cast, double, p_const_double, p_double
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.lpsolve_cli.core.views import ConstDoubles
from cython.cimports.lpsolve_cli.engines.ipm.newton import Aim, Share
from cython.cimports.lpsolve_cli.engines.ipm.pairs import steepest_fall, steps_from
from cython.cimports.lpsolve_cli.linalg.team import Job, Span, Team, parts_for, span
from cython.cimports.lpsolve_cli.linalg.vectors import inner, readable, writable

from lpsolve_cli.engines.ipm.iterate import Iterate
from lpsolve_cli.engines.ipm.regularisation import Regularisation
from lpsolve_cli.engines.ipm.residuals import Residuals
from lpsolve_cli.linalg.kkt.system import KKTSystem
from lpsolve_cli.linalg.vectors import largest

ERROR_SHARE = 1e-2  # relative to the residual that a direction is meant to remove
ERROR_FLOOR = 1e-15  # rounding error, relative to the point's size
NOTICEABLE = 1e-2  # relative to the error allowed
STIFFENING, STIFFEST = 4.0, 1e8
IMBALANCE = STIFFENING**2  # what one change of the free columns' stiffness evens out


@cython.final
@cython.cclass
class NewtonSystem:
    """Call `linearise` at each new point, then `direction` as often as needed."""

    kkt = cython.declare(object, visibility="readonly")
    residuals = cython.declare(object, visibility="readonly")
    products = cython.declare(object, visibility="readonly")  # xs
    proximal = cython.declare(object, visibility="readonly")
    team: Team
    parts: cython.int
    allowed: Any  # errors in the dual and the primal equations
    sides: Any
    solutions: Any
    diagonal: Any
    exact_diagonal: Any
    storage: Any

    rows: cython.Py_ssize_t
    columns: cython.Py_ssize_t
    free: cython.Py_ssize_t
    boxed: cython.Py_ssize_t
    to_room: cython.Py_ssize_t  # from a boxed column's place in x to that of its z
    last: cython.Py_ssize_t  # the place of τ and κ
    b: p_const_double
    c: p_const_double
    upper: p_const_double  # this and `bound_residual` are indexed by column
    x: p_const_double  # the point's (x, z, τ)
    s: p_const_double  # and (s, w, κ)
    y: p_const_double
    primal_residual: p_const_double
    bound_residual: p_const_double
    dual_residual: p_const_double
    mu: double
    stiffness: double  # scales the diagonal lent to the free columns

    p: p_double  # `diagonal`
    exact_p: p_double
    inverse: p_double  # 1 / xⱼ, for each complementarity pair
    xs: p_double
    along: p_double  # T's (x, z, τ), then its y
    tau_slope: double  # the gap equation's slope along T

    aims: Aim[2]  # the direction's, and T's if that is not known yet
    count: cython.int
    theta: double
    dx: p_double
    ds: p_double
    dy: p_double

    def __init__(self, kkt: KKTSystem, residuals: Residuals) -> None:
        form, point = residuals.form, residuals.point
        self.kkt, self.residuals, self.team = kkt, residuals, kkt.team
        self.rows, self.columns = form.matrix.shape
        self.free, self.boxed, self.last = form.free, form.boxed, len(point.primal) - 1
        self.to_room, self.parts = self.columns - self.free, parts_for(self.last + self.rows)
        self.b, self.c = readable(form.b), readable(form.c)
        self.upper = readable(form.upper) - self.free
        self.x, self.s, self.y = readable(point.primal), readable(point.dual), readable(point.y)
        self.primal_residual = readable(residuals.primal)
        self.dual_residual = readable(residuals.dual)
        self.bound_residual = readable(residuals.bound) - self.free

        self.sides, self.solutions = np.empty((2, 2, form.columns + form.rows))
        for k in range(2):
            self.aims[k].side = writable(self.sides[k])
            self.aims[k].solution = writable(self.solutions[k])
        self.diagonal = np.zeros(form.columns)
        self.exact_diagonal = np.zeros(form.columns) if form.free else self.diagonal
        self.p, self.exact_p = writable(self.diagonal), writable(self.exact_diagonal)
        self.stiffness, self.proximal = 1.0, Regularisation()
        self.storage = np.empty(3 * (self.last + 1) + self.rows)
        self.xs, self.products = writable(self.storage), self.storage[self.free : self.last + 1]
        self.inverse, self.along = self.xs + self.last + 1, self.xs + 2 * (self.last + 1)
        self.aims[1].change, self.aims[1].weight, self.aims[1].eta = self.xs, -2.0, 1.0

    def linearise(self) -> None:
        """Factorize at the point, whose residuals must be up to date."""
        residuals, last = self.residuals, self.last
        self.mu, self.count = residuals.mu, 2
        if self.free:
            self._balance_errors()
        # A residual far below the size that goes with μ need not be kept there.
        natural = self.mu / max(residuals.primal_size, residuals.dual_size)
        self.allowed = (
            ERROR_SHARE * max(residuals.dual_peak, natural) + ERROR_FLOOR * residuals.dual_size,
            ERROR_SHARE * max(residuals.primal_peak, natural) + ERROR_FLOOR * residuals.primal_size,
        )
        self.inverse[last], self.xs[last] = 1 / self.x[last], self.x[last] * self.s[last]
        self._share(cast(Job, NewtonSystem._fill_diagonal))
        dual_error = ERROR_SHARE * residuals.dual_peak
        term = self.proximal.on_columns(self.kkt.unrefined_errors, dual_error)
        if term:
            self.diagonal += term
            self.exact_diagonal[self.free :] = self.diagonal[self.free :]
        if self.free:
            self.exact_diagonal[: self.free] = term
        q = np.full(self.rows, self.proximal.dual) if self.proximal.dual else None
        self.kkt.factorize(self.diagonal, q, self.exact_diagonal)

    def _balance_errors(self) -> None:
        """The diagonal lent to the free columns is an error in the dual equations, and its inverse
        magnifies the rounding in the primal ones. Move it towards the side that has room."""
        dual, primal = self.kkt.unrefined_errors
        if primal > max(NOTICEABLE, IMBALANCE * dual):
            self.stiffness = min(self.stiffness * STIFFENING, STIFFEST)
        elif dual > max(NOTICEABLE, IMBALANCE * primal):
            self.stiffness = max(self.stiffness / STIFFENING, 1.0)

    def direction(self, change: ConstDoubles, eta: double, out: Iterate) -> tuple[float, float]:
        """Fill `out`, and return the primal and the dual step along it to the boundary.

        With η = −Σ change / Σ xs, residuals and μ fall at the same rate.
        """
        return self._direction(address(change[0]) - self.free, 1.0, eta, out)

    def affine_direction(self, out: Iterate) -> tuple[float, float]:
        """The `direction` that aims to remove all of the products and of the residuals."""
        return self._direction(self.xs, -1.0, 1.0, out)

    def correction(self, change: ConstDoubles, out: Iterate) -> None:
        """Fill `out` with D(0, change), which moves neither the residuals nor τ."""
        assert self.count == 1, "a correction comes after a direction"
        self._solve(address(change[0]) - self.free, 1.0, 0.0, out)
        self._share(cast(Job, NewtonSystem._complete_correction))
        self.dx[self.last] = 0.0
        self.ds[self.last] = change[self.last - self.free] * self.inverse[self.last]

    @cython.cfunc
    def _solve(self, change: p_const_double, weight: double, eta: double, out: Any) -> cython.void:
        self.aims[0].change, self.aims[0].weight, self.aims[0].eta = change, weight, eta
        self.dx, self.ds, self.dy = writable(out.primal), writable(out.dual), writable(out.y)
        self._share(cast(Job, NewtonSystem._fill_sides))
        count = self.count
        self.kkt.solve_into(self.sides[:count], self.solutions[:count], self.allowed, True)

    @cython.cfunc
    def _direction(self, change: p_const_double, weight: double, eta: double, out: Any) -> Any:
        team, count, last = self.team, self.count, self.last
        self._solve(change, weight, eta, out)

        self._share(cast(Job, NewtonSystem._sum_gap_changes))
        gap: double = self.residuals.gap
        if count == 2:
            self.tau_slope = team.total(1, self.parts) + 2 * self.s[last] - gap
        gap_change = team.total(0, self.parts) - weight * change[last] * self.inverse[last]
        self.theta = (eta * gap - gap_change) / self.tau_slope

        self._share(cast(Job, NewtonSystem._combine))
        self.dx[last] = self.theta * self.x[last]
        self.ds[last] = (weight * change[last] - self.s[last] * self.dx[last]) * self.inverse[last]
        self.count = 1
        falls = team.peak(0, self.parts), team.peak(1, self.parts)
        if self.proximal.is_active:
            self.proximal.last_step = largest(out.x, team)
        return steps_from(falls[0], falls[1], self.residuals.point, out)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _share(self, job: Job) -> cython.void:
        self.team.share(job, cast(cython.p_void, self), self.parts)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _share_of(self, part: cython.int) -> Share:
        end_of_boxed = self.free + self.boxed
        return Share(
            span(self.free, part, self.parts),
            _moved(span(self.boxed, part, self.parts), self.free),
            _moved(span(self.columns - end_of_boxed, part, self.parts), end_of_boxed),
            span(self.rows, part, self.parts),
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fill_diagonal(self, part: cython.int, thread: cython.int) -> cython.void:
        own: Share = self._share_of(part)
        x, s, inverse, p, room = self.x, self.s, self.inverse, self.p, self.to_room
        # A free column has no diagonal. The factor gets that of a centred column of its size.
        for j in range(own.free.begin, own.free.end):
            size = max(x[self.last], fabs(x[j]))
            p[j] = self.stiffness * self.mu / (size * size)
        self._invert(own.boxed)
        self._invert(_moved(own.boxed, room))
        for j in range(own.boxed.begin, own.boxed.end):
            p[j] = s[j] * inverse[j] + s[j + room] * inverse[j + room]
        self._invert(own.nonnegative)
        for j in range(own.nonnegative.begin, own.nonnegative.end):
            p[j] = s[j] * inverse[j]
        if self.free:
            for j in range(own.boxed.begin, own.boxed.end):
                self.exact_p[j] = p[j]
            for j in range(own.nonnegative.begin, own.nonnegative.end):
                self.exact_p[j] = p[j]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _invert(self, own: Span) -> cython.void:
        x, s, inverse, xs = self.x, self.s, self.inverse, self.xs
        for j in range(own.begin, own.end):
            inverse[j], xs[j] = 1 / x[j], x[j] * s[j]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fill_sides(self, part: cython.int, thread: cython.int) -> cython.void:
        """What is left of the dual and primal equations once ds, dz and dw are eliminated."""
        own: Share = self._share_of(part)
        s, inverse, room = self.s, self.inverse, self.to_room
        dual, bound, primal = self.dual_residual, self.bound_residual, self.primal_residual
        for k in range(self.count):
            aim: Aim = self.aims[k]
            f, g, change, eta = aim.side, aim.side + self.columns, aim.change, aim.eta
            for j in range(own.free.begin, own.free.end):
                f[j] = eta * dual[j]
            for j in range(own.boxed.begin, own.boxed.end):
                above = aim.weight * change[j + room] - s[j + room] * (eta * bound[j])
                below = aim.weight * change[j]
                f[j] = eta * dual[j] - below * inverse[j] + above * inverse[j + room]
            for j in range(own.nonnegative.begin, own.nonnegative.end):
                f[j] = eta * dual[j] - aim.weight * change[j] * inverse[j]
            for i in range(own.rows.begin, own.rows.end):
                g[i] = eta * primal[i]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sum_gap_changes(self, part: cython.int, thread: cython.int) -> cython.void:
        """−cᵀdx + bᵀdy − uᵀdw along each D."""
        own: Share = self._share_of(part)
        s, inverse, room = self.s, self.inverse, self.to_room
        for k in range(self.count):
            aim: Aim = self.aims[k]
            dx, total = aim.solution, 0.0
            for j in range(own.boxed.begin, own.boxed.end):
                dz = aim.eta * self.bound_residual[j] - dx[j]
                dw = (aim.weight * aim.change[j + room] - s[j + room] * dz) * inverse[j + room]
                total -= self.upper[j] * dw + self.c[j] * dx[j]
            total -= inner(self.c, dx, own.free.begin, own.free.end)
            total -= inner(self.c, dx, own.nonnegative.begin, own.nonnegative.end)
            total += inner(self.b, dx + self.columns, own.rows.begin, own.rows.end)
            self.team.results[part][k] = total

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _combine(self, part: cython.int, thread: cython.int) -> cython.void:
        """The direction is D + θT. Leaves the steepest primal and dual falls along it."""
        own: Share = self._share_of(part)
        if self.count == 2:
            self._keep_tau_direction(own)
        solution, eta, theta = self.aims[0].solution, self.aims[0].eta, self.theta
        dx, along, bound, room = self.dx, self.along, self.bound_residual, self.to_room
        _add(dx, solution, theta, along, own.free)
        _add(dx, solution, theta, along, own.boxed)
        _add(dx, solution, theta, along, own.nonnegative)
        _add(self.dy, solution + self.columns, theta, along + self.last + 1, own.rows)
        for j in range(own.boxed.begin, own.boxed.end):
            dx[j + room] = eta * bound[j] - solution[j] + theta * along[j + room]
        falls: p_double = self.team.results[part]
        falls[0] = falls[1] = 0.0
        runs = cython.declare(Span[3])
        runs[0], runs[1], runs[2] = own.nonnegative, own.boxed, _moved(own.boxed, room)
        for k in range(3):
            self._complete_pairs(runs[k])
            falls[0] = max(falls[0], steepest_fall(self.x, dx, runs[k]))
            falls[1] = max(falls[1], steepest_fall(self.s, self.ds, runs[k]))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _complete_correction(self, part: cython.int, thread: cython.int) -> cython.void:
        own: Share = self._share_of(part)
        solution, dx, room = self.aims[0].solution, self.dx, self.to_room
        _copy(dx, solution, own.free)
        _copy(dx, solution, own.boxed)
        _copy(dx, solution, own.nonnegative)
        _copy(self.dy, solution + self.columns, own.rows)
        for j in range(own.boxed.begin, own.boxed.end):
            dx[j + room] = -solution[j]
        self._complete_pairs(own.nonnegative)
        self._complete_pairs(own.boxed)
        self._complete_pairs(_moved(own.boxed, room))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _keep_tau_direction(self, own: Share) -> cython.void:
        along, x, solution, room = self.along, self.x, self.aims[1].solution, self.to_room
        _add(along, x, 1.0, solution, own.free)
        _add(along, x, 1.0, solution, own.boxed)
        _add(along, x, 1.0, solution, own.nonnegative)
        _add(along + self.last + 1, self.y, 1.0, solution + self.columns, own.rows)
        bound = self.bound_residual
        for j in range(own.boxed.begin, own.boxed.end):
            along[j + room] = x[j + room] + bound[j] - solution[j]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _complete_pairs(self, own: Span) -> cython.void:
        s, inverse, dx, ds = self.s, self.inverse, self.dx, self.ds
        change, weight = self.aims[0].change, self.aims[0].weight
        for j in range(own.begin, own.end):
            ds[j] = (weight * change[j] - s[j] * dx[j]) * inverse[j]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _copy(out: p_double, a: p_const_double, own: Span) -> cython.void:
    if own.end > own.begin:
        memcpy(out + own.begin, a + own.begin, (own.end - own.begin) * cython.sizeof(double))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _add(
    out: p_double, a: p_const_double, factor: double, b: p_const_double, own: Span
) -> cython.void:
    for j in range(own.begin, own.end):
        out[j] = a[j] + factor * b[j]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _moved(own: Span, offset: cython.Py_ssize_t) -> Span:
    return Span(own.begin + offset, own.end + offset)
