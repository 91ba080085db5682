# cython: language_level=3, boundscheck=False
"""From P and Q to the weights W and the diagonal of the matrix that is factored.

A row may be pivoted before the dense columns that make it independent, and would then swamp their
pivots. So it gets a small share, the shift, of what eliminating them would have given it. Their
pivots count what the rows add to them, up to the 1 of a scaled model; or the tiny P of a dense free
column would make the share swamp the row instead.
"""

import cython
import numpy as np
from cython import address, cast
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, ConstInts, Doubles
from cython.cimports.lpsolve_cli.linalg.lines import Lines
from cython.cimports.lpsolve_cli.linalg.team import Job, Span, Team, parts_for, span

from lpsolve_cli.linalg.kkt.layout import Layout


@cython.final
@cython.cclass
class Diagonals:
    weights = cython.declare(Doubles, visibility="readonly")  # zero for a dense column
    diagonal = cython.declare(Doubles, visibility="readonly")  # in the factor's numbering
    team: Team
    shift: cython.double
    rows: Lines
    border_columns: Lines
    border_rows: Lines
    row_position: ConstInts
    column_position: ConstInts
    dense: ConstInts
    p: ConstDoubles
    q: ConstDoubles
    by_row: Doubles
    by_dense: Doubles

    def __init__(self, layout: Layout, shift: float, team: Team) -> None:
        self.team, self.shift, self.rows, self.dense = team, shift, layout.rows, layout.dense
        self.row_position, self.column_position = layout.row_position, layout.column_position
        self.weights, self.diagonal = np.empty(layout.columns.count), np.empty(len(layout.order))
        if len(layout.dense):
            border = layout.columns.matrix.take_columns(layout.dense)
            self.border_columns, self.border_rows = Lines(border), Lines(border.transpose())
            self.by_row, self.by_dense = np.empty(self.rows.count), np.empty(len(layout.dense))

    def update(self, p: ConstDoubles, q: ConstDoubles) -> None:
        self.p, self.q = p, q
        team, context = self.team, cast(cython.p_void, self)
        team.share(cast(Job, Diagonals._weigh), context, parts_for(p.shape[0] + q.shape[0]))
        if self.dense.shape[0]:
            team.share(cast(Job, Diagonals._invert_rows), context, self.rows.parts)
            team.share(cast(Job, Diagonals._pivot_border), context, self.border_columns.parts)
            team.share(cast(Job, Diagonals._shift_rows), context, self.border_rows.parts)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _weigh(self, part: cython.int, thread: cython.int) -> cython.void:
        parts = parts_for(self.p.shape[0] + self.q.shape[0])
        own: Span = span(self.p.shape[0], part, parts)
        weights, p, position = address(self.weights[0]), address(self.p[0]), self.column_position
        for j in range(own.begin, own.end):
            weights[j] = 1 / p[j] if position[j] < 0 else 0.0
        own = span(self.q.shape[0], part, parts)
        for i in range(own.begin, own.end):
            self.diagonal[self.row_position[i]] = self.q[i]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _invert_rows(self, part: cython.int, thread: cython.int) -> cython.void:
        """Invert the diagonal of B W Bᵀ + Q."""
        own: Span = self.rows.part(part)
        self.rows.multiply_squares(own, address(self.weights[0]), address(self.by_row[0]))
        for i in range(own.begin, own.end):
            total = self.by_row[i] + self.q[i]
            self.by_row[i] = 1 / total if total > 0 else 0.0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _pivot_border(self, part: cython.int, thread: cython.int) -> cython.void:
        own: Span = self.border_columns.part(part)
        gained = address(self.by_dense[0])
        self.border_columns.multiply_squares(own, address(self.by_row[0]), gained)
        for k in range(own.begin, own.end):
            j = self.dense[k]
            pivot = self.p[j] + min(gained[k], 1.0)
            gained[k] = self.shift / pivot if pivot > 0 else 0.0
            self.diagonal[self.column_position[j]] = -self.p[j]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _shift_rows(self, part: cython.int, thread: cython.int) -> cython.void:
        own: Span = self.border_rows.part(part)
        self.border_rows.multiply_squares(own, address(self.by_dense[0]), address(self.by_row[0]))
        for i in range(own.begin, own.end):
            self.diagonal[self.row_position[i]] += self.by_row[i]
