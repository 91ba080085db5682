cimport cython

from lpsolve_cli.linalg.lu.elimination cimport Elimination
from lpsolve_cli.linalg.lu.storage cimport Packed, PackedLines, Pool
from lpsolve_cli.linalg.lu.triangle cimport Substitution
from lpsolve_cli.core.views cimport ConstDoubles, ConstInts, Ints


@cython.final
cdef class BasisFactors:
    cdef ConstInts start, index
    cdef ConstDoubles value
    cdef object matrix, limits
    cdef Elimination elimination
    cdef Substitution solver
    cdef int size, first_logical, most_updates
    cdef readonly int updates, factorizations
    cdef readonly double factor_work
    cdef readonly Ints basis

    cdef Pool pool
    cdef PackedLines lower_columns, lower_rows, upper_columns, upper_rows
    cdef double* inverse
    cdef int* slot_of_row
    cdef int* slot_of_position
    cdef int* row_of_slot
    cdef int* position_of_slot
    cdef int plain_lower, plain_upper
    cdef double added_entries

    cdef Packed* spike
    cdef Packed* eta
    cdef Packed* halfway
    cdef Packed* scratch
    cdef int spike_column, eta_position

    cdef int refactor(self, double threshold, double least_pivot) except -1 nogil
    cdef int renumber(self, matrix, const int* numbers) except -1
    cdef int _adopt(self, Elimination elimination) except -1 nogil
    cdef int _copy(self, PackedLines source, PackedLines along, PackedLines across) except -1 nogil

    cdef void add_column(self, int column, double weight) noexcept nogil
    cdef void solve_added(self, Packed* out) noexcept nogil
    cdef void solve(self, Packed* rhs, Packed* out) noexcept nogil
    cdef void solve_column(self, int column, Packed* out) noexcept nogil
    cdef void solve_row(self, int position, Packed* out) noexcept nogil
    cdef void solve_dense(self, double* vector, bint transposed) noexcept nogil
    cdef void _finish_column(self, Packed* halfway, Packed* out) noexcept nogil
    cdef void _finish_row(self, Packed* halfway, Packed* out) noexcept nogil

    cpdef double replace(self, int position, int column, double pivot) except -1 nogil
    cpdef bint is_stale(self, double other_work) noexcept nogil
