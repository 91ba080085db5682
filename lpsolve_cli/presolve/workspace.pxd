from libc.math cimport INFINITY, fabs

from lpsolve_cli.presolve.lines cimport Entry, Interval, Line, denoised
from lpsolve_cli.presolve.stack cimport Arena, PostsolveStack

# A residual activity: how far a row's least activity lies below its upper bound, or its greatest
# above its lower bound, leaving out the `open` terms that have no limit.
# It may be stale, but only by being too large.
cdef struct Residual:
    double size
    int open

cdef struct Residuals:
    Residual to_lower
    Residual to_upper

ctypedef Residuals* ResidualsRef

cdef struct Queue:
    int first
    int last
    bint has_put_off  # whether a line has changed without being due

ctypedef Queue* QueueRef

cdef class Workspace:
    cdef Line* rows
    cdef Line* columns
    cdef Residuals* residuals
    cdef readonly int row_count, column_count, live_rows, live_columns
    cdef readonly Py_ssize_t nonzeros
    cdef double offset
    cdef readonly PostsolveStack stack
    cdef readonly object ray
    cdef Arena arena
    cdef Queue row_queue, column_queue
    cdef int hints[256]
    cdef object limits, model, rounded
    cdef readonly long long effort, budget
    cdef long long next_check
    cdef dict removed
    cdef str rule
    cdef int credited_rows, credited_columns

    cdef bint is_literal(self, double margin, double magnitude)
    cdef Line* _new_lines(self, const double[::1] lower, const double[::1] upper)
    cdef void _load(self, const int[::1] start, const int[::1] index, const double[::1] value)
    cdef bint spend(self, Py_ssize_t effort) except -1
    cdef void begin(self, str rule)
    cdef Line* next_row(self) noexcept
    cdef Line* next_column(self) noexcept
    cdef void touch_row(self, Line* row) noexcept
    cdef void touch_column(self, Line* column) noexcept
    cdef void forget_residuals(self, Line* row) noexcept
    cdef void remove_row(self, Line* row) noexcept
    cdef void remove_column(self, Line* column) noexcept
    cdef void shift_row(self, Line* row, double amount) noexcept
    cdef void add_cost(self, Line* column, double amount) noexcept
    cdef Entry* find(self, Line* row, Line* column) noexcept
    cdef void add_entry(self, Line* row, Line* column, double amount)
    cdef void _append(self, Line* line, Entry entry)

cdef inline bint is_due(Line* line) noexcept:
    """Each change pays for reading 16 entries again, so long lines cannot make time quadratic."""
    return line.changes > (line.size - 1) >> 4

cdef inline Interval allowed_range(Residuals* residuals, Interval term) noexcept:
    """What a row and its other terms allow the term whose own bounds are `term`."""
    return Interval(-_reach(residuals.to_lower, -term.upper), _reach(residuals.to_upper, term.lower))

cdef inline double _reach(Residual residual, double start) noexcept:
    if residual.open != (start == -INFINITY):
        return INFINITY
    return residual.size if residual.open else denoised(start + residual.size, fabs(start))
