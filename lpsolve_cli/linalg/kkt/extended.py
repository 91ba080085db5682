# cython: language_level=3
"""A Reduction in twice the precision, for the last iterations of an ill-conditioned model.

The normal equations square the condition of the Newton system, and 31 digits buy that back. The
order and the panels are the same as in double precision; the loops are plain, and far slower.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.lpsolve_cli.core.double_double import (
    Wide,
    minus,
    plus,
    reciprocal,
    times,
    widen,
)
from cython.cimports.lpsolve_cli.core.views import (
    ConstDoubles,
    ConstInts,
    ConstLongs,
    Doubles,
    Longs,
)

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.linalg.kkt.diagonals import Diagonals
from lpsolve_cli.linalg.kkt.layout import Layout
from lpsolve_cli.linalg.team import Team

NOISE = 1e-27  # relative to the magnitudes of a pivot's terms; a smaller one marks a dependent row
BORDER_SHIFT = 1e-20
POLL_WORK = cython.declare(cython.longlong, 5_000_000)


@cython.final
@cython.cclass
class ExtendedReduction:
    layout: Any
    limits: Any
    diagonals: Any
    storage: Any
    residuals: Any
    first: ConstInts
    row_start: ConstLongs
    rows: ConstInts
    value_start: ConstLongs  # each panel is stored by rows, tight
    start: ConstInts
    index: ConstInts
    entry: ConstDoubles
    p: ConstDoubles
    q: ConstDoubles
    weights: Doubles
    diagonal: Doubles
    magnitude: Doubles
    place: Longs
    values: cython.pointer[Wide]
    pivot: cython.pointer[Wide]
    inverse: cython.pointer[Wide]
    x: cython.pointer[Wide]
    spare: cython.pointer[Wide]

    def __init__(self, layout: Layout, limits: Limits, team: Team) -> None:
        """The layout must have no blocks."""
        self.layout, self.limits = layout, limits
        structure = layout.summands.structure
        self.first, self.row_start, self.rows = structure.first, structure.row_start, structure.rows
        sizes = np.diff(structure.first) * np.diff(structure.row_start)
        self.value_start = np.concatenate([[0], np.cumsum(sizes)]).astype(np.longlong)
        self.start, self.index, self.entry = layout.summands.outer[1:]
        size: cython.Py_ssize_t = len(layout.summands.signs)
        self.diagonals = Diagonals(layout, BORDER_SHIFT, team)
        self.weights, self.diagonal = self.diagonals.weights, self.diagonals.diagonal
        self.magnitude = np.empty(size)
        self.place = np.empty(size, dtype=np.longlong)
        self.storage = np.empty(2 * (4 * size + sizes.sum()) + 1)
        storage: Doubles = self.storage
        self.pivot = cython.cast(cython.pointer[Wide], cython.address(storage[0]))
        self.inverse, self.x = self.pivot + size, self.pivot + 2 * size
        self.spare, self.values = self.pivot + 3 * size, self.pivot + 4 * size

    def factorize(self, p: Vector, q: Vector, exact_p: Vector, exact_q: Vector) -> None:
        self.p, self.q = exact_p, exact_q
        self.diagonals.update(p, q)
        self.storage[:] = 0.0
        update_start: ConstLongs = self.layout.summands.structure.update_start
        updates: ConstInts = self.layout.summands.structure.updates
        work: cython.longlong = 0
        for panel in range(self.first.shape[0] - 1):
            self._assemble(panel)
            for u in range(3 * update_start[panel], 3 * update_start[panel + 1], 3):
                for row in range(updates[u + 1], updates[u + 2]):
                    work += self._update(updates[u], row, self._width(updates[u]), panel)
                if work > POLL_WORK:
                    work = 0
                    self.limits.check()
            self._eliminate(panel)

    def solve(self, sides: Vector, out: Vector, count: int) -> None:
        length = self.p.shape[0] + self.q.shape[0]
        self.residuals = np.empty((count, length))
        for number in range(count):
            part = slice(number * length, (number + 1) * length)
            self._reduce(sides[part])
            self._substitute()
            self._expand(sides[part], out[part], self.residuals[number])

    def residual(self, number: int, left: Vector) -> None:
        np.asarray(left)[:] = self.residuals[number]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _width(self, panel: cython.Py_ssize_t) -> cython.Py_ssize_t:
        return self.first[panel + 1] - self.first[panel]

    @cython.cfunc
    def _assemble(self, panel: cython.Py_ssize_t) -> cython.void:
        user_start: ConstInts = self.layout.summands.user_start
        users: ConstInts = self.layout.summands.users
        lower_start: ConstInts = self.layout.summands.lower.indptr
        lower_row: ConstInts = self.layout.summands.lower.indices
        lower_value: ConstDoubles = self.layout.summands.lower.data
        place, base = self.place, self.row_start[panel]
        for i in range(self.row_start[panel + 1] - base):
            place[self.rows[base + i]] = self.value_start[panel] + i * self._width(panel)
        for node in range(self.first[panel], self.first[panel + 1]):
            column = self.values + (node - self.first[panel])
            column[place[node]] = widen(self.diagonal[node])
            for user in range(user_start[node], user_start[node + 1]):
                own, j = users[2 * user], users[2 * user + 1]
                weight = times(widen(self.weights[j]), widen(self.entry[own]))
                for k in range(own, self.start[j + 1]):
                    at = place[self.index[k]]
                    column[at] = plus(column[at], times(weight, widen(self.entry[k])))
            for k in range(lower_start[node], lower_start[node + 1]):
                column[place[lower_row[k]]] = widen(lower_value[k])
            self.magnitude[node] = fabs(column[place[node]].high)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _update(
        self,
        source: cython.Py_ssize_t,
        row: cython.Py_ssize_t,
        depth: cython.Py_ssize_t,
        target: cython.Py_ssize_t,
    ) -> cython.longlong:
        """Update the target's column that is the source's `row`, from `depth` of its columns."""
        base, width = self.row_start[source], self._width(source)
        node, height = self.rows[base + row], self.row_start[source + 1] - base
        column = self.values + (node - self.first[target])
        entries = self.values + self.value_start[source] + row * width
        for k in range(depth):
            self.spare[k] = times(entries[k], self.pivot[self.first[source] + k])
            self.magnitude[node] += fabs(self.spare[k].high * entries[k].high)
        for i in range(row, height):
            at = self.place[self.rows[base + i]]
            total = column[at]
            for k in range(depth):
                total = minus(total, times(self.spare[k], entries[k]))
            column[at] = total
            entries += width
        return depth * (height - row)

    @cython.cfunc
    def _eliminate(self, panel: cython.Py_ssize_t) -> cython.void:
        signs: ConstDoubles = self.layout.summands.signs
        noise: cython.double = NOISE
        width, height = self._width(panel), self.row_start[panel + 1] - self.row_start[panel]
        for j in range(width):
            self._update(panel, j, j, panel)
            node, column = self.first[panel] + j, self.values + self.value_start[panel] + j
            if signs[node] * column[j * width].high > noise * self.magnitude[node] + 1e-200:
                self.pivot[node] = column[j * width]
                self.inverse[node] = reciprocal(self.pivot[node])
            for i in range(j + 1, height):
                column[i * width] = times(column[i * width], self.inverse[node])

    @cython.cfunc
    def _reduce(self, side: ConstDoubles) -> cython.void:
        row_position: ConstInts = self.layout.row_position
        column_position: ConstInts = self.layout.column_position
        x, columns = self.x, self.p.shape[0]
        for i in range(row_position.shape[0]):
            x[row_position[i]] = widen(side[columns + i])
        for j in range(columns):
            if column_position[j] >= 0:
                x[column_position[j]] = widen(side[j])
            share = times(widen(self.weights[j]), widen(side[j]))
            for k in range(self.start[j], self.start[j + 1]):
                x[self.index[k]] = plus(x[self.index[k]], times(share, widen(self.entry[k])))

    @cython.cfunc
    @cython.exceptval(check=False)
    def _substitute(self) -> cython.void:
        x, panels = self.x, self.first.shape[0] - 1
        for panel in range(panels):
            base, width, own = self.row_start[panel], self._width(panel), x + self.first[panel]
            for i in range(self.row_start[panel + 1] - base):
                entries = self.values + self.value_start[panel] + i * width
                node = self.rows[base + i]
                for k in range(min(i, width)):
                    x[node] = minus(x[node], times(entries[k], own[k]))
        for node in range(self.diagonal.shape[0]):
            x[node] = times(x[node], self.inverse[node])
        for panel in range(panels - 1, -1, -1):
            base, width, own = self.row_start[panel], self._width(panel), x + self.first[panel]
            for i in range(self.row_start[panel + 1] - base - 1, 0, -1):
                entries = self.values + self.value_start[panel] + i * width
                node = self.rows[base + i]
                for k in range(min(i, width)):
                    own[k] = minus(own[k], times(entries[k], x[node]))

    @cython.cfunc
    def _expand(self, side: ConstDoubles, out: Doubles, residual: Doubles) -> cython.void:
        row_position: ConstInts = self.layout.row_position
        column_position: ConstInts = self.layout.column_position
        x, left, columns = self.x, self.spare, self.p.shape[0]
        for i in range(row_position.shape[0]):
            at = row_position[i]
            left[at] = minus(widen(side[columns + i]), times(x[at], widen(self.q[i])))
        for j in range(columns):
            excess = widen(-side[j])
            for k in range(self.start[j], self.start[j + 1]):
                excess = plus(excess, times(x[self.index[k]], widen(self.entry[k])))
            at = column_position[j]
            u = times(excess, widen(self.weights[j])) if at < 0 else x[at]
            out[j], residual[j] = u.high + u.low, minus(times(u, widen(self.p[j])), excess).high
            for k in range(self.start[j], self.start[j + 1]):
                left[self.index[k]] = minus(left[self.index[k]], times(u, widen(self.entry[k])))
        for i in range(row_position.shape[0]):
            at = row_position[i]
            out[columns + i], residual[columns + i] = x[at].high + x[at].low, left[at].high
