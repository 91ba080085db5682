from lpsolve_cli.linalg.lines cimport Lines
from lpsolve_cli.linalg.team cimport Span, Team
from lpsolve_cli.core.views cimport Doubles

cdef enum:
    BLOCK = 256  # entries of each past point that an extrapolation holds in cache at once

# Inner products of the new direction z and the last one d: with each other in the barrier's metric,
# with the gradient, and with the prices.
cdef struct Plane:
    double zz, zd, dd, gz, gd, cz, cd

# Along one direction: minus the barrier's slope, its curvature, and the change in complementarity.
cdef struct Along:
    double barrier_descent, barrier_hessian, price


cdef class Operator:
    cdef Lines lines
    cdef double sign
    cdef Team team
    cdef const double* x
    cdef double* out

    cdef void multiply(self, const double* x, double* out) noexcept
    cdef void multiply_part(self, Span own, const double* x, double* out) noexcept nogil
    cdef void multiply_squares(self, const double* x, double* out) noexcept
    cdef void _multiply(self, int part, int thread) noexcept nogil
    cdef void _multiply_squares(self, int part, int thread) noexcept nogil
    cdef void scatter(self, const double* x, double* out) noexcept


cdef class Side:
    cdef Operator by_row, by_column
    cdef readonly Py_ssize_t rows, columns, size, free, boxed, equations, twins
    cdef readonly object values, rooms, prices, activities, weights
    cdef Doubles u, room, barrier_descent, barrier_hessian, price, diagonal, z, d
    cdef Doubles constant, activity, r, weight, force, z_image, d_image
    cdef double[:, ::1] past_u, past_r
    cdef Py_ssize_t remembered
    cdef readonly double misfit
    cdef readonly double pull

    cdef void add_slacks(self, Span rows, const double* u, double sign, double* out) noexcept nogil
    cdef void copy_to_slacks(self, Span rows, const double* r, double sign, double* out) noexcept nogil
