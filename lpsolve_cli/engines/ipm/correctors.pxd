cdef enum:
    CHOICES = 8  # both sides' falls then fill a part's results

# One side of the pairs: its values, its direction, and the correction to that.
ctypedef struct Side:
    const double* point
    double* direction
    const double* correction
    double step
    double multiple
