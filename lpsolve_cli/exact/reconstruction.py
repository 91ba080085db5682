# cython: language_level=3
"""Fractions from their digits in base p.

A fraction n/d is known from its residue modulo M once M is well above |n|·d. Euclid's algorithm
on the two then passes through it, just before a quotient of about M/(|n|·d). That large quotient
is the sign to stop (Monagan, 2004), so no bound on the fraction is needed beforehand.
"""

from typing import Any

import cython
from gmpy2 import mpz

from lpsolve_cli.exact.watch import Watch

ENTRY_WORK, DIGIT_WORK, BIT_WORK = 2000.0, 300.0, 0.2  # rough nanoseconds
LEADING = 62  # bits of the remainders on which Lehmer's steps work


class Reconstruction:
    """The entries of a vector, in order, each found as soon as there are digits enough for it.

    Entries share most of their denominators. So each is multiplied by the last denominator first,
    which nearly always leaves an integer, with no more digits than the last numerator had.
    A quotient of more than `margin` bits counts as large.
    """

    def __init__(self, prime: int, margin: int, watch: Watch) -> None:
        self.numerators: list[Any] = []
        self.denominators: list[Any] = []
        self._powers = _Powers(prime)
        self._margin, self._watch = margin, watch
        self._denominator, self._usual_length = mpz(1), self._digits_for(0)

    def finish(self, digits: Any) -> bool:
        """Go on from the entry that failed last time. Returns whether all are now known."""
        nonzero = digits.any(axis=0).tolist()
        for j in range(len(self.numerators), len(nonzero)):
            fraction = self._entry(digits[:, j]) if nonzero[j] else (0, 1)
            if fraction is None:
                return False
            self.numerators.append(fraction[0])
            self.denominators.append(fraction[1])
        return True

    def _entry(self, digits: Any) -> tuple[Any, Any] | None:
        powers, known = self._powers, self._denominator
        length = min(self._usual_length, len(digits))
        self._watch.check(ENTRY_WORK + DIGIT_WORK * length)
        modulus = powers[length]
        numerator = _balanced(_number(digits, 0, length, powers) * known, modulus)
        if numerator and numerator.bit_length() + self._margin < modulus.bit_length():
            return numerator, known

        number, modulus = _number(digits, 0, len(digits), powers), powers[len(digits)]
        fraction = self._fraction(_balanced(number * known, modulus), modulus)
        if fraction is None and known != 1:  # it may belong to another block of the matrix
            known, fraction = 1, self._fraction(number, modulus)
        if fraction is None:
            return None
        numerator, self._denominator = fraction[0], known * fraction[1]
        longest = max(numerator.bit_length(), self._denominator.bit_length())
        self._usual_length = self._digits_for(longest)
        return numerator, self._denominator

    def _digits_for(self, bits: int) -> int:
        """With one to spare, for a numerator somewhat longer than the last."""
        return (bits + self._margin) // self._powers[1].bit_length() + 2

    def _fraction(self, residue: Any, modulus: Any) -> tuple[Any, Any] | None:
        """Each remainder r has a cofactor t with r = t · residue, so r/t is a candidate."""
        r, following_r = modulus, abs(residue)
        t, following_t = 0, 1 if residue > 0 else -1
        while following_r:
            length = r.bit_length()
            if length - following_r.bit_length() > self._margin:
                return following_r if following_t > 0 else -following_r, abs(following_t)
            self._watch.check(ENTRY_WORK + BIT_WORK * length)
            shift = max(length - LEADING, 0)
            a, b, c, d = _lehmer_steps(r >> shift, following_r >> shift)
            if b == 0:
                a, b, c, d = 0, 1, 1, -(r // following_r)
            r, following_r = a * r + b * following_r, c * r + d * following_r
            t, following_t = a * t + b * following_t, c * t + d * following_t
        return None


class _Powers(dict[int, Any]):
    def __init__(self, prime: int) -> None:
        self[1] = mpz(prime)

    def __missing__(self, exponent: int) -> Any:
        power = self[exponent] = self[1] ** exponent
        return power


@cython.cfunc
def _number(digits: cython.longlong[:], first: cython.int, end: cython.int, powers: Any) -> Any:
    """By halves, so that the long multiplications are few."""
    if end - first == 1:
        return digits[first]
    middle: cython.int = (first + end) // 2
    low, high = _number(digits, first, middle, powers), _number(digits, middle, end, powers)
    return low + high * powers[middle - first]


def _balanced(number: Any, modulus: Any) -> Any:
    residue = number % modulus
    return residue - modulus if residue > modulus >> 1 else residue


@cython.cfunc
def _lehmer_steps(u: cython.longlong, v: cython.longlong) -> tuple:  # type: ignore[type-arg]
    """The matrix of as many steps of Euclid's algorithm as these leading bits decide."""
    a: cython.longlong = 1
    b: cython.longlong = 0
    c: cython.longlong = 0
    d: cython.longlong = 1
    while v + c > 0 and v + d > 0:
        times = (u + a) // (v + c)
        if times != (u + b) // (v + d):
            break
        a, b, c, d = c, d, a - times * c, b - times * d
        u, v = v, u - times * v
    return a, b, c, d
