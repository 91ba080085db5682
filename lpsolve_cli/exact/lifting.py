# cython: language_level=3
"""Dixon's lifting: the solution of Bx = b, one digit in base p at a time.

With B = Σ Bₖpᵏ and b = Σ bₖpᵏ, digit t of x solves

    B₀xₜ = bₜ + carry − Σₖ₌₁ Bₖxₜ₋ₖ  (mod p),

and what is then left of that equation, divided by p, is the next carry. So however long the
entries of B are, a step needs only machine words. Digits lie between −p/2 and p/2.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import cython
import numpy as np
from cython.cimports.lpsolve_cli.core.views import ConstInts, ConstLongs, Longs
from cython.cimports.lpsolve_cli.exact.residues import Modulus, is_crowded, product, quotient

from lpsolve_cli.exact.watch import Watch


class Layer(NamedTuple):
    """The nonzero entries of one Bₖ."""

    rows: Any
    columns: Any
    digits: Any


def split_digit(numbers: Any, prime: int) -> tuple[Any, Any]:
    """The lowest digit of each of an array of long integers, and what stands above it."""
    rest = (numbers + prime // 2) // prime
    return (numbers - rest * prime).astype(np.int64), rest


def layers_of(rows: Any, columns: Any, values: Any, prime: int) -> list[Layer]:
    layers: list[Layer] = []
    while len(values) or not layers:
        digits, values = split_digit(values, prime)
        present, longer = digits != 0, values != 0
        layers.append(Layer(rows[present], columns[present], digits[present]))
        rows, columns, values = rows[longer], columns[longer], values[longer]
    return layers


class Lifting:
    """`digits[t]` is xₜ. `solve(rhs, x)` solves with B₀ modulo the prime."""

    def __init__(
        self, layers: list[Layer], solve: Callable[[Any, Any], None], rhs: Any, prime: int
    ) -> None:
        self._layers, self._solve, self._rhs, self._prime = layers, solve, rhs, prime
        # What is left of each equation, as the coefficients of 1, p and p².
        self._left = np.zeros((3, len(rhs)), np.int64)
        self.digits = np.empty((0, len(rhs)), np.int64)

    def extend(self, length: int, watch: Watch, step_work: float) -> None:
        known, size = self.digits.shape
        watch.require_memory(8 * size * (known + length), "the exact solution")
        self.digits = np.concatenate([self.digits, np.empty((length - known, size), np.int64)])
        for t in range(known, length):
            watch.check(step_work)
            self._step(t)

    def _step(self, t: int) -> None:
        left, layers, prime = self._left, self._layers, self._prime
        if self._rhs is not None:
            digit, rest = split_digit(self._rhs, prime)
            left[0] += digit
            self._rhs = rest if rest.any() else None
        for k in range(1, min(len(layers), t + 1)):
            _subtract(left, *layers[k], self.digits[t - k], prime)
        self._solve(left[0].copy(), self.digits[t])
        _subtract(left, *layers[0], self.digits[t], prime)
        _carry(left, prime)


def _subtract(
    left: Any,
    rows: ConstInts,
    columns: ConstInts,
    digits: ConstLongs,
    x: Longs,
    prime: cython.longlong,
) -> None:
    p = Modulus(prime, 1.0 / prime)
    sums: cython.longlong[:, ::1] = left
    for e in range(rows.shape[0]):
        i, a, b = rows[e], digits[e], x[columns[e]]
        sums[0, i] -= product(a, b, p)
        sums[1, i] -= quotient(a, b, p)
        for power in range(2):
            if is_crowded(sums[power, i]):
                sums[power + 1, i] += sums[power, i] // prime
                sums[power, i] %= prime


def _carry(left: Any, prime: cython.longlong) -> None:
    """Divide by p, which leaves no remainder."""
    sums: cython.longlong[:, ::1] = left
    for i in range(sums.shape[1]):
        sums[0, i] = sums[1, i] + sums[0, i] // prime
        sums[1, i], sums[2, i] = sums[2, i], 0
