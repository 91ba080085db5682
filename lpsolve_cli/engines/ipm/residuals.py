# cython: language_level=3, boundscheck=False
"""How far a point is from satisfying the homogeneous self-dual embedding:

    primal   bτ − Ax
    bound    uτ − x − z                on the boxed columns
    dual     cτ − Aᵀy − s + w
    gap      κ + cᵀx − bᵀy + uᵀw

When all vanish and the pairs are complementary, either τ > 0 and (x, y) / τ is optimal, or κ > 0
and x or y is a ray.
"""

import cython
import numpy as np
from cython import address, cast, declare, double
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, Doubles
from cython.cimports.lpsolve_cli.engines.ipm.residuals import SUMS, Findings
from cython.cimports.lpsolve_cli.linalg.lines import Lines
from cython.cimports.lpsolve_cli.linalg.team import Job, Span, Team, higher
from cython.cimports.lpsolve_cli.linalg.vectors import inner

from lpsolve_cli.core.certificates import DualRay, PrimalRay
from lpsolve_cli.core.tolerances import RAY_RESIDUAL
from lpsolve_cli.engines.ipm.iterate import Iterate
from lpsolve_cli.engines.protocol import Figures
from lpsolve_cli.forms.standard_form import StandardForm
from lpsolve_cli.linalg.kkt.system import KKTSystem
from lpsolve_cli.linalg.vectors import norm


