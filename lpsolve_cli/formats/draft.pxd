cimport cython

from lpsolve_cli.formats.text cimport Text
from lpsolve_cli.formats.names cimport NameTable
from lpsolve_cli.core.views cimport Bytes, Doubles, Ints, Longs

@cython.final
cdef class Draft:
    cdef readonly long long line
    cdef readonly dict notices
    cdef readonly NameTable rows, columns
    cdef readonly Bytes kinds, integer
    cdef readonly Doubles rhs, ranges, lower, upper
    cdef readonly Longs row_lines, column_lines
    cdef readonly Py_ssize_t entries
    cdef Ints entry_row, entry_column, latest_column
    cdef Doubles entry_value
    cdef bytearray constant_rows, constant_values, long_places, long_text

    cdef int notice(self, str kind, object subject) except -1
    cdef int add_row(self, Text name, unsigned char kind) except -1
    cdef int add_column(self, Text name) except -1
    cdef int open_column(self, Text name, bint integer) except -1
    cdef int add_entry(self, int row, int column, double value, Text digits) except -1
    cdef int add_to_column(self, int row, int column, double value, Text digits) except -1
    cdef int add_constant(self, int row, double value, Text digits) except -1
    cdef int set_rhs(self, int row, double value, Text digits) except -1
    cdef int set_range(self, int row, double value, Text digits) except -1
    cdef int set_bounds(self, int column, double lower, double upper, Text digits) except -1
    cdef int set_integer(self, int column, unsigned char kind) except -1
    cdef int keep(self, int field, int row, int column, double value, Text digits) except -1
