"""Exact solutions of sparse linear systems: factor modulo a prime, lift, reconstruct, and test."""

import math
from collections.abc import Callable
from typing import Any

from lpsolve_cli.core.limits import LimitReached
from lpsolve_cli.core.result import Status
from lpsolve_cli.exact.lifting import Layer, Lifting, layers_of
from lpsolve_cli.exact.modular import PRIMES, WORK_PER_ENTRY, ModularFactors
from lpsolve_cli.exact.ratios import IntegerMatrix, Ratios
from lpsolve_cli.exact.reconstruction import Reconstruction
from lpsolve_cli.exact.watch import Watch
from lpsolve_cli.verify.exact import MOST_DIGITS

STEP_WORK = 2e4  # rough nanoseconds of Python for each digit lifted
FIRST_DIGITS = 4
FIRST_MARGIN = 40  # bits; a quotient is so large by chance once in 10¹²
MOST_LIFTED = 2 * MOST_DIGITS / math.log10(PRIMES[-1]) + FIRST_DIGITS  # a proof can hold no more
GROWTH = 1.4  # of the digits between tries: more wastes lifting, and less wastes tries


class LinearSystem:
    """`pivots` are the rows and columns of a largest regular part. Only if that is the whole
    matrix can systems be solved.
    """

    def __init__(self, matrix: IntegerMatrix, watch: Watch) -> None:
        self._matrix, self._watch = matrix, watch
        for self._prime in PRIMES:
            self._layers = layers_of(*matrix[1:], self._prime)
            self._factors = ModularFactors(matrix.shape, *self._layers[0], self._prime, watch)
            watch.factorizations += 1
            self.pivots = self._factors.pivots()
            if len(self.pivots[0]) == min(matrix.shape):
                break
        self.is_regular = matrix.shape == (len(self.pivots[0]),) * 2

    def solve(self, rhs: Ratios) -> Ratios:
        return self._lift(self._matrix, self._layers, self._factors.solve, rhs)

    def solve_transposed(self, rhs: Ratios) -> Ratios:
        layers = [Layer(columns, rows, digits) for rows, columns, digits in self._layers]
        return self._lift(self._matrix.transposed(), layers, self._factors.solve_transposed, rhs)

    def _lift(
        self,
        matrix: IntegerMatrix,
        layers: list[Layer],
        solve: Callable[[Any, Any], None],
        rhs: Ratios,
    ) -> Ratios:
        integers, denominator = rhs.over_common_denominator()
        lifting = Lifting(layers, solve, integers, self._prime)
        length, margin = FIRST_DIGITS, FIRST_MARGIN
        found = Reconstruction(self._prime, margin, self._watch)
        while True:
            entries = self._factors.entries + sum(len(layer.rows) for layer in layers)
            lifting.extend(length, self._watch, STEP_WORK + WORK_PER_ENTRY * entries)
            if found.finish(lifting.digits):
                x = Ratios(found.numerators, found.denominators)
                product = matrix.times(x, self._watch)
                if (product.numerators == integers * product.denominators).all():
                    return x if denominator == 1 else x.over(denominator)
                margin *= 2
                found = Reconstruction(self._prime, margin, self._watch)
            if length > MOST_LIFTED:
                cause = f"a fraction takes more than {MOST_DIGITS:,} digits"
                raise LimitReached(Status.STALLED, cause)
            length = math.ceil(GROWTH * length)
