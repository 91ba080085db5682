from lpsolve_cli.linalg.team cimport Span

# The operands of one loop.
ctypedef struct Pairs:
    Py_ssize_t count
    int parts
    const double* x
    const double* s
    const double* dx
    const double* ds
    double* results
    double primal_step
    double dual_step
    double target
    double most
    double* change
    const double* weights

cdef double steepest_fall(const double* x, const double* dx, Span own) noexcept nogil
cdef object steps_from(double primal_fall, double dual_fall, object point, object direction)
