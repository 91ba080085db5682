cimport cython

from lpsolve_cli.formats.text cimport Text
from lpsolve_cli.core.views cimport Bytes, Longs

cdef enum:
    NEIGHBOURS = 16  # the slots in a pair of cache lines, enough for the ten digits
    PROBE_STEP = 17  # past the neighbours, and odd, to reach every slot

cdef struct Key:
    long long tag
    long long stem

cdef object grown(object view)

@cython.final
cdef class NameTable:
    cdef readonly int count
    cdef readonly bint has_dollar
    cdef public bint deferred
    cdef int last_found
    cdef Bytes letters
    cdef Longs starts, stems
    cdef Longs slots
    cdef unsigned long long secret

    cdef int find(self, Text name) noexcept
    cdef int add(self, Text name) except -1
    cdef bint is_named(self, int number, Text name) noexcept
    cdef void enter(self, Text name, int number) noexcept
    cdef Key key(self, Text name) noexcept
    cdef void occupy(self, long long entry) noexcept
