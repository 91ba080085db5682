# cython: language_level=3
"""Vectors of fractions that are not kept in lowest terms, and integer matrices to multiply them.

Reducing a fraction of thousands of digits costs a hundred times as much as adding it to another
with much the same denominator, which is nearly all that a solve does with them.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import cython
import numpy as np
from cython.cimports.lpsolve_cli.core.views import ConstInts
from gmpy2 import gcd

from lpsolve_cli.core.sparse import Indices, Vector
from lpsolve_cli.exact.watch import Watch

TERMS_PER_CHECK = cython.declare(cython.int, 256)
NEAR = 1e-6  # logarithms that are closer than this may be in the wrong order
KEPT_BITS = 64  # of a numerator or a denominator, for an estimate to a double's precision


class Ratios:
    """Two arrays of long integers. The denominators are positive."""

    def __init__(self, numerators: Any, denominators: Any) -> None:
        self.numerators, self.denominators = _array(numerators), _array(denominators)

    @classmethod
    def of(cls, fractions: Iterable[Fraction | None]) -> "Ratios":
        """None counts as zero."""
        above, below, pair, last = [], [], (0, 1), None
        for value in fractions:
            if value is not last:  # bounds come in long runs
                pair, last = (0, 1) if value is None else value.as_integer_ratio(), value
            above.append(pair[0])
            below.append(pair[1])
        return cls(above, below)

    @classmethod
    def zeros(cls, length: int) -> "Ratios":
        return cls(np.zeros(length, dtype=object), np.ones(length, dtype=object))

    @classmethod
    def unit(cls, length: int, place: int, sign: int) -> "Ratios":
        vector = cls.zeros(length)
        vector.numerators[place] = int(sign)
        return vector

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, places: Any) -> "Ratios":
        return Ratios(self.numerators[places], self.denominators[places])

    def __setitem__(self, places: Any, other: "Ratios") -> None:
        self.numerators[places], self.denominators[places] = other.numerators, other.denominators

    def copy(self) -> "Ratios":
        return Ratios(self.numerators.copy(), self.denominators.copy())

    def times(self, integers: Any) -> "Ratios":
        return Ratios(self.numerators * integers, self.denominators.copy())

    def over(self, positive_integers: Any) -> "Ratios":
        return Ratios(self.numerators.copy(), self.denominators * positive_integers)

    def __sub__(self, other: "Ratios") -> "Ratios":
        above: list[Any] = self.numerators.tolist()
        below: list[Any] = self.denominators.tolist()
        others_above: list[Any] = other.numerators.tolist()
        others_below: list[Any] = other.denominators.tolist()
        for k in range(len(above)):
            if others_above[k]:
                _add(above, below, k, -others_above[k], others_below[k])
        return Ratios(above, below)

    def dot(self, other: "Ratios", watch: Watch) -> "Ratios":
        """As a vector of one entry."""
        used = np.flatnonzero(self.numerators.astype(bool) & other.numerators.astype(bool))
        terms = self[used].times(other.numerators[used]).over(other.denominators[used])
        above, below = [0], [1]
        for numerator, denominator in zip(terms.numerators, terms.denominators, strict=True):
            watch.check(_term_work(denominator))
            _add(above, below, 0, numerator, denominator)
        return Ratios(above, below)

    def signs(self) -> Any:
        return (self.numerators > 0).astype(np.int8) - (self.numerators < 0)

    def frexp(self) -> tuple[Vector, Any]:
        """Doubles between ½ and 1 in size, and the powers of two that they lack, however large."""
        estimates, exponents = np.zeros(len(self)), np.zeros(len(self), dtype=np.int32)
        for k in np.flatnonzero(self.numerators).tolist():
            above, below = self.numerators[k], self.denominators[k]
            up = max(above.bit_length() - KEPT_BITS, 0)
            down = max(below.bit_length() - KEPT_BITS, 0)
            estimates[k], exponents[k] = float(above >> up) / float(below >> down), up - down
        mantissas, more = np.frexp(estimates)
        return mantissas, exponents + more

    def log2(self) -> Vector:
        """Of the sizes; −∞ for zero."""
        mantissas, exponents = self.frexp()
        with np.errstate(divide="ignore"):
            return np.log2(np.abs(mantissas)) + exponents

    def extremes(self, places: Any, largest: bool = False) -> Any:
        """Those of the places where the size is least, or largest."""
        sign = -1 if largest else 1
        sizes = sign * self[places].log2()
        ties: list[int] = []
        for k in places[sizes <= sizes.min() + NEAR].tolist():
            best = ties[0] if ties else k
            own = abs(self.numerators[k]) * self.denominators[best]
            difference = sign * (own - abs(self.numerators[best]) * self.denominators[k])
            if difference < 0:
                ties.clear()
            if difference <= 0:
                ties.append(k)
        return np.array(ties)

    def over_common_denominator(self) -> tuple[Any, Any]:
        common = math.lcm(*map(int, set(self.denominators[self.numerators != 0].tolist())))
        return self.numerators * (common // self.denominators), common


class IntegerMatrix(NamedTuple):
    """Has the long integer `values[k]` in row `rows[k]` of column `columns[k]`."""

    shape: tuple[int, int]
    rows: Indices
    columns: Indices
    values: Any

    def transposed(self) -> "IntegerMatrix":
        return IntegerMatrix((self.shape[1], self.shape[0]), self.columns, self.rows, self.values)

    def part(self, rows: Any, columns: Any) -> "IntegerMatrix":
        """The rows and columns at these positions."""
        new_row, new_column = (np.full(length, -1, dtype=np.int32) for length in self.shape)
        new_row[rows], new_column[columns] = np.arange(len(rows)), np.arange(len(columns))
        i, j = new_row[self.rows], new_column[self.columns]
        kept = (i >= 0) & (j >= 0)
        return IntegerMatrix((len(rows), len(columns)), i[kept], j[kept], self.values[kept])

    def times(self, x: Ratios, watch: Watch) -> Ratios:
        used = x.numerators.astype(bool)[self.columns]
        rows: ConstInts = self.rows[used]
        columns: ConstInts = self.columns[used]
        values: list[Any] = self.values[used].tolist()
        numerators: list[Any] = x.numerators.tolist()
        denominators: list[Any] = x.denominators.tolist()
        above, below = [0] * self.shape[0], [1] * self.shape[0]
        for e in range(rows.shape[0]):
            j = columns[e]
            if e % TERMS_PER_CHECK == 0:
                watch.check(TERMS_PER_CHECK * _term_work(denominators[j]))
            _add(above, below, rows[e], values[e] * numerators[j], denominators[j])
        return Ratios(above, below)


def _term_work(denominator: Any) -> float:
    """The rough nanoseconds that it takes to add a fraction to a sum."""
    return 300.0 + denominator.bit_length()


def whole_rows(
    shape: tuple[int, int], rows: list[int], columns: list[int], ratios: list[tuple[int, int]]
) -> tuple[IntegerMatrix, list[int]]:
    """The matrix with each row multiplied by its least common denominator, and those."""
    multiples = [1] * shape[0]
    for e in range(len(rows)):
        if multiples[rows[e]] % ratios[e][1]:
            multiples[rows[e]] = math.lcm(multiples[rows[e]], ratios[e][1])
    values = [ratios[e][0] * (multiples[rows[e]] // ratios[e][1]) for e in range(len(rows))]
    i, j = np.array([rows, columns], dtype=np.int32)
    return IntegerMatrix(shape, i, j, _array(values)), multiples


def _array(integers: Any) -> Any:
    is_array = isinstance(integers, np.ndarray)
    return integers if is_array else np.fromiter(integers, dtype=object, count=len(integers))


@cython.cfunc
def _add(above: list[Any], below: list[Any], k: cython.Py_ssize_t, c: Any, d: Any) -> cython.void:
    """Add c/d to entry k, over the least common denominator."""
    a, b = above[k], below[k]
    if not a:
        above[k], below[k] = c, d
    elif b is d or b == d:
        above[k] = a + c
    elif b == 1:
        above[k], below[k] = a * d + c, d
    elif d == 1:
        above[k] = a + c * b
    else:
        common = gcd(b, d)
        own, other = b // common, d // common
        above[k], below[k] = a * other + c * own, b * other
