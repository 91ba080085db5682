from lpsolve_cli.presolve.lines cimport Line

cdef struct Limit:
    double stated
    double implied
    Line* source

# Both ends are upper limits: of the quantity negated, and of the quantity itself.
cdef struct Range:
    Limit negated
    Limit plain

ctypedef Range* RangeRef
