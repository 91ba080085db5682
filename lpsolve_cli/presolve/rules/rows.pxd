from lpsolve_cli.presolve.lines cimport Entry, Interval, Line
from lpsolve_cli.presolve.workspace cimport Workspace

# One end of a row's activity.
cdef struct Extreme:
    double total  # of the finite terms
    double magnitude
    int open  # terms without limit

cdef struct Activity:
    Extreme least
    Extreme most

cdef Activity measure(Workspace work, Line* row) noexcept
cdef void tighten(Workspace work, Line* row, Line* column, Interval implied)
