# cython: language_level=3
"""Solving [−P Bᵀ; B Q] (u, v) = (f, g) by eliminating most columns of B first.

An eliminated column has uⱼ = (bⱼᵀv − fⱼ) / Pⱼ. What remains is B P⁻¹ Bᵀ + Q, the normal equations,
bordered by the columns that are kept: with all of them kept, the augmented system itself.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.lpsolve_cli.views import ConstDoubles, ConstInts, Doubles, Ints

from lpsolve_cli.limits import Limits
from lpsolve_cli.linalg.elimination_tree import inverse
from lpsolve_cli.linalg.ldl import LDL, Terms
from lpsolve_cli.linalg.plan import Plan
from lpsolve_cli.linalg.supernodes import structure
from lpsolve_cli.sparse import Indices, SparseMatrix, Vector

MOST_SIDES = 2  # right-hand sides in one solve

# A row may be pivoted before the kept columns that make it independent, and would then swamp their
# pivots. This share of what they would have given its diagonal keeps some of their digits.
BORDER_SHIFT = 1e-13


@cython.final
@cython.cclass
class Reduction:
    threads = cython.declare(cython.int, visibility="readonly")
    ldl: Any
    squared_border: Any
    rows: cython.Py_ssize_t
    columns: cython.Py_ssize_t
    size: cython.Py_ssize_t
    start: ConstInts
    row: ConstInts  # as positions in the factor
    value: ConstDoubles
    kept: ConstInts
    position: ConstInts  # of each row, then of each kept column
    kept_position: ConstInts  # by column; −1 if eliminated
    weights: Doubles  # 1 / P, or 0 if kept
    diagonal: Doubles
    p: ConstDoubles
    q: ConstDoubles
    unknowns: Doubles
    products: Doubles

    def __init__(self, plan: Plan, limits: Limits) -> None:
        self.rows, self.columns = plan.split.matrix.shape
        self.kept, self.size = plan.split.kept, plan.graph.nodes
        self.position = position = inverse(plan.tree.order)
        kept_position = np.full(self.columns, -1, dtype=np.int32)
        kept_position[plan.split.kept] = position[self.rows :]
        self.kept_position = kept_position

        terms = _terms(plan, position, kept_position)
        self.start, self.row, self.value = terms.outer[1:]
        signs = np.where(plan.tree.order < self.rows, 1.0, -1.0)
        self.ldl = ldl = LDL(structure(plan.graph, plan.tree), terms, signs, limits)
        self.threads = ldl.threads
        if len(plan.split.kept):
            border = plan.split.matrix.take_columns(plan.split.kept)
            self.squared_border = border._replace(data=border.data**2)
        self.weights, self.diagonal = np.empty(self.columns), np.empty(self.size)
        self.unknowns, self.products = np.empty(MOST_SIDES * self.size), np.empty(self.size)

    def factorize(
        self, p: ConstDoubles, q: ConstDoubles, exact_p: Vector, exact_q: Vector, boost: float
    ) -> None:
        """Factor with p and q; residuals will be those of the exact diagonals."""
        self.p, self.q = exact_p, exact_q
        for j in range(self.columns):
            self.weights[j] = 1 / p[j]
        for i in range(self.rows):
            self.diagonal[self.position[i]] = q[i]
        if self.squared_border is not None:
            weights = np.asarray(self.weights)[np.asarray(self.kept)]
            weights[weights == np.inf] = 0.0
            shift: ConstDoubles = self.squared_border.matvec(BORDER_SHIFT * weights)
            for i in range(self.rows):
                self.diagonal[self.position[i]] += shift[i]
            for k in range(self.kept.shape[0]):
                self.weights[self.kept[k]] = 0.0
                self.diagonal[self.position[self.rows + k]] = -p[self.kept[k]]
        self.ldl.factorize(self.weights, self.diagonal, boost)

    def solve(
        self, sides: ConstDoubles, out: Doubles, residuals: Doubles, count: cython.int
    ) -> None:
        """Each argument holds `count` vectors end to end, every one columns first, then rows."""
        length = self.columns + self.rows
        for r in range(count):
            self._reduce(cython.address(sides[r * length]), r)
        self.ldl.solve(self.unknowns, count)
        for r in range(count):
            at = r * length
            self._expand(
                r, cython.address(sides[at]), cython.address(out[at]), cython.address(residuals[at])
            )

    @cython.cfunc
    @cython.exceptval(check=False)
    def _reduce(self, side: cython.p_const_double, number: cython.Py_ssize_t) -> cython.void:
        reduced: cython.p_double = cython.address(self.unknowns[number * self.size])
        row: cython.p_const_int = cython.address(self.row[0])
        value: cython.p_const_double = cython.address(self.value[0])
        for i in range(self.rows):
            reduced[self.position[i]] = side[self.columns + i]
        for k in range(self.kept.shape[0]):
            reduced[self.position[self.rows + k]] = side[self.kept[k]]
        for j in range(self.columns):
            share = self.weights[j] * side[j]
            for k in range(self.start[j], self.start[j + 1]):
                reduced[row[k]] += value[k] * share

    @cython.cfunc
    @cython.exceptval(check=False)
    def _expand(
        self,
        number: cython.Py_ssize_t,
        side: cython.p_const_double,
        out: cython.p_double,
        residual: cython.p_double,
    ) -> cython.void:
        """Recover u, and get both residuals from the same pass over B."""
        solved: cython.p_double = cython.address(self.unknowns[number * self.size])
        products: cython.p_double = cython.address(self.products[0])
        row: cython.p_const_int = cython.address(self.row[0])
        value: cython.p_const_double = cython.address(self.value[0])
        self.products[:] = 0.0
        for j in range(self.columns):
            begin, end = self.start[j], self.start[j + 1]
            excess = -side[j]
            for k in range(begin, end):
                excess += value[k] * solved[row[k]]
            at = self.kept_position[j]
            u = excess * self.weights[j] if at < 0 else solved[at]
            out[j], residual[j] = u, self.p[j] * u - excess
            for k in range(begin, end):
                products[row[k]] += value[k] * u
        for i in range(self.rows):
            at, place = self.position[i], self.columns + i
            out[place] = solved[at]
            residual[place] = side[place] - products[at] - self.q[i] * solved[at]


def _terms(plan: Plan, position: Indices, kept_position: Indices) -> Terms:
    """Renumber B's rows by their positions, and list the entries of each in eliminated columns."""
    size, nonzeros = plan.graph.nodes, plan.split.matrix.nnz
    rows: cython.int = plan.split.matrix.shape[0]
    order: ConstInts = plan.tree.order
    is_kept: ConstInts = kept_position
    row_start: ConstInts = plan.by_row.indptr
    row_column: ConstInts = plan.by_row.indices
    row_value: ConstDoubles = plan.by_row.data
    shape = (size, plan.split.matrix.shape[1])
    outer = SparseMatrix(
        shape, plan.split.matrix.indptr, np.empty(nonzeros, np.int32), np.empty(nonzeros)
    )
    user_starts, user_pairs = np.zeros(size + 1, np.int32), np.empty(2 * nonzeros, np.int32)
    cursor: Ints = plan.split.matrix.indptr.copy()
    index: Ints = outer.indices
    value: Doubles = outer.data
    user_start: Ints = user_starts
    users: Ints = user_pairs
    count = 0
    for place in range(order.shape[0]):
        if order[place] < rows:
            for k in range(row_start[order[place]], row_start[order[place] + 1]):
                j = row_column[k]
                index[cursor[j]], value[cursor[j]] = place, row_value[k]
                if is_kept[j] < 0:
                    users[2 * count], users[2 * count + 1] = cursor[j], j
                    count += 1
                cursor[j] += 1
        user_start[place + 1] = count
    return Terms(outer, user_starts, user_pairs, _border(outer, plan.split.kept, position[rows:]))


def _border(outer: SparseMatrix, kept: Indices, kept_position: Indices) -> SparseMatrix:
    """The kept columns' entries, folded into the lower triangle."""
    size = outer.shape[0]
    start = np.zeros(size + 1, dtype=np.int32)
    if len(kept) == 0:
        return SparseMatrix((size, size), start, outer.indices[:0], outer.data[:0])
    border = outer.take_columns(kept)
    own = np.repeat(kept_position, border.column_lengths())
    column, row = np.minimum(own, border.indices), np.maximum(own, border.indices)
    by_column = np.argsort(column, kind="stable")
    np.cumsum(np.bincount(column, minlength=size), out=start[1:])
    return SparseMatrix((size, size), start, row[by_column], border.data[by_column])
