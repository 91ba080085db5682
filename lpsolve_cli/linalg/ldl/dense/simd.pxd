cdef extern from "simd.h" nogil:
    # To Cython a Pack is a number; the C compiler applies its arithmetic to every lane.
    ctypedef double Pack
    enum:
        LANES
        TILE_VECTORS
    Pack splat(double x)
    Pack load(const double* source)
    void store(double* target, Pack v)
    double lane_of(Pack v, int k)
    double lane_sum(Pack v)
    void prefetch(const double* at)
