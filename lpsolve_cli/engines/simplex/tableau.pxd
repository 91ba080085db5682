cimport cython

from lpsolve_cli.engines.simplex.rows cimport PartitionedRows
from lpsolve_cli.linalg.lu.factors cimport BasisFactors
from lpsolve_cli.linalg.lu.storage cimport Packed, Pool
from lpsolve_cli.core.views cimport ConstDoubles, ConstInts


cdef enum:
    NONE = -1

# Which way a variable may move. The first three serve as signs.
cdef enum:
    FALLS = -1
    STAYS = 0
    RISES = 1
    EITHER = 2

# How a run of pivots ended.
cpdef enum:
    FINISHED
    PAUSED
    UNBLOCKED  # nothing stopped a step, which gives a ray

# All that the dual method reads of a basic variable, in half a cache line.
cdef struct Basic:
    double value, lower, upper, weight


@cython.final
cdef class Tableau:
    cdef readonly object form, limits
    cdef readonly object costs, lowers, uppers, values, reduced_costs, edge_weights, positions
    cdef readonly BasisFactors factors
    cdef readonly int size, variables
    cdef readonly long long pivots
    cdef public double singular, miss_factor

    cdef ConstDoubles true_cost, true_lower, true_upper
    cdef Pool pool
    cdef PartitionedRows rows
    cdef double* cost
    cdef double* lower
    cdef double* upper
    cdef double* x
    cdef double* z
    cdef double* edge_weight
    cdef int* position
    cdef int* basis
    cdef signed char* move
    cdef Basic* basics
    cdef Packed* column
    cdef Packed* inverse_row
    cdef Packed* row
    cdef double* dense
    cdef int* shortlist
    cdef double threshold, own_work, pass_work
    cdef unsigned int random_state

    cpdef int set_basis(self, ConstInts candidates, double least_pivot) except -1
    cdef int refactor(self) except -1 nogil
    cpdef void load(self) noexcept nogil
    cpdef void store(self) noexcept nogil
    cdef inline void _load_basic(self, int position) noexcept nogil
    cdef void place(self, int variable, double value) noexcept nogil

    cpdef void restore(self) noexcept nogil
    cdef void restore_bounds(self) noexcept nogil
    cdef void compute_values(self) noexcept nogil
    cdef void compute_prices(self) noexcept nogil
    cpdef (double, double) infeasibilities(self) noexcept nogil

    cdef void load_column(self, int variable) noexcept nogil
    cdef void load_inverse_row(self, int position) noexcept nogil
    cdef void load_row(self) noexcept nogil
    cdef void advance(self, int variable, double step) noexcept nogil
    cdef void reprice(self, double step) noexcept nogil
    cpdef bint exchange(self, int position, int entering, double pivot, double rest) except -1 nogil
    cdef void distrust(self) noexcept nogil

    cdef void count(self, int pivots, double work) noexcept nogil
    cpdef double work(self) noexcept nogil
    cdef double random(self) noexcept nogil


cdef inline double nearer_bound(double x, double lower, double upper) noexcept nogil:
    """Zero for a free variable."""
    cdef double nearer = lower if x - lower <= upper - x else upper
    return nearer if nearer - nearer == 0 else 0.0


cdef inline double wrong_price(double z, signed char move) noexcept nogil:
    """How fast the objective falls as a variable makes the move that it may."""
    return max(z, -z) if move == EITHER else -move * z
