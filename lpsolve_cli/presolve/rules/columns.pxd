from lpsolve_cli.presolve.lines cimport Line
from lpsolve_cli.presolve.workspace cimport Workspace

cdef void fix_column(Workspace work, Line* column, double value)
cdef void push_column(Workspace work, Line* column, double direction)
