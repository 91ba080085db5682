# cython: language_level=3, boundscheck=False
"""Products with a sparse matrix, a line at a time, so that threads never write to the same place.

That takes the matrix twice: by columns for Aᵀy, and by rows for Ax.
"""

import cython
from cython import address, double, p_const_double, p_double
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, ConstInts
from cython.cimports.lpsolve_cli.linalg.team import MOST_PARTS, Span, parts_for
from cython.cimports.lpsolve_cli.linalg.vectors import inner

from lpsolve_cli.core.sparse import SparseMatrix

LINE_COST = cython.declare(cython.longlong, 2)  # the work that goes with a line, in entries
LONG_LINE = cython.declare(cython.int, 24)  # has enough terms for several sums of its own


@cython.final
@cython.cclass
class Lines:
    """The columns of `matrix`, cut into `parts` runs of equal work."""

    def __init__(self, matrix: SparseMatrix) -> None:
        start: ConstInts = matrix.indptr
        index: ConstInts = matrix.indices
        value: ConstDoubles = matrix.data
        self.matrix, self.count = matrix, matrix.shape[1]
        self.start, self.index, self.value = address(start[0]), address(index[0]), address(value[0])
        work = start[self.count] + LINE_COST * self.count
        self.parts = parts_for(work / 2)
        line: cython.Py_ssize_t = 0
        for part in range(MOST_PARTS + 1):
            while (start[line] + LINE_COST * line) * self.parts < work * min(part, self.parts):
                line += 1
            self.cuts[part] = line  # type: ignore[attr-defined]

    def part(self, part: cython.int) -> Span:
        """Empty beyond the last, so that one job can serve lines with fewer parts than it has."""
        return Span(self.cuts[part], self.cuts[part + 1])  # type: ignore[attr-defined]

    def multiply(self, own: Span, x: p_const_double, out: p_double) -> cython.void:
        """outⱼ = line j · x.

        Four short lines of one length run abreast, which hides the latency of each sum and saves
        three branches in four. Those are the costs that matter.
        """
        start, index, value = self.start, self.index, self.value
        j = own.begin
        while j < own.end:
            first: cython.Py_ssize_t = start[j]
            length: cython.Py_ssize_t = start[j + 1] - first
            second, third, fourth = first + length, first + 2 * length, first + 3 * length
            a = b = c = d = 0.0
            if length >= LONG_LINE:
                out[j] = self.long_product(j, x)
                j += 1
            elif (
                j + 4 <= own.end
                and start[j + 2] == third
                and start[j + 3] == fourth
                and start[j + 4] == fourth + length
            ):
                for k in range(length):
                    a += value[first + k] * x[index[first + k]]
                    b += value[second + k] * x[index[second + k]]
                    c += value[third + k] * x[index[third + k]]
                    d += value[fourth + k] * x[index[fourth + k]]
                out[j], out[j + 1], out[j + 2], out[j + 3] = a, b, c, d
                j += 4
            else:
                for k in range(first, second):
                    a += value[k] * x[index[k]]
                out[j] = a
                j += 1

    def multiply_squares(self, own: Span, x: p_const_double, out: p_double) -> cython.void:
        """As `multiply`, with every entry of the matrix squared."""
        start, index, value = self.start, self.index, self.value
        for j in range(own.begin, own.end):
            total = 0.0
            for k in range(start[j], start[j + 1]):
                total += value[k] * value[k] * x[index[k]]
            out[j] = total

    def long_product(self, line: cython.Py_ssize_t, x: p_const_double) -> double:
        index, value = self.index + self.start[line], self.value + self.start[line]
        length: cython.Py_ssize_t = self.start[line + 1] - self.start[line]
        if index[length - 1] - index[0] == length - 1:  # a dense line needs no indices
            return inner(value, x + index[0], 0, length)
        a = b = c = d = 0.0
        for k in range(0, length - 3, 4):
            a += value[k] * x[index[k]]
            b += value[k + 1] * x[index[k + 1]]
            c += value[k + 2] * x[index[k + 2]]
            d += value[k + 3] * x[index[k + 3]]
        for k in range(length - length % 4, length):
            a += value[k] * x[index[k]]
        return (a + b) + (c + d)
