# cython: language_level=3, boundscheck=False
"""The steps that lower the potential. They allocate nothing and take no logarithm.

    φ = ρ log f − Σ log uⱼ + pull·Σ uⱼ,    f = the two misfits + ½·weight·complementarity²

Since log is concave, with μ = f/ρ a step lowers φ by at least what it takes off f/μ plus the
barrier. That function is convex, and it is the one whose quadratic model the steps minimise.

On one side, with residuals r = Ku − b weighted by W, and that side's part p of the complementarity
row, whose value is γ and whose weight is ω:

    g = KᵀWr + ωγp + μ∇B          the gradient; B is the barrier, and `barrier_descent` is −∇B
    H = KᵀWK + ωppᵀ + μ∇²B        the Hessian; `barrier_hessian` is the diagonal ∇²B
    z = g / diag(H)               but for ωppᵀ
    d ← a·z + b·d                 with (a, b) minimising gᵀd + ½dᵀHd, a 2 × 2 system
    u ← u + t·d                   with d cut short of the bounds, and t = min(1, −gᵀd / dᵀHd)
"""

import cython
import numpy as np
from cython import address, cast, double, p_const_double, p_double
from cython.cimports.lpsolve_cli.core.views import Doubles
from cython.cimports.lpsolve_cli.engines.first_order.side import Along, Plane, Side
from cython.cimports.lpsolve_cli.linalg.team import Job, Span, Team, parts_for, span

# No step takes more than this share of the distance to any bound. The barrier then curves at most
# 1.4 times as much as its model, and anything under 2 makes the model's best step a descent.
REACH = cython.declare(double, 0.4)
LEAP_REACH = cython.declare(double, 0.6)  # an extrapolation is shortened to this before it is cut
DEPENDENT = cython.declare(double, 1e-11)  # the sine, squared, below which directions are one


