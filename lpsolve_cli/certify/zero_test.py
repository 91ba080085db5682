# cython: language_level=3
"""Whether what refinement cannot tell from zero is exactly zero.

A degenerate basis has many true zeros, and a long chain can leave 1e-60 where one is expected. The
basis is therefore solved modulo a prime too. A fraction that is not zero has a zero residue only
if the prime divides its numerator, which happens once in 10¹⁴.
"""

import cython
import numpy as np
from cython.cimports.libc.math import frexp, ldexp
from cython.cimports.lpsolve_cli.core.digits import written
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, ConstInts, Ints, Longs
from cython.cimports.lpsolve_cli.engines.simplex.tableau import NONE, Tableau, nearer_bound
from cython.cimports.lpsolve_cli.exact.residues import Modulus, balanced, less_product, product

from lpsolve_cli.core.model import Model
from lpsolve_cli.exact.modular import PRIMES, ModularFactors
from lpsolve_cli.exact.watch import Watch

P = cython.declare(Modulus, Modulus(PRIMES[0], 1 / PRIMES[0]))
# The residues of 2ᵏ and 10ᵏ, for every k that a double needs, are at MIDDLE + k.
MIDDLE = cython.declare(cython.int, 1150)
TWOS, TENS = cython.declare(cython.longlong[2301]), cython.declare(cython.longlong[2301])


@cython.cfunc
def _fill_powers(powers: cython.p_longlong, base: cython.longlong) -> cython.void:
    inverse: cython.longlong = pow(int(base), -1, PRIMES[0])
    powers[MIDDLE] = 1
    for k in range(MIDDLE):
        powers[MIDDLE + k + 1] = balanced(product(powers[MIDDLE + k], base, P), P)
        powers[MIDDLE - k - 1] = balanced(product(powers[MIDDLE - k], inverse, P), P)


_fill_powers(TWOS, 2)
_fill_powers(TENS, 10)


