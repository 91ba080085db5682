ctypedef struct Operands:
    Py_ssize_t length
    int parts
    const double* a
    const double* b
    double a_weight
    double b_weight
    double* out

cdef double inner(const double* a, const double* b, Py_ssize_t begin, Py_ssize_t end) noexcept nogil
cdef double extreme(const double* a, Py_ssize_t begin, Py_ssize_t end) noexcept nogil
cdef const double* readable(const double[::1] vector) noexcept
cdef double* writable(double[::1] vector) noexcept
