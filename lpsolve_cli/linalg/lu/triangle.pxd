cimport cython

from lpsolve_cli.linalg.lu.storage cimport Packed, Pool

ctypedef unsigned long long Word


@cython.final
cdef class Substitution:
    cdef Pool pool
    cdef double* x
    cdef Word* pending
    cdef unsigned char* busy
    cdef int slots, first_update, dense_count
    cdef bint is_dense
    cdef double work, update_work

    cdef void forward(self, Packed* lines, double* inverse, Packed* out) noexcept nogil
    cdef void abandon(self, Packed* halfway) noexcept nogil
    cdef void backward(
        self, Packed* lines, int plain, double* inverse, int* label, Packed* out
    ) noexcept nogil


cdef inline void mark(Word* pending, unsigned char* busy, int slot) noexcept nogil:
    pending[slot >> 6] |= (<Word>1) << (slot & 63)
    busy[slot >> 9] = 1


cdef inline void add(Substitution solver, int slot, double value) noexcept nogil:
    """Add to the right-hand side of the next solve."""
    solver.x[slot] += value
    mark(solver.pending, solver.busy, slot)