@cython.final
@cython.cclass
class Residuals:
    """Call `update` after each move of the point, which joins the team of `kkt`."""

    form = declare(object, visibility="readonly")
    point = declare(object, visibility="readonly")
    primal = declare(object, visibility="readonly")
    bound = declare(object, visibility="readonly")
    dual = declare(object, visibility="readonly")
    gap = declare(double, visibility="readonly")
    mu = declare(double, visibility="readonly")
    primal_peak = declare(double, visibility="readonly")
    dual_peak = declare(double, visibility="readonly")
    primal_size = declare(double, visibility="readonly")
    dual_size = declare(double, visibility="readonly")
    found: Findings

    team: Team
    columns: Lines
    rows: Lines
    free: cython.Py_ssize_t
    b: ConstDoubles
    c: ConstDoubles
    upper: ConstDoubles
    b_unit: ConstDoubles
    c_unit: ConstDoubles
    x_unit: ConstDoubles
    b_size: double
    c_size: double
    x: ConstDoubles
    s: ConstDoubles
    y: ConstDoubles
    primal_left: Doubles
    bound_left: Doubles
    dual_left: Doubles

    def __init__(self, form: StandardForm, point: Iterate, kkt: KKTSystem) -> None:
        self.form, self.point, self.free = form, point, form.free
        self.team = point.team = kkt.team
        self.columns, self.rows = kkt.lines
        self.b, self.c, self.upper = form.b, form.c, form.upper
        self.x, self.s, self.y = point.primal, point.dual, point.y
        self.primal_left = self.primal = np.empty(form.rows)
        self.bound_left = self.bound = np.empty(form.boxed)
        self.dual_left = self.dual = np.empty(form.columns)
        self.b_unit, self.c_unit, self.x_unit = form.b_unit, form.c_unit, form.x_unit
        widths = form.upper * form.x_unit[form.boxed_columns]
        self.b_size = 1 + norm(np.concatenate([form.b * self.b_unit, widths]))
        self.c_size = 1 + norm(form.c * self.c_unit)
        self.update()

    def update(self) -> None:
        team, parts = self.team, max(self.columns.parts, self.rows.parts)
        team.share(cast(Job, Residuals._evaluate), cast(cython.p_void, self), parts)
        found = cast(cython.p_double, address(self.found))
        for k in range(SUMS):
            found[k], found[SUMS + k] = team.total(k, parts), team.peak(SUMS + k, parts)
        last = self.x.shape[0] - 1
        tau, kappa = self.x[last], self.s[last]
        self.gap = kappa + self.found.cost - self.found.dual_value
        self.mu = (self.found.products + tau * kappa) / (last + 1 - self.free)
        self.primal_peak, self.dual_peak = self.found.primal_peak, self.found.dual_peak
        self.primal_size = max(tau, self.found.primal_size)
        self.dual_size = max(tau, self.found.dual_size)

    def figures(self) -> Figures:
        tau = self.x[self.x.shape[0] - 1]
        unit: double = self.form.objective_unit
        offset: double = self.form.offset
        objective = unit * self.found.cost / tau + offset
        dual_objective = unit * self.found.dual_value / tau + offset
        return Figures(
            objective,
            dual_objective,
            sqrt(self.found.primal_squares) / tau / self.b_size,
            sqrt(self.found.dual_squares) / tau / self.c_size,
            fabs(objective - dual_objective) / (1 + fabs(objective)),
        )

    def converged(self, figures: Figures, tol: float) -> bool:
        """Within `tol` both unscaled and scaled.

        Complementarity is tested beside the gap, in which residuals can cancel it.
        """
        tau = self.point.tau
        complementarity = self.form.objective_unit * self.mu * self.point.pairs / tau / tau
        return bool(
            figures.error <= tol
            and complementarity <= tol * (1 + abs(figures.objective))
            and self.primal_peak <= tol * self.primal_size
            and self.dual_peak <= tol * self.dual_size
        )

    def ray(self) -> DualRay | PrimalRay | None:
        """A ray, if the point has become one."""
        found: Findings = self.found
        value = found.dual_ray_value
        if found.dual_value > 0 and value > 0 and found.dual_ray_residual <= RAY_RESIDUAL * value:
            return DualRay(self.point.y.copy())
        if found.cost < 0 and found.primal_ray_residual <= RAY_RESIDUAL * -found.cost:
            return PrimalRay(self.point.x.copy())
        return None

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _evaluate(self, part: cython.int, thread: cython.int) -> cython.void:
        found: Findings = Findings(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)
        own: Span = self.columns.part(part)
        self.columns.multiply(own, address(self.y[0]), address(self.dual_left[0]))
        self._visit_boxed(own, address(found))
        self._visit_columns(own, address(found))
        own = self.rows.part(part)
        self.rows.multiply(own, address(self.x[0]), address(self.primal_left[0]))
        self._visit_rows(own, address(found))
        cast(cython.pointer[Findings], self.team.results[part])[0] = found

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _visit_boxed(self, own: Span, found: cython.pointer[Findings]) -> cython.void:
        """`dual_left` holds Aᵀy so far."""
        n, tau = self.columns.count, self.x[self.x.shape[0] - 1]
        for j in range(max(own.begin, self.free), min(own.end, self.free + self.upper.shape[0])):
            i = j - self.free
            upper, x, z, w = self.upper[i], self.x[j], self.x[n + i], self.s[n + i]
            left = self.bound_left[i] = upper * tau - x - z
            found.dual_value -= upper * w
            found.products += z * w
            found.primal_squares += (left * self.x_unit[j]) * (left * self.x_unit[j])
            found.dual_ray_value -= upper * max(self.dual_left[j], 0.0)
            found.primal_ray_residual = max(found.primal_ray_residual, x)
            # So that the rounding in a large bound does not pass for infeasibility:
            if not fabs(left) <= found.primal_peak * max(upper, 1.0):
                found.primal_peak = higher(found.primal_peak, left / max(upper, 1.0))

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _visit_columns(self, own: Span, found: cython.pointer[Findings]) -> cython.void:
        x, s, c = address(self.x[0]), address(self.s[0]), address(self.c[0])
        left, unit, tau = address(self.dual_left[0]), address(self.c_unit[0]), x[len(self.x) - 1]
        free, end_of_boxed = self.free, self.free + self.upper.shape[0]
        to_room = self.columns.count - free
        for j in range(own.begin, own.end):
            residual = c[j] * tau - left[j] - s[j]
            if j >= end_of_boxed:
                found.dual_ray_residual = max(found.dual_ray_residual, left[j])
            elif j >= free:
                residual += s[j + to_room]
            else:
                found.dual_ray_residual = max(found.dual_ray_residual, fabs(left[j]))
            left[j] = residual
            found.dual_squares += (residual * unit[j]) * (residual * unit[j])
            found.dual_peak = higher(found.dual_peak, residual)
            found.primal_size = higher(found.primal_size, x[j])
        found.cost = inner(c, x, own.begin, own.end)
        found.products += inner(x, s, own.begin, own.end)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _visit_rows(self, own: Span, found: cython.pointer[Findings]) -> cython.void:
        """`primal_left` holds Ax so far."""
        y, b, unit = address(self.y[0]), address(self.b[0]), address(self.b_unit[0])
        left, tau = address(self.primal_left[0]), self.x[self.x.shape[0] - 1]
        for i in range(own.begin, own.end):
            found.primal_ray_residual = higher(found.primal_ray_residual, left[i])
            residual = left[i] = b[i] * tau - left[i]
            found.primal_squares += (residual * unit[i]) * (residual * unit[i])
            found.primal_peak = higher(found.primal_peak, residual)
            found.dual_size = higher(found.dual_size, y[i])
        value = inner(b, y, own.begin, own.end)
        found.dual_value += value
        found.dual_ray_value += value
