# cython: language_level=3, boundscheck=False
"""Solving [−P Bᵀ; B Q] (u, v) = (f, g) by eliminating most columns of B first.

An eliminated column has uⱼ = (bⱼᵀv − fⱼ) / Pⱼ. What remains is B P⁻¹ Bᵀ + Q, the normal equations,
bordered by the dense columns: if all count as dense, the augmented system itself.
"""

from typing import Any

import cython
import numpy as np
from cython import address, cast
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, ConstInts, Doubles
from cython.cimports.lpsolve_cli.linalg.ldl.panel import MOST_SIDES
from cython.cimports.lpsolve_cli.linalg.lines import Lines
from cython.cimports.lpsolve_cli.linalg.team import Job, Span, Team, parts_for, span

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.linalg.kkt.diagonals import Diagonals
from lpsolve_cli.linalg.kkt.layout import Layout
from lpsolve_cli.linalg.ldl.factor import LDL
from lpsolve_cli.linalg.ldl.sweeps import Sweeps

REGULARISATION = 1e-15  # relative to the Σ|tᵢ| of a pivot's terms: just above their rounding error
BORDER_SHIFT = 1e-11  # and the dense columns' error is REGULARISATION over this


@cython.final
@cython.cclass
class Reduction:
    team: Team
    diagonals: Any
    ldl: Any
    sweeps: Any
    columns: Lines
    rows: Lines
    length: cython.Py_ssize_t  # of a side or a solution
    size: cython.Py_ssize_t  # of the factor
    dense: ConstInts
    dense_start: ConstInts  # for each part of the columns
    weights: ConstDoubles
    p: ConstDoubles
    exact_p: ConstDoubles
    exact_q: ConstDoubles

    sides: ConstDoubles  # these three are of the last solve
    out: Doubles
    count: cython.int
    unknowns: Doubles  # v, then u for the dense columns
    excess: Doubles  # bⱼᵀv − fⱼ of the dense columns
    number: cython.int
    left: Doubles

    def __init__(self, layout: Layout, limits: Limits, team: Team) -> None:
        self.team, self.diagonals = team, Diagonals(layout, BORDER_SHIFT, team)
        self.ldl = LDL(layout.summands, limits, team)
        self.sweeps = Sweeps(self.ldl, layout.summands.structure, layout.order, team)
        self.columns, self.rows, self.dense = layout.columns, layout.rows, layout.dense
        self.length, self.size = self.columns.count + self.rows.count, len(layout.order)
        cuts = [self.columns.cuts[part] for part in range(self.columns.parts + 1)]
        self.dense_start = np.searchsorted(layout.dense, cuts).astype(np.int32)
        self.weights = self.diagonals.weights
        self.unknowns = np.empty(MOST_SIDES * self.size)
        self.excess = np.empty(MOST_SIDES * len(layout.dense))

    def factorize(self, p: Vector, q: Vector, exact_p: Vector, exact_q: Vector) -> None:
        """Factor with p and q; residuals will be those of the exact diagonals."""
        self.p, self.exact_p, self.exact_q = p, exact_p, exact_q
        self.diagonals.update(p, q)
        self.ldl.factorize(self.weights, self.diagonals.diagonal, REGULARISATION)

    def solve(self, sides: ConstDoubles, out: Doubles, count: cython.int) -> None:
        """Each argument holds `count` vectors end to end, every one columns first, then rows."""
        self.sides, self.out, self.count = sides, out, count
        team, context = self.team, cast(cython.p_void, self)
        team.share(cast(Job, Reduction._weigh), context, parts_for(self.columns.count / 2))
        team.share(cast(Job, Reduction._reduce), context, self.rows.parts)
        self.sweeps.solve(self.unknowns, count)
        team.share(cast(Job, Reduction._expand), context, self.columns.parts)

    def residual(self, number: cython.int, left: Doubles) -> None:
        """What that solution of the last solve leaves of its side. Both must be unchanged."""
        self.number, self.left = number, left
        parts = max(self.columns.parts, self.rows.parts)
        self.team.share(cast(Job, Reduction._subtract), cast(cython.p_void, self), parts)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _weigh(self, part: cython.int, thread: cython.int) -> cython.void:
        """W f, where u will be."""
        own: Span = span(self.columns.count, part, parts_for(self.columns.count / 2))
        weights = address(self.weights[0])
        for r in range(self.count):
            f, u = address(self.sides[r * self.length]), address(self.out[r * self.length])
            for j in range(own.begin, own.end):
                u[j] = weights[j] * f[j]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _reduce(self, part: cython.int, thread: cython.int) -> cython.void:
        own: Span = self.rows.part(part)
        border: Span = span(self.dense.shape[0], part, self.rows.parts)
        for r in range(self.count):
            f, reduced = address(self.sides[r * self.length]), address(self.unknowns[r * self.size])
            g = f + self.columns.count
            self.rows.multiply(own, address(self.out[r * self.length]), reduced)
            for i in range(own.begin, own.end):
                reduced[i] += g[i]
            for k in range(border.begin, border.end):
                reduced[self.rows.count + k] = f[self.dense[k]]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _expand(self, part: cython.int, thread: cython.int) -> cython.void:
        own: Span = self.columns.part(part)
        own_rows: Span = span(self.rows.count, part, self.columns.parts)
        weights = address(self.weights[0])
        for r in range(self.count):
            f, u = address(self.sides[r * self.length]), address(self.out[r * self.length])
            solved, v = address(self.unknowns[r * self.size]), u + self.columns.count
            self.columns.multiply(own, solved, u)
            for k in range(self.dense_start[part], self.dense_start[part + 1]):
                self.excess[r * self.dense.shape[0] + k] = u[self.dense[k]] - f[self.dense[k]]
            for j in range(own.begin, own.end):
                u[j] = (u[j] - f[j]) * weights[j]
            for k in range(self.dense_start[part], self.dense_start[part + 1]):
                u[self.dense[k]] = solved[self.rows.count + k]
            for i in range(own_rows.begin, own_rows.end):
                v[i] = solved[i]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _subtract(self, part: cython.int, thread: cython.int) -> cython.void:
        """An eliminated column's equation holds but for its regularisation."""
        at, n = self.number * self.length, self.columns.count
        u, left = address(self.out[at]), address(self.left[0])
        p, exact_p, q = address(self.p[0]), address(self.exact_p[0]), address(self.exact_q[0])
        own: Span = self.columns.part(part)
        for j in range(own.begin, own.end):
            left[j] = (exact_p[j] - p[j]) * u[j]
        if part < self.columns.parts:
            for k in range(self.dense_start[part], self.dense_start[part + 1]):
                j = self.dense[k]
                left[j] = exact_p[j] * u[j] - self.excess[self.number * self.dense.shape[0] + k]
        own = self.rows.part(part)
        self.rows.multiply(own, u, left + n)
        g = address(self.sides[at + n])
        for i in range(own.begin, own.end):
            left[n + i] = g[i] - left[n + i] - q[i] * u[n + i]
