cimport cython

from lpsolve_cli.linalg.lu.long_lines cimport LongLines
from lpsolve_cli.linalg.lu.storage cimport PackedLines, Pool
from lpsolve_cli.core.views cimport ConstDoubles, ConstInts


@cython.final
cdef class Buckets:
    cdef Pool pool
    cdef int* following
    cdef int* preceding
    cdef int heads, places

    cdef void reset(self) noexcept nogil
    cdef inline int first(self, int count) noexcept nogil
    cdef inline void remove(self, int item) noexcept nogil
    cdef inline void file(self, int item, int count) noexcept nogil


@cython.final
cdef class Elimination:
    cdef ConstInts start, index
    cdef ConstDoubles value
    cdef object limits
    cdef int size, width, rank
    cdef double threshold, least_pivot, work, next_check
    cdef Py_ssize_t active_entries
    cdef int active_columns

    cdef Pool pool, dense_pool
    cdef PackedLines lower, rows, columns
    cdef LongLines long_rows, long_columns
    cdef Buckets row_buckets, column_buckets
    cdef double* diagonal
    cdef double* peak
    cdef double* multiplier
    cdef int* order
    cdef int* candidates
    cdef int* pivot_row
    cdef int* pivot_column
    cdef int* column_count
    cdef int* row_count
    cdef int* stack
    cdef int* seen

    cdef int run(self, const int* candidates, int width, double threshold, double least_pivot) except -1 nogil
    cdef int _load_rows(self) except -1 nogil
    cdef void _take_column_singletons(self) noexcept nogil
    cdef int _take_row_singletons(self) except -1 nogil
    cdef int _load_nucleus(self) except -1 nogil
    cdef (int, int) _choose_pivot(self) noexcept nogil
    cdef int _eliminate(self, int row, int column) except -1 nogil
    cdef double _update_column(self, int column, int row) except? -1 nogil
    cdef double _update_long_column(self, int column, int row) except? -1 nogil
    cdef inline int _take_from_row(self, int row, int column) except -1 nogil
    cdef inline double _entry(self, int row, int column) noexcept nogil
    cdef void _renew_peak(self, int column) noexcept nogil
    cdef int _file_column(self, int column) except -1 nogil
    cdef int _finish_dense(self) except -1 nogil
    cdef inline void _record(self, int row, int column, double pivot) noexcept nogil
    cdef int _spend(self, double work) except -1 nogil
    cdef int _check_limits(self, double memory) except -1 with gil
    cdef void _number_by_row(self) noexcept nogil


cdef Py_ssize_t _reduce_dense(double* factor, Py_ssize_t height, Py_ssize_t done) noexcept nogil
