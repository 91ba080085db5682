cimport cython

from lpsolve_cli.formats.draft cimport Draft
from lpsolve_cli.formats.lp.tokens cimport Token
from lpsolve_cli.formats.text cimport Text

@cython.final
cdef class BoundReader:
    cdef Draft draft
    cdef readonly long long line
    cdef int state, signs, column, latest_upper, left, right
    cdef double value
    cdef Text digits
    cdef bytes held_digits

    cdef bint is_whole(self) noexcept
    cdef bint ends_before(self, Token* token) noexcept
    cdef bint awaits_column(self) noexcept
    cdef int start(self) except -1
    cdef int take_column(self, int column) except -1
    cdef str take(self, Token* token)
    cdef int set_bound(self, bint lower, bint upper) except -1
    cdef int set_free(self, Text word) except -1
    cdef int hold(self) except -1
