# The plain data of presolve, and the arithmetic on it that every rule inlines.
from libc.math cimport fabs

cdef struct Interval:
    double lower
    double upper

cdef struct Entry:
    double value
    int index  # of the line that crosses here
    int twin  # this entry's place in that line

# A row or a column. Its entries are in no order.
cdef struct Line:
    Entry* entries
    int size
    int capacity
    Interval bounds
    double cost
    double shifted  # the largest term yet added to a row's bounds or a column's cost
    int number
    int changes  # since its last visit
    int next  # in the queue of lines to visit
    unsigned char alive
    unsigned char queued
    unsigned char tightened  # a column whose rows have yet to hear of its new bounds

ctypedef Entry* EntryRef
ctypedef Line* LineRef


cdef inline Interval times(Interval span, double factor) noexcept:
    if factor > 0:
        return Interval(span.lower * factor, span.upper * factor)
    return Interval(span.upper * factor, span.lower * factor)


cdef inline Interval over(Interval span, double divisor) noexcept:
    if divisor > 0:
        return Interval(span.lower / divisor, span.upper / divisor)
    return Interval(span.upper / divisor, span.lower / divisor)


cdef inline double clip(double value, Interval span) noexcept:
    return min(max(value, span.lower), span.upper)


cdef inline double rounding(double magnitude) noexcept:
    """The error to expect in a sum whose terms are this large."""
    return 1e-14 * magnitude


cdef inline double denoised(double total, double magnitude) noexcept:
    """A finite sum, or zero if it is all rounding error: 0.1 + 0.2 - 0.3 is 0."""
    return 0.0 if fabs(total) < rounding(magnitude) else total


cdef inline bint is_noisy(double total, double magnitude) noexcept:
    """Whether a sum has lost too many digits to serve as a coefficient."""
    return fabs(total) < 1e-6 * magnitude


cdef inline bint is_real(double margin, double magnitude) noexcept:
    """Whether a ray's margin is more than rounding in the sums."""
    return margin > 2e-13 * magnitude + 1e-13


cdef inline bint is_proof(double margin, double magnitude) noexcept:
    """Whether a ray's margin is more than rounding, in the sums or in data written to ten digits."""
    return margin > 2e-13 * magnitude + 1e-9 * min(magnitude, 1.0)


cdef inline bint is_conflict(double shortfall, double magnitude) noexcept:
    """The same for `infeasible`, whose margin must also exceed what the check takes for residue."""
    return is_proof(shortfall, magnitude) and shortfall > 1e-11 * magnitude + 1e-13
