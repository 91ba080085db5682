cimport cython

from lpsolve_cli.linalg.lu.storage cimport Packed, Pool
from lpsolve_cli.core.views cimport ConstInts


@cython.final
cdef class PartitionedRows:
    cdef ConstInts column_start, column_index
    cdef Pool pool
    cdef int variables
    cdef int* start
    cdef int* split
    cdef int* index
    cdef double* value
    cdef int* place
    cdef int* entry
    cdef unsigned char* is_active
    cdef double* sums

    cdef void activate(self, int variable, bint active) noexcept nogil
    cdef double combine(self, Packed* weights, Packed* out) noexcept nogil
