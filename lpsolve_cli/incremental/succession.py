# cython: language_level=3
"""Passes what a tableau has learnt to one for the model with a changed matrix.

Each remaining variable keeps its scale, its status and its edge weight. New rows are basic, which
leaves the basis dual feasible. New columns start at the bound nearer zero, which leaves it primal
feasible if that is zero. A basis that has lost or gained members is mended as it is factorized.
"""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, frexp, ldexp
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, ConstInts, Doubles, Ints
from cython.cimports.lpsolve_cli.engines.simplex.tableau import NONE, Tableau
from cython.cimports.lpsolve_cli.linalg.lu.storage import Pool

from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import SparseMatrix
from lpsolve_cli.engines.simplex.simplex import GIVEN_SINGULAR
from lpsolve_cli.forms.logical_form import LogicalForm
from lpsolve_cli.forms.logical_kernels import scaled_vectors, scaled_with_logicals

WIDEST_SCALE = cython.declare(cython.int, 100)  # powers of two, so that no bound overflows


@cython.final
@cython.cclass
class Succession:
    """`columns` and `rows` are the old positions of the first ones of `model`. The rest are new."""

    old: Tableau
    model: Model
    pool: Pool
    heir: cython.p_int  # each old variable's new number, or NONE
    kept_columns: cython.int
    kept_rows: cython.int
    structurals: cython.int
    size: cython.int

    def __init__(self, old: Tableau, model: Model, columns: ConstInts, rows: ConstInts) -> None:
        self.old, self.model, self.pool = old, model, Pool()
        self.size, self.structurals = model.matrix.shape
        self.kept_columns, self.kept_rows = columns.shape[0], rows.shape[0]
        self.heir = self.pool.ints(old.variables)
        for j in range(old.variables):
            self.heir[j] = NONE
        for j in range(self.kept_columns):
            self.heir[columns[j]] = j
        for i in range(self.kept_rows):
            self.heir[old.variables - old.size + rows[i]] = self.structurals + i

    def form(self) -> LogicalForm:
        """With the old scaling, and each new row and then column scaled by its largest entry."""
        model, units = self.model, cython.declare(ConstDoubles, self.old.form.x_unit)
        scaling = np.zeros(self.structurals + self.size)
        factors: Doubles = scaling
        for j in range(self.old.variables):
            if self.heir[j] != NONE:
                factors[self.heir[j]] = (
                    units[j] if self.heir[j] < self.structurals else 1 / units[j]
                )
        self._scale_new_lines(model.matrix, factors)
        matrix = scaled_with_logicals(model.matrix, scaling)
        cost, lower, upper, x_unit, z_unit = scaled_vectors(model, scaling)
        return LogicalForm(matrix, cost, lower, upper, x_unit, z_unit, model.sign * model.offset)

    def keeps_basic_columns(self) -> bool:
        """Whether the rows are the same, and no basic column was removed."""
        for p in range(self.old.size):
            if self.heir[self.old.basis[p]] == NONE:
                return False
        return self.old.size == self.kept_rows == self.size

    def hand_over(self, new: Tableau) -> None:
        """If the two share their factors, the old tableau is of no more use."""
        old = self.old
        old.store()
        for j in range(old.variables):
            heir = self.heir[j]
            if heir != NONE:
                at_upper: cython.bint = old.upper[j] - old.x[j] < old.x[j] - old.lower[j]
                side = new.upper[heir] if at_upper else new.lower[heir]
                new.x[heir] = side if fabs(side) < INFINITY else 0.0
                new.edge_weight[heir] = old.edge_weight[j]
        if new.factors is old.factors:
            new.factors.renumber(new.form.matrix, self.heir)
            new.load()
            return
        candidates = np.empty(old.size + self.size - self.kept_rows, dtype=np.int32)
        listed: Ints = candidates
        count: cython.int = 0
        for p in range(old.size):
            listed[count] = self.heir[old.basis[p]]
            count += listed[count] != NONE
        for j in range(self.structurals + self.kept_rows, new.variables):
            listed[count] = j
            count += 1
        new.set_basis(listed[:count], GIVEN_SINGULAR)

    @cython.cfunc
    def _scale_new_lines(self, matrix: SparseMatrix, factors: Doubles) -> cython.void:
        start: ConstInts = matrix.indptr
        index: ConstInts = matrix.indices
        value: ConstDoubles = matrix.data
        n = self.structurals
        for j in range(self.kept_columns):
            k = start[j + 1] - 1
            while k >= start[j] and index[k] >= self.kept_rows:
                factors[n + index[k]] = max(factors[n + index[k]], fabs(value[k]) * factors[j])
                k -= 1
        for i in range(self.kept_rows, self.size):
            factors[n + i] = _reciprocal(factors[n + i])
        for j in range(self.kept_columns, n):
            for k in range(start[j], start[j + 1]):
                factors[j] = max(factors[j], fabs(value[k]) * factors[n + index[k]])
            factors[j] = _reciprocal(factors[j])


@cython.cfunc
@cython.exceptval(check=False)
def _reciprocal(size: cython.double) -> cython.double:
    """A power of two that brings a size to between 1 and 2."""
    exponent: cython.int = 1
    if size > 0:
        frexp(size, cython.address(exponent))
    return ldexp(1.0, min(max(1 - exponent, -WIDEST_SCALE), WIDEST_SCALE))
