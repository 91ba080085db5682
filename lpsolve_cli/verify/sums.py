# cython: language_level=3
"""The check's own arithmetic. Whatever is not a number comes out infinite, and fails every test."""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, sqrt
from cython.cimports.lpsolve_cli.core.views import ConstDoubles
from cython.cimports.lpsolve_cli.verify.sums import Line

from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import Vector


@cython.final
@cython.cclass
class Data:
    """A model's numbers. Opening its arrays is most of a small model's check, so do it once."""

    def __init__(self, model: Model) -> None:
        (self.rows, self.columns), self.start, self.row, self.value = model.matrix
        self.cost, self.sign, self.offset = model.cost, model.sign, model.offset
        self.lower, self.upper = model.column_lower, model.column_upper
        self.row_lower, self.row_upper = model.row_lower, model.row_upper

    def column_times(self, j: cython.Py_ssize_t, y: ConstDoubles) -> Line:
        total = terms = largest = 0.0
        for k in range(self.start[j], self.start[j + 1]):
            term = self.value[k] * y[self.row[k]]
            total += term
            terms += fabs(term)
            largest = max(largest, fabs(self.value[k]))
        return Line(total, terms, largest)


@cython.final
@cython.cclass
class RowSums:
    """Ax."""

    def __init__(self, data: Data, x: ConstDoubles) -> None:
        self._table = np.zeros(3 * data.rows)
        self._cells = self._table
        start, row, value, cells = data.start, data.row, data.value, self._cells
        with cython.nogil:
            for j in range(data.columns):
                for k in range(start[j], start[j + 1]):
                    cell: cython.Py_ssize_t = row[k]
                    term = value[k] * x[j]
                    cells[3 * cell] += term
                    cells[3 * cell + 1] += fabs(term)
                    cells[3 * cell + 2] = max(cells[3 * cell + 2], fabs(value[k]))

    def line(self, i: cython.Py_ssize_t) -> Line:
        return Line(self._cells[3 * i], self._cells[3 * i + 1], self._cells[3 * i + 2])

    @property
    def totals(self) -> Vector:
        return self._table[::3].copy()

    @property
    def terms(self) -> Vector:
        return self._table[1::3].copy()


@cython.final
@cython.cclass
class Sum:
    """A sum that keeps what each addition rounds away, and its `terms`' summed magnitudes."""

    def __init__(self) -> None:
        self._total = self._lost = self.terms = 0.0

    def add(self, term: cython.double) -> cython.void:
        total = self._total + term
        taken = total - self._total
        self._lost += (self._total - (total - taken)) + (term - taken)
        self._total = total
        self.terms += fabs(term)

    def value(self) -> cython.double:
        return self._total + self._lost if self.terms < INFINITY else self._total


@cython.final
@cython.cclass
class Norm:
    """A 2-norm, kept relative to its largest entry so that no square overflows or underflows."""

    def add(self, entry: cython.double) -> cython.void:
        size = fabs(entry)
        if size == 0:
            return
        if not size < INFINITY:
            self._peak, self._squares = INFINITY, 1.0
        elif size > self._peak:
            self._peak, self._squares = size, 1 + self._squares * (self._peak / size) ** 2
        else:
            self._squares += (size / self._peak) ** 2

    def value(self) -> cython.double:
        return self._peak * sqrt(self._squares)


@cython.final
@cython.cclass
class Worst:
    """The largest `ratio` of an error to the size that it is held to, and the `place` of it."""

    def add(
        self, error: cython.double, size: cython.double, place: cython.Py_ssize_t
    ) -> cython.void:
        if not fabs(error) + size < INFINITY:
            self.ratio, self.place = INFINITY, place
        elif fabs(error) > self.ratio * size:
            self.ratio, self.place = fabs(error) / size, place
