cimport cython
from libc.math cimport isfinite

from lpsolve_cli.core.views cimport ConstDoubles, ConstInts, Doubles


cdef struct Line:
    # Of a row or column times a vector: the sum, its terms' summed magnitudes, the largest |aᵢⱼ|.
    double total, terms, largest


@cython.final
cdef class Data:
    cdef ConstInts start, row
    cdef ConstDoubles value, cost, lower, upper, row_lower, row_upper
    cdef double sign, offset
    cdef Py_ssize_t rows, columns
    cdef Line column_times(self, Py_ssize_t j, const double[::1] y) noexcept nogil


@cython.final
cdef class RowSums:
    cdef object _table
    cdef Doubles _cells
    cdef Line line(self, Py_ssize_t i) noexcept nogil


@cython.final
cdef class Sum:
    cdef double _total, _lost, terms
    cdef void add(self, double term) noexcept nogil
    cdef double value(self) noexcept nogil


@cython.final
cdef class Norm:
    cdef double _peak, _squares
    cdef void add(self, double entry) noexcept nogil
    cdef double value(self) noexcept nogil


@cython.final
cdef class Worst:
    cdef double ratio
    cdef Py_ssize_t place
    cdef void add(self, double error, double size, Py_ssize_t place) noexcept nogil


cdef inline double scale(Line line) noexcept nogil:
    return line.largest if line.largest > 0 else 1.0


cdef inline double floor(Line line) noexcept nogil:
    """The f of the definitions."""
    return min(scale(line), 1.0)


cdef inline double leaned_on(double multiplier, double lower, double upper) noexcept nogil:
    """The bound that a multiplier leans on. If that is infinite, the multiplier is stray."""
    return lower if multiplier > 0 else upper


cdef inline double stray(double multiplier, double lower, double upper) noexcept nogil:
    return 0.0 if isfinite(leaned_on(multiplier, lower, upper)) else multiplier


cdef inline double worth(double multiplier, double lower, double upper) noexcept nogil:
    """Its term in the dual objective."""
    cdef double bound = leaned_on(multiplier, lower, upper)
    return multiplier * bound if isfinite(bound) else 0.0
