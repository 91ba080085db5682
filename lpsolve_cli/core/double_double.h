/* Numbers as unevaluated sums of two doubles, good to about 31 digits (Dekker, 1971). */
#ifndef LPSOLVE_DOUBLE_DOUBLE_H
#define LPSOLVE_DOUBLE_DOUBLE_H

#include <math.h>

typedef struct { double high, low; } Wide;

static inline Wide widen(double a) { Wide w = {a, 0.0}; return w; }

static inline Wide normalised(double high, double low) {
    double sum = high + low;
    Wide w = {sum, low - (sum - high)};
    return w;
}

static inline Wide plus(Wide a, Wide b) {
    double sum = a.high + b.high, from_b = sum - a.high;
    double lost = (a.high - (sum - from_b)) + (b.high - from_b);
    return normalised(sum, lost + a.low + b.low);
}

static inline Wide minus(Wide a, Wide b) { Wide w = {-b.high, -b.low}; return plus(a, w); }

static inline Wide times(Wide a, Wide b) {
    double product = a.high * b.high;
    Wide w = {product, fma(a.high, b.high, -product) + (a.high * b.low + a.low * b.high)};
    return w;
}

static inline Wide reciprocal(Wide a) {
    double guess = 1.0 / a.high;
    return normalised(guess, guess * minus(widen(1.0), times(a, widen(guess))).high);
}

#endif
