cdef extern from "machine.h" nogil:
    bint has_avx2()
    bint has_avx512()
    int take_next(int* counter)
    bint is_raised(int* flag)
    void raise_flag(int* flag)
    void yield_core()
