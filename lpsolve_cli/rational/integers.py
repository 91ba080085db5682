"""Fractions from GMP's long integers, which mix freely with Python's."""

from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

from gmpy2 import gcd

SHORT = 200  # bits; up to here Python's integers are the quicker, since they need no converting


class _LowestTerms(NamedTuple):
    """Fraction takes a Rational at its word, and so does not look for a common factor again."""

    numerator: int
    denominator: int


Rational.register(_LowestTerms)


def to_fraction(numerator: Any, positive_denominator: Any) -> Fraction:
    if positive_denominator.bit_length() < SHORT:
        return Fraction(int(numerator), int(positive_denominator))
    common = gcd(numerator, positive_denominator)
    terms: Any = _LowestTerms(int(numerator // common), int(positive_denominator // common))
    return Fraction(terms)
