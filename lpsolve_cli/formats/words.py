# cython: language_level=3
"""What both formats ask of a file's bytes: keywords, numbers and line ends."""

import cython
from cython.cimports.cpython.conversion import PyOS_string_to_double
from cython.cimports.libc.float import DBL_MIN
from cython.cimports.libc.math import INFINITY, NAN, fabs, fma, nextafter
from cython.cimports.libc.string import memchr, memmove
from cython.cimports.lpsolve_cli.formats.text import Text

SURE_DIGITS = cython.declare(cython.int, 15)  # a normal double gives so many back
MAX_DIGITS = cython.declare(cython.int, 18)  # these fit a signed 64-bit integer
MAX_EXACT_INTEGER = cython.declare(cython.longlong, 9007199254740992)
MAX_EXACT_POWER = cython.declare(cython.int, 22)
POWERS_OF_TEN = cython.declare(cython.double[23], [float(f"1e{power}") for power in range(23)])


def without_returns(chunk: bytes) -> bytes:
    """Make each CR, CR LF and CR CR LF into LF."""
    copy = bytearray(chunk)
    first: cython.p_char = copy
    end: cython.p_char = first + len(chunk)  # where a zero follows
    at: cython.p_char = first
    to: cython.p_char = first
    while found := cython.cast(cython.p_char, memchr(at, ord("\r"), end - at)):
        memmove(to, at, found - at)
        to += found - at
        if found[1] == ord("\r") and found[2] == ord("\n"):
            found += 1
        at = found + 1 + (found[1] == ord("\n"))
        to[0] = ord("\n")
        to += 1
    memmove(to, at, end - at)
    return first[: to - first + (end - at)]


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_sign(byte: cython.uchar) -> cython.bint:
    return byte in b"+-"


@cython.cfunc
@cython.exceptval(check=False)
def spells(text: Text, keyword: cython.p_const_char) -> cython.bint:
    """Whether `text` is the upper-case `keyword`, in either case."""
    for k in range(text.size):
        letter: cython.int = text.start[k]
        if ord("a") <= letter <= ord("z"):
            letter -= ord("a") - ord("A")
        if keyword[k] == 0 or letter != keyword[k]:
            return False
    return keyword[text.size] == 0


@cython.cfunc
@cython.exceptval(-1.0, check=True)
def parse_number(text: Text, digits: cython.pointer[Text]) -> cython.double:
    """The nearest double, or NaN if `text` is no number. No digit may follow `text`.

    `digits` becomes `text` without its sign, or empty if the number is sure to be the shortest
    decimal that reads as that double.
    """
    at: cython.p_const_char = text.start
    end: cython.p_const_char = text.start + text.size
    sign = -1.0 if at[0] == ord("-") else 1.0
    at += is_sign(at[0])
    unsigned = Text(at, end - at)
    digits[0] = Text(at, 0)

    mantissa: cython.longlong = 0
    significant: cython.Py_ssize_t = 0
    point: cython.p_const_char = cython.NULL
    while True:
        if ord("0") <= at[0] <= ord("9"):
            if significant < MAX_DIGITS:
                mantissa = 10 * mantissa + (at[0] - ord("0"))
            significant += mantissa != 0
        elif at[0] == ord(".") and not point:
            point = at
        else:
            break
        at += 1
    if at - unsigned.start == (point != cython.NULL):  # no digit
        infinite = spells(unsigned, b"INF") or spells(unsigned, b"INFINITY")
        return sign * INFINITY if infinite else NAN

    power: cython.longlong = point + 1 - at if point else 0
    if at != end and at[0] in b"EeDd":
        direction = -1 if at[1] == ord("-") else 1
        at += 1 + is_sign(at[1])
        if at == end:
            return NAN
        exponent: cython.longlong = 0
        while ord("0") <= at[0] <= ord("9"):
            exponent = min(10 * exponent + (at[0] - ord("0")), MAX_EXACT_INTEGER)
            at += 1
        power += direction * exponent
    if at != end:
        return NAN

    value = scale_by_ten(mantissa, power) if significant <= MAX_DIGITS else NAN
    if value != value:
        plain: bytes = unsigned.start[: unsigned.size].replace(b"D", b"e").replace(b"d", b"e")
        value = PyOS_string_to_double(plain, cython.NULL, cython.NULL)
        if significant > MAX_DIGITS or (significant and value < DBL_MIN):
            digits[0] = unsigned
    if SURE_DIGITS < significant <= MAX_DIGITS and not is_shortest(mantissa, power, value):
        digits[0] = unsigned
    return sign * value


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def scale_by_ten(mantissa: cython.longlong, power: cython.longlong) -> cython.double:
    """mantissa × 10^power, correctly rounded, or NaN where that takes long arithmetic."""
    if not -MAX_EXACT_POWER <= power <= MAX_EXACT_POWER:
        return NAN
    high = cython.cast(cython.double, mantissa)
    scale = POWERS_OF_TEN[-power if power < 0 else power]
    if mantissa <= MAX_EXACT_INTEGER:  # both operands are exact, so there is one rounding
        return high / scale if power < 0 else high * scale
    if power > 0:
        return NAN
    # Seventeen digits are common. Divide in twice the precision, and trust the result unless it
    # is so near a tie that the correction's own error, about 1e-32 of it, could decide.
    low = cython.cast(cython.double, mantissa - cython.cast(cython.longlong, high))
    quotient = high / scale
    correction = (fma(-quotient, scale, high) + low) / scale
    error = 1e-28 * quotient
    value = quotient + (correction + error)
    return value if value == quotient + (correction - error) else NAN


@cython.cfunc
@cython.exceptval(check=False)
def is_shortest(
    mantissa: cython.longlong, power: cython.longlong, value: cython.double
) -> cython.bint:
    """Whether mantissa × 10^power is what Python prints for its double. False if in doubt.

    Programs print most long numbers that way, so that their digits need no memory.
    """
    while mantissa % 10 == 0:
        mantissa, power = mantissa // 10, power + 1
    if mantissa < POWERS_OF_TEN[SURE_DIGITS]:
        return True
    if not -MAX_EXACT_POWER <= power <= 0:
        return False
    # In units of the last digit: the decimal's excess over the double, the distance from the
    # double to a decimal with one digit fewer, and the distance to the next double.
    scale, high = POWERS_OF_TEN[-power], cython.cast(cython.double, mantissa)
    excess = fma(-value, scale, high) + (mantissa - cython.cast(cython.longlong, high))
    shorter = 5 - fabs(mantissa % 10 - excess - 5)
    spacing = (nextafter(value, INFINITY) - value) * scale
    return fabs(excess) < 0.499 and shorter > 0.501 * spacing
