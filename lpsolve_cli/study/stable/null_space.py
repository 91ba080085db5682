"""A = (B E) with B easy to invert, so that N = (−B⁻¹E; I) spans the null space of A."""

import numpy as np

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import Indices, Mask, SparseMatrix, Vector
from lpsolve_cli.forms.plain_form import PlainForm
from lpsolve_cli.forms.standard_form import with_row_variables
from lpsolve_cli.linalg.lu.factors import BasisFactors
from lpsolve_cli.linalg.vectors import largest

THRESHOLD = 0.5  # B is factorized once and must be well conditioned, so pivoting is strict
LEAST_PIVOT = 1e-7
NOISE = 1e-14  # relative to the largest entry in a column of N: what cancellation leaves
BYTES_PER_ENTRY = 40  # of N, with the copies that a factorization makes


class Basis:
    """The columns of B, in the order of its rows, and solves with it.

    Elimination takes a column with one entry, strikes out its row, and repeats, which gives a
    triangular B on most models. A sparse LU chooses among what is left. `rows` leaves out those
    that depend on the others; B, and `plain`, do without them. If their right-hand sides disagree,
    `contradiction` is the y that shows it, with Aᵀy = 0 and bᵀy > 0.
    """

    def __init__(self, plain: PlainForm, limits: Limits) -> None:
        self.rows = np.arange(len(plain.b))
        factors = _factorize(plain.matrix, _by_preference(plain.matrix), limits)
        misses = np.where(np.asarray(factors.basis) < len(plain.c), 0.0, factors.solved(plain.b))
        self.contradiction = factors.solved(misses, True) if misses.any() else None
        while (independent := np.asarray(factors.basis) < len(plain.c)).sum() < len(self.rows):
            kept = np.flatnonzero(independent)
            matrix = plain.matrix.transpose().take_columns(kept).transpose()
            plain, self.rows = plain._replace(matrix=matrix, b=plain.b[kept]), self.rows[kept]
            factors = _factorize(matrix, np.asarray(factors.basis)[kept], limits)
        self.plain, self.columns = plain, np.array(factors.basis)
        self.others = np.delete(np.arange(len(plain.c)), self.columns)
        self.solve = factors.solved
        self._null_basis: SparseMatrix | None = None

    def null_basis(self, limits: Limits) -> SparseMatrix:
        """N for all the columns. It is formed once, however often variables are dropped."""
        if self._null_basis is None:
            self._null_basis = _formed(NullSpace(self, np.ones(len(self.plain.c), bool)), limits)
        return self._null_basis


class NullSpace:
    """N, over the columns that are `live`. The rows of the others are zero."""

    def __init__(self, basis: Basis, live: Mask) -> None:
        self.basis, self.live = basis, live
        self.others = basis.others[live[basis.others]]
        self.e = basis.plain.matrix.take_columns(self.others)

    def product(self, v: Vector) -> Vector:
        """N v."""
        x = np.zeros(len(self.live))
        x[self.basis.columns], x[self.others] = -self.basis.solve(self.e.matvec(v)), v
        return x

    def transposed(self, x: Vector) -> Vector:
        """Nᵀ x."""
        return x[self.others] - self.e.rmatvec(self.basis.solve(x[self.basis.columns], True))

    def formed(self, limits: Limits) -> SparseMatrix:
        """N itself, which may be far denser than A."""
        return self.basis.null_basis(limits).take_columns(
            np.flatnonzero(self.live[self.basis.others])
        )


def _formed(space: NullSpace, limits: Limits) -> SparseMatrix:
    starts, rows, values = [0], [np.empty(0, np.int32)], [np.empty(0)]
    unit = np.zeros(len(space.others))
    for k in range(len(unit)):
        limits.check()
        unit[k] = 1.0
        column = space.product(unit)
        unit[k] = 0.0
        rows.append(np.flatnonzero(np.abs(column) > NOISE * largest(column)).astype(np.int32))
        values.append(column[rows[-1]])
        starts.append(starts[-1] + len(rows[-1]))
        limits.require_memory(
            BYTES_PER_ENTRY * starts[-1],
            "the null-space basis",
            "--variant lsqr with the diagonal preconditioner does not form it",
        )
    indptr = np.array(starts, dtype=np.int32)
    shape = len(space.live), len(unit)
    return SparseMatrix(shape, indptr, np.concatenate(rows), np.concatenate(values))


def _by_preference(matrix: SparseMatrix) -> Indices:
    """Short columns first, and among equals, those with large entries."""
    sizes = matrix._replace(data=np.abs(matrix.data)).rmatvec(np.ones(matrix.shape[0]))
    return np.lexsort((-sizes, matrix.column_lengths())).astype(np.int32)


def _factorize(matrix: SparseMatrix, candidates: Indices, limits: Limits) -> BasisFactors:
    factors = BasisFactors(with_row_variables(matrix), limits)
    factors.factorize(candidates, THRESHOLD, LEAST_PIVOT)
    return factors