@cython.final
@cython.cclass
class Descent:
    """Moves the two sides in turn. They meet only in f and in the complementarity row."""

    primal: Side
    dual: Side
    rho: double
    weight = cython.declare(double, visibility="readonly")
    complementarity = cython.declare(double, visibility="readonly")
    leap: Doubles
    leap_image: Doubles

    # The team's present job moves `side` by `length` times d = a·z + b·d.
    team: Team
    side: Side
    parts: cython.int
    a: double
    b: double
    length: double
    d: p_double
    d_image: p_double

    def __init__(self, primal: Side, dual: Side, rho: double) -> None:
        self.primal, self.dual, self.rho = primal, dual, rho
        self.team = primal.by_row.team
        depth = primal.past_u.shape[0]
        self.leap = np.zeros(max(primal.size, dual.size) if depth else 0)
        self.leap_image = np.zeros(max(primal.rows, dual.rows) if depth else 0)

    def begin_round(self, complementarity: double, weight: double) -> None:
        self.complementarity, self.weight = complementarity, weight
        side: Side
        for side in (self.primal, self.dual):
            self._turn_to(side, address(side.d[0]), address(side.d_image[0]))
            self._move(0.0)

    def steps(self, count: cython.Py_ssize_t) -> None:
        """Each step takes four products."""
        for _ in range(count):
            self._step(self.primal)
            self._step(self.dual)

    def follow(self, side: Side) -> None:
        """Move along the direction that `Extrapolator` left in z, keeping the steps' momentum."""
        z, barrier_descent, overreach = (
            address(side.z[0]),
            address(side.barrier_descent[0]),
            LEAP_REACH,
        )
        for j in range(side.size):
            overreach = max(overreach, -z[j] * barrier_descent[j])
        self._turn_to(side, address(self.leap[0]), address(self.leap_image[0]))
        self._advance(LEAP_REACH / overreach, 0.0)

    @cython.ccall
    @cython.nogil
    @cython.exceptval(check=False)
    def mu(self) -> double:
        f = self.primal.misfit + self.dual.misfit + self.weight * self.complementarity**2 / 2
        return f / self.rho

    @cython.cfunc
    @cython.exceptval(check=False)
    def _step(self, side: Side) -> cython.void:
        """Minimise the model over the preconditioned gradient z and the last direction d."""
        self._turn_to(side, address(side.d[0]), address(side.d_image[0]))
        self._share(cast(Job, Descent._find_gradient), side.by_column.lines.parts)
        self._share(cast(Job, Descent._precondition), self.parts)
        p = cython.declare(Plane)
        for k in range(7):  # its seven sums
            cast(p_double, address(p))[k] = self.team.total(k, self.parts)
        parts = side.by_row.lines.parts
        self._share(cast(Job, Descent._find_image), parts)

        zz = p.zz + self.weight * p.cz * p.cz + self.team.total(0, parts)
        zd = p.zd + self.weight * p.cz * p.cd + self.team.total(1, parts)
        dd = p.dd + self.weight * p.cd * p.cd + self.team.total(2, parts)
        determinant = zz * dd - zd * zd
        if determinant > DEPENDENT * zz * dd:
            a, b = (p.gd * zd - p.gz * dd) / determinant, (p.gz * zd - p.gd * zz) / determinant
            self._advance(a, b)
        elif zz > 0:
            self._advance(-p.gz / zz, 0.0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _advance(self, a: double, b: double) -> cython.void:
        """Set d to a·z + b·d, cut the entries that overreach, and move along it.

        A ratio test would let one variable in a million hold back all the others.
        """
        self.a, self.b = a, b
        team, parts = self.team, self.parts
        self._share(cast(Job, Descent._find_direction), parts)
        along: Along = Along(team.total(0, parts), team.total(1, parts), team.total(2, parts))
        self.side.by_column.scatter(address(self.side.z[0]), self.d_image)  # z now holds the cuts
        self._share(cast(Job, Descent._weigh_image), parts)

        mu = self.mu()
        slope = self.weight * self.complementarity * along.price - mu * along.barrier_descent
        curvature = self.weight * along.price * along.price + mu * along.barrier_hessian
        slope, curvature = slope + team.total(0, parts), curvature + team.total(1, parts)
        if slope < 0:
            length = min(-slope / curvature, 1.0)
            self._move(length)
            self.complementarity += length * along.price

    @cython.cfunc
    @cython.exceptval(check=False)
    def _move(self, length: double) -> cython.void:
        self.length = length
        self._share(cast(Job, Descent._move_part), self.parts)
        self.side.misfit = self.team.total(0, self.parts) / 2

    @cython.cfunc
    @cython.exceptval(check=False)
    def _turn_to(self, side: Side, d: p_double, d_image: p_double) -> cython.void:
        self.side, self.d, self.d_image = side, d, d_image
        self.parts = parts_for(side.size + side.rows)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _share(self, job: Job, parts: cython.int) -> cython.void:
        self.team.share(job, cast(cython.p_void, self), parts)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_gradient(self, part: cython.int, thread: cython.int) -> cython.void:
        """Of the misfit, in z."""
        force, z = address(self.side.force[0]), address(self.side.z[0])
        self.side.by_column.multiply_part(self.side.by_column.lines.part(part), force, z)
        rows: Span = span(self.side.rows, part, self.side.by_column.lines.parts)
        self.side.copy_to_slacks(rows, force, -1.0, z)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _precondition(self, part: cython.int, thread: cython.int) -> cython.void:
        own: Span = span(self.side.size, part, self.parts)
        price_factor = self.weight * self.complementarity
        plane: Plane = _precondition_gradient(self.side, own, self.mu(), price_factor)
        cast(cython.pointer[Plane], self.team.results[part])[0] = plane

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_image(self, part: cython.int, thread: cython.int) -> cython.void:
        """Of z. Leaves the misfit's part of the Hessian on the plane."""
        z, z_image = address(self.side.z[0]), address(self.side.z_image[0])
        rows: Span = self.side.by_row.lines.part(part)
        self.side.by_row.multiply_part(rows, z, z_image)
        self.side.add_slacks(rows, z, -1.0, z_image)
        weight, d_image = address(self.side.weight[0]), self.d_image
        zz = zd = dd = 0.0
        for i in range(rows.begin, rows.end):
            zz += weight[i] * z_image[i] * z_image[i]
            zd += weight[i] * z_image[i] * d_image[i]
            dd += weight[i] * d_image[i] * d_image[i]
        results = address(self.team.results[part][0])
        results[0], results[1], results[2] = zz, zd, dd

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_direction(self, part: cython.int, thread: cython.int) -> cython.void:
        a, b, d, d_image = self.a, self.b, self.d, self.d_image
        free, end_of_boxed = self.side.free, self.side.free + self.side.boxed
        along = cast(cython.pointer[Along], self.team.results[part])
        along[0] = Along(0.0, 0.0, 0.0)
        _combine(self.side, a, b, d, self._share_of(0, free, part), False, False, along)
        _combine(self.side, a, b, d, self._share_of(free, end_of_boxed, part), True, True, along)
        rest: Span = self._share_of(end_of_boxed, self.side.size, part)
        _combine(self.side, a, b, d, rest, True, False, along)
        rows: Span = span(self.side.rows, part, self.parts)
        z_image = address(self.side.z_image[0])
        for i in range(rows.begin, rows.end):
            d_image[i] = a * z_image[i] + b * d_image[i]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _weigh_image(self, part: cython.int, thread: cython.int) -> cython.void:
        """Finish d's image, and leave the misfit's slope and curvature along it."""
        rows: Span = span(self.side.rows, part, self.parts)
        weight, force = address(self.side.weight[0]), address(self.side.force[0])
        d_image, slope, curvature = self.d_image, 0.0, 0.0
        self.side.add_slacks(rows, address(self.side.z[0]), -1.0, d_image)
        for i in range(rows.begin, rows.end):
            slope += force[i] * d_image[i]
            curvature += weight[i] * d_image[i] * d_image[i]
        self.team.results[part][0], self.team.results[part][1] = slope, curvature

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _move_part(self, part: cython.int, thread: cython.int) -> cython.void:
        own: Span = span(self.side.size, part, self.parts)
        _move_variables(self.side, own, self.length, self.d)
        rows: Span = span(self.side.rows, part, self.parts)
        self.team.results[part][0] = _move_residuals(self.side, rows, self.length, self.d_image)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _share_of(self, first: cython.Py_ssize_t, end: cython.Py_ssize_t, part: cython.int) -> Span:
        own: Span = span(self.side.size, part, self.parts)
        return Span(max(own.begin, first), min(own.end, end))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _precondition_gradient(side: Side, own: Span, mu: double, price_factor: double) -> Plane:
    """Turn the misfit's gradient, in z, into the whole gradient over the Hessian's diagonal."""
    z, d, price = address(side.z[0]), address(side.d[0]), address(side.price[0])
    barrier_descent, barrier_hessian, diagonal = (
        address(side.barrier_descent[0]),
        address(side.barrier_hessian[0]),
        address(side.diagonal[0]),
    )
    zz = zd = dd = gz = gd = cz = cd = 0.0
    for j in range(own.begin, own.end):
        gradient, curvature = (
            z[j] + price_factor * price[j] - mu * barrier_descent[j],
            mu * barrier_hessian[j],
        )
        new, old, cost = gradient / (diagonal[j] + curvature), d[j], price[j]
        z[j] = new
        zz, zd, dd = zz + curvature * new * new, zd + curvature * new * old, dd + curvature * old**2
        gz, gd = gz + gradient * new, gd + gradient * old
        cz, cd = cz + cost * new, cd + cost * old
    return Plane(zz, zd, dd, gz, gd, cz, cd)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _combine(
    side: Side,
    a: double,
    b: double,
    d: p_double,
    own: Span,
    has_lower: cython.bint,
    has_upper: cython.bint,
    along: cython.pointer[Along],
) -> cython.void:
    z, u, room = address(side.z[0]), address(side.u[0]), address(side.room[0])
    barrier_descent, barrier_hessian, price = (
        address(side.barrier_descent[0]),
        address(side.barrier_hessian[0]),
        address(side.price[0]),
    )
    free, reach, sloped, curved, priced = side.free, REACH, 0.0, 0.0, 0.0
    for j in range(own.begin, own.end):
        wanted = a * z[j] + b * d[j]
        allowed = max(wanted, -reach * u[j]) if has_lower else wanted
        allowed = min(allowed, reach * room[j - free]) if has_upper else allowed
        sloped += barrier_descent[j] * allowed
        curved += barrier_hessian[j] * allowed * allowed
        priced += price[j] * allowed
        d[j], z[j] = allowed, allowed - wanted
    along.barrier_descent += sloped
    along.barrier_hessian += curved
    along.price += priced


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _move_variables(side: Side, own: Span, length: double, d: p_const_double) -> cython.void:
    u, room, pull = address(side.u[0]), address(side.room[0]), side.pull
    barrier_descent, barrier_hessian = (
        address(side.barrier_descent[0]),
        address(side.barrier_hessian[0]),
    )
    free, end_of_boxed = side.free, side.free + side.boxed
    for j in range(own.begin, min(own.end, free)):
        u[j] += length * d[j]
    for j in range(max(own.begin, free), min(own.end, end_of_boxed)):
        below, above = u[j] + length * d[j], room[j - free] - length * d[j]
        both = 1 / (below * above)
        u[j], room[j - free] = below, above
        barrier_descent[j], barrier_hessian[j] = (
            (above - below) * both,
            (above * both) ** 2 + (below * both) ** 2,
        )
    for j in range(max(own.begin, end_of_boxed), own.end):
        below = u[j] + length * d[j]
        inverse = 1 / below
        u[j], barrier_descent[j], barrier_hessian[j] = below, inverse - pull, inverse * inverse


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _move_residuals(side: Side, rows: Span, length: double, d_image: p_const_double) -> double:
    """Returns twice their misfit."""
    r, weight, force = address(side.r[0]), address(side.weight[0]), address(side.force[0])
    total = 0.0
    for i in range(rows.begin, rows.end):
        residual = r[i] + length * d_image[i]
        weighted = weight[i] * residual
        r[i], force[i] = residual, weighted
        total += weighted * residual
    return total