@cython.final
@cython.cclass
class ZeroTest:
    """The tableau's present basis modulo the prime, in the units of the model.

    A basic logical only records its row's activity, so the system has just the other rows and the
    basic columns.
    """

    tableau: Tableau
    start: ConstInts
    row: ConstInts
    value: ConstDoubles
    in_file: cython.bint
    x_unit: ConstDoubles
    z_unit: ConstDoubles
    place: Ints  # of each basic column and each nonbasic row in the system, or else NONE
    structurals: cython.int
    size: cython.int
    factors: object
    is_regular = cython.declare(cython.bint, visibility="readonly")

    def __init__(self, tableau: Tableau, model: Model, watch: Watch) -> None:
        self.tableau, self.structurals = tableau, model.columns
        _, self.start, self.row, self.value = model.matrix
        self.x_unit, self.z_unit = tableau.form.x_unit, tableau.form.z_unit
        self.in_file = model.decimals is not None
        self.place = np.empty(tableau.variables, np.int32)
        rows: cython.int = 0
        entries: cython.Py_ssize_t = 0
        for j in range(tableau.variables):
            is_basic, self.place[j] = tableau.position[j] != NONE, NONE
            if is_basic and j < self.structurals:
                self.place[j], self.size = self.size, self.size + 1
                entries += self.start[j + 1] - self.start[j]
            elif not is_basic and j >= self.structurals:
                self.place[j], rows = rows, rows + 1
        at_rows, at_columns, residues = self._entries(entries)
        shape = self.size, self.size
        factors = ModularFactors(shape, at_rows, at_columns, residues, PRIMES[0], watch)
        self.factors, self.is_regular = factors, len(factors.pivots()[0]) == self.size

    @cython.cfunc
    def _entries(self, most: cython.Py_ssize_t) -> tuple:  # type: ignore[type-arg]
        arrays = np.empty(most, np.int32), np.empty(most, np.int32), np.empty(most, np.int64)
        rows: Ints = arrays[0]
        columns: Ints = arrays[1]
        residues: Longs = arrays[2]
        count: cython.Py_ssize_t = 0
        for j in range(self.structurals):
            for k in range(self.start[j], self.start[j + 1] if self.place[j] != NONE else 0):
                rows[count], columns[count] = (
                    self.place[self.structurals + self.row[k]],
                    self.place[j],
                )
                residues[count] = self._residue(self.value[k])
                count += rows[count] != NONE and residues[count] != 0
        return arrays[0][:count], arrays[1][:count], arrays[2][:count]

    def values_off_bounds(
        self, suspects: ConstInts, x: ConstDoubles, is_ray: cython.bint
    ) -> list[int]:
        """Those of these basic variables that are not at the bound nearer to their value in `x`.

        For a ray, which has one nonbasic entry that is not zero, the bounds are zero.
        """
        tableau, n = self.tableau, self.structurals
        values: Longs = np.zeros(tableau.variables + 2 * self.size + 2, np.int64)
        side, solution = (
            values[tableau.variables :][: self.size + 1],
            values[tableau.variables + self.size + 1 :],
        )
        for j in range(tableau.variables):
            if tableau.position[j] == NONE and x[j] != 0:
                residue = (
                    (1 if x[j] > 0 else -1) if is_ray else self._residue(x[j] * self.x_unit[j])
                )
                self._add_column(values, j, residue)
        for j in range(n, tableau.variables):
            if self.place[j] != NONE:
                side[self.place[j]] = -values[j]
        self.factors.solve(side, solution)  # type: ignore[attr-defined]
        for j in range(n):
            if self.place[j] != NONE:
                self._add_column(values, j, solution[self.place[j]])
        found = []
        for k in range(suspects.shape[0]):
            j = suspects[k]
            bound = 0.0 if is_ray else nearer_bound(x[j], tableau.lower[j], tableau.upper[j])
            if balanced(values[j] - self._residue(bound * self.x_unit[j]), P):
                found.append(j)
        return found

    @cython.cfunc
    def _add_column(self, values: Longs, j: cython.int, residue: cython.longlong) -> cython.void:
        """Give a variable a value. `values` holds those of the columns, and then Ax − s."""
        if j >= self.structurals:
            values[j] -= residue
            return
        values[j] = residue
        for k in range(self.start[j], self.start[j + 1] if residue else 0):
            i = self.structurals + self.row[k]
            values[i] = less_product(values[i], -self._residue(self.value[k]), residue, P)

    def nonzero_prices(self, suspects: ConstInts, leaving: cython.int = NONE) -> list[int]:
        """Those of these whose reduced costs are not zero. `leaving`, if any, has the only cost."""
        tableau, n = self.tableau, self.structurals
        y: Longs = np.zeros(tableau.size + 2 * self.size + 2, np.int64)
        side, solution = y[tableau.size :][: self.size + 1], y[tableau.size + self.size + 1 :]
        if leaving >= n:
            y[leaving - n] = -1
        for j in range(n):
            if self.place[j] != NONE:
                side[self.place[j]] = self._price(j, y, leaving)
        self.factors.solve_transposed(side, solution)  # type: ignore[attr-defined]
        for i in range(tableau.size):
            if self.place[n + i] != NONE:
                y[i] = solution[self.place[n + i]]
        found = []
        for k in range(suspects.shape[0]):
            j = suspects[k]
            if self._price(j, y, leaving) if j < n else balanced(y[j - n], P):
                found.append(j)
        return found

    @cython.cfunc
    def _price(self, j: cython.int, y: Longs, leaving: cython.int) -> cython.longlong:
        price: cython.longlong = j == leaving
        if leaving == NONE:
            price = self._residue(self.tableau.cost[j] * self.z_unit[j])
        for k in range(self.start[j], self.start[j + 1]):
            if y[self.row[k]]:
                price = less_product(price, self._residue(self.value[k]), y[self.row[k]], P)
        return balanced(price, P)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _residue(self, value: cython.double) -> cython.longlong:
        """Of the number as written."""
        if -1e12 < value < 1e12 and value == cython.cast(cython.longlong, value):
            return cython.cast(cython.longlong, value)
        number = written(value, self.in_file)
        if number.mantissa:
            return balanced(
                product(balanced(number.mantissa, P), TENS[MIDDLE + number.power], P), P
            )
        exponent: cython.int = 0
        mantissa = cython.cast(cython.longlong, ldexp(frexp(value, cython.address(exponent)), 53))
        return balanced(product(balanced(mantissa, P), TWOS[MIDDLE + exponent - 53], P), P)
