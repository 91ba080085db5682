"""Fractions as text and back, at any length.

Python refuses to convert an integer of more than a few thousand digits, lest untrusted text cost
quadratic time. These functions convert through GMP, and take a limit of their own.
"""

import math
import re
from decimal import MAX_EMAX, MIN_EMIN, ROUND_DOWN, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from gmpy2 import mpz

from lpsolve_cli.rational.integers import to_fraction

OBJECTIVE_DIGITS = 30  # about twice what a double holds, and they fit on a line
DIGITS_PER_BIT = math.log10(2)
MOST_EXPONENT = 1000  # where a fraction is expected, or a short file could stand for gigabytes

_DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[EeDd]([-+]?)([0-9]+))?")
_FRACTION = re.compile(r"([-+]?)([0-9]+)/([0-9]+)")


def parse_decimal(text: str, most_digits: int) -> Fraction:
    """Raises ValueError unless `text` is a decimal of at most so many digits, written out."""
    if not (match := _DECIMAL.fullmatch(text)):
        raise ValueError(f"{_quote(text)} is not a number")
    sign, whole, decimals, direction, exponent = match.groups("")
    decimals = decimals.rstrip("0")
    digits, exponent = (whole + decimals).lstrip("0"), exponent.lstrip("0") or "0"
    if not digits:
        return Fraction(0)
    if len(exponent) <= len(str(most_digits)):
        power = int(direction + exponent) - len(decimals)
        if max(len(digits) + max(power, 0), -power) <= most_digits:
            numerator = -mpz(digits) if sign == "-" else mpz(digits)
            return to_fraction(numerator * 10 ** max(power, 0), 10 ** max(-power, 0))
    raise ValueError(f"{_quote(text)} takes more than {most_digits:,} digits")


def parse_fraction(text: str, most_digits: int) -> Fraction:
    """A fraction such as -406659/875, or a decimal. Raises ValueError as `parse_decimal` does."""
    if not (match := _FRACTION.fullmatch(text)):
        return parse_decimal(text, min(most_digits, len(text) + MOST_EXPONENT))
    sign, above, below = match.groups()
    if max(len(above), len(below)) > most_digits:
        raise ValueError(f"{_quote(text)} takes more than {most_digits:,} digits")
    if not below.strip("0"):
        raise ValueError(f"{_quote(text)} divides by zero")
    return to_fraction(-mpz(above) if sign == "-" else mpz(above), mpz(below))


def fraction_text(value: Fraction) -> str:
    """As `str` gives it, such as -406659/875 or 3."""
    numerator = str(mpz(value.numerator))
    return numerator if value.denominator == 1 else f"{numerator}/{mpz(value.denominator)}"


def short_fraction_text(value: Fraction, most_characters: int) -> str | None:
    """None if it would be longer, which is found without writing a huge one out."""
    bits = value.numerator.bit_length() + value.denominator.bit_length()
    if bits * DIGITS_PER_BIT > most_characters + 1:
        return None
    text = fraction_text(value)
    return text if len(text) <= most_characters else None


def digit_count(number: int) -> int:
    return len(str(mpz(abs(number))))


def decimal_text(value: Fraction, digits: int, downwards: bool = False) -> str:
    """Rounded to so many significant digits, whatever its size. Shorter only if that is exact."""
    rounding = ROUND_DOWN if downwards else ROUND_HALF_EVEN
    context = Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    above, below = (Decimal(fraction_text(Fraction(term))) for term in value.as_integer_ratio())
    return f"{context.divide(above, below):g}"


def nearest_double(numerator: int, denominator: int) -> float:
    """Infinite if it is too large for one."""
    try:
        return numerator / denominator + 0.0
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf


def _quote(text: str) -> str:
    return repr(text if len(text) <= 30 else f"{text[:20]}...{text[-7:]}")


def objective_text(objective: Fraction) -> str:
    return decimal_text(objective, OBJECTIVE_DIGITS)
