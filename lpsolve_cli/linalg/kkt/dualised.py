# cython: language_level=3, boundscheck=False
"""Solving [−P Aᵀ; A Q] (u, v) = (f, g) from the side of the rows.

Columns with one entry, slacks above all, fold into Q and g. With N the other columns, what remains
is the same kind of system in Nᵀ, with (−v, u) as unknowns and the two diagonals exchanged:

    [−Q′ N; Nᵀ P] (−v, u) = (g′, −f).
"""

from typing import Any

import cython
import numpy as np
from cython import address, cast
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, ConstInts, Doubles
from cython.cimports.lpsolve_cli.linalg.ldl.panel import MOST_SIDES
from cython.cimports.lpsolve_cli.linalg.team import Job, Span, Team, parts_for, span

from lpsolve_cli.core.sparse import SparseMatrix, Vector

# A free column is a row here, and needs only a trace of the regularisation that a column does.
REGULARISATION = 1e-6


@cython.final
@cython.cclass
class Dualised:
    """Has the interface of a Reduction of A, and holds one of Nᵀ."""

    team: Team
    reduction: Any
    rows: cython.Py_ssize_t
    columns: cython.Py_ssize_t
    inner_length: cython.Py_ssize_t
    parts: cython.int
    folded: Any  # the singleton columns
    singletons: ConstInts
    others: ConstInts
    start: ConstInts  # row i has the singletons start[i]:start[i + 1]
    entry: ConstDoubles
    weights: ConstDoubles
    difference: ConstDoubles  # their exact P minus the regularised one

    sides: ConstDoubles
    out: Doubles
    left: Doubles
    count: cython.int
    number: cython.int
    inner_sides: Doubles
    inner_out: Doubles
    inner_left: Doubles

    def __init__(self, matrix: SparseMatrix, reduction: Any, team: Team) -> None:
        self.team, self.reduction = team, reduction
        self.rows, self.columns = matrix.shape
        is_singleton = matrix.column_lengths() == 1
        singletons = np.flatnonzero(is_singleton).astype(np.int32)
        by_row = matrix.take_columns(singletons).transpose()
        self.start, self.entry = by_row.indptr, by_row.data
        self.singletons = singletons[by_row.indices]
        self.folded = matrix.take_columns(self.singletons)
        self.others = np.flatnonzero(~is_singleton).astype(np.int32)
        self.inner_length = self.rows + self.others.shape[0]
        self.parts = parts_for(self.rows + self.columns)
        self.inner_sides, self.inner_out = np.empty((2, MOST_SIDES * self.inner_length))
        self.inner_left = np.empty(self.inner_length)

    def factorize(self, p: Vector, q: Vector, exact_p: Vector, exact_q: Vector) -> None:
        singletons, others = np.asarray(self.singletons), np.asarray(self.others)
        self.weights = weights = 1 / p.take(singletons)
        self.difference = (exact_p - p).take(singletons)
        added = self.folded.matvec(self.folded.data * weights)
        corner = exact_p.take(others)
        regularised = corner + REGULARISATION * (p.take(others) - corner)
        self.reduction.factorize(q + added, regularised, exact_q + added, corner)

    def solve(self, sides: ConstDoubles, out: Doubles, count: cython.int) -> None:
        self.sides, self.out, self.count = sides, out, count
        self.team.share(cast(Job, Dualised._fold), cast(cython.p_void, self), self.parts)
        self.reduction.solve(self.inner_sides, self.inner_out, count)
        self.team.share(cast(Job, Dualised._unfold), cast(cython.p_void, self), self.parts)

    def residual(self, number: cython.int, left: Doubles) -> None:
        self.number, self.left = number, left
        self.reduction.residual(number, self.inner_left)
        self.team.share(cast(Job, Dualised._unfold_left), cast(cython.p_void, self), self.parts)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fold(self, part: cython.int, thread: cython.int) -> cython.void:
        rows: Span = span(self.rows, part, self.parts)
        others: Span = span(self.others.shape[0], part, self.parts)
        for r in range(self.count):
            side = address(self.sides[r * (self.rows + self.columns)])
            inner = address(self.inner_sides[r * self.inner_length])
            for i in range(rows.begin, rows.end):
                total = side[self.columns + i]
                for k in range(self.start[i], self.start[i + 1]):
                    total += self.entry[k] * self.weights[k] * side[self.singletons[k]]
                inner[i] = total
            for k in range(others.begin, others.end):
                inner[self.rows + k] = -side[self.others[k]]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _unfold(self, part: cython.int, thread: cython.int) -> cython.void:
        rows: Span = span(self.rows, part, self.parts)
        others: Span = span(self.others.shape[0], part, self.parts)
        for r in range(self.count):
            at = r * (self.rows + self.columns)
            side, out = address(self.sides[at]), address(self.out[at])
            inner = address(self.inner_out[r * self.inner_length])
            for i in range(rows.begin, rows.end):
                out[self.columns + i] = -inner[i]
                for k in range(self.start[i], self.start[i + 1]):
                    j = self.singletons[k]
                    out[j] = (-inner[i] * self.entry[k] - side[j]) * self.weights[k]
            for k in range(others.begin, others.end):
                out[self.others[k]] = inner[self.rows + k]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _unfold_left(self, part: cython.int, thread: cython.int) -> cython.void:
        rows: Span = span(self.rows, part, self.parts)
        others: Span = span(self.others.shape[0], part, self.parts)
        out = address(self.out[self.number * (self.rows + self.columns)])
        for i in range(rows.begin, rows.end):
            self.left[self.columns + i] = self.inner_left[i]
        for k in range(self.start[rows.begin], self.start[rows.end]):
            self.left[self.singletons[k]] = self.difference[k] * out[self.singletons[k]]
        for k in range(others.begin, others.end):
            self.left[self.others[k]] = -self.inner_left[self.rows + k]
