# Contiguous array views for compiled modules. A Model's arrays are read-only: take them as Const.
ctypedef double[::1] Doubles
ctypedef const double[::1] ConstDoubles
ctypedef int[::1] Ints
ctypedef const int[::1] ConstInts
ctypedef long long[::1] Longs
ctypedef const long long[::1] ConstLongs
ctypedef unsigned char[::1] Bytes
ctypedef const unsigned char[::1] ConstBytes
