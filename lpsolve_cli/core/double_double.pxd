cdef extern from "double_double.h" nogil:
    ctypedef struct Wide:
        double high
        double low
    Wide widen(double a)
    Wide plus(Wide a, Wide b)
    Wide minus(Wide a, Wide b)
    Wide times(Wide a, Wide b)
    Wide reciprocal(Wide a)
