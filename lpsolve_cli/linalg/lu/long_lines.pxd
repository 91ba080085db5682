cimport cython

from lpsolve_cli.linalg.lu.storage cimport Packed, PackedLines, Pool


@cython.final
cdef class LongLines:
    cdef PackedLines lines
    cdef Pool pool, tables
    cdef int count, items, shortest
    cdef int** places
    cdef int* indexed

    cdef void clear(self) noexcept nogil
    cdef int find(self, int line, int item) except -2 nogil
    cdef void remove(self, int line, int place) noexcept nogil
