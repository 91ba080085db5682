"""The paper's Stable Direct: J = (ZN, −XAᵀ) is formed, and factorized by LU, at every point."""

import numpy as np

from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.sparse import SparseMatrix, Vector
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.forms.standard_form import with_row_variables
from lpsolve_cli.linalg.lu.factors import BasisFactors
from lpsolve_cli.linalg.vectors import norm
from lpsolve_cli.study.stable.lsqr import Operator
from lpsolve_cli.study.stable.null_space import NullSpace
from lpsolve_cli.study.stable.reduced import ReducedSystem

THRESHOLD = 0.1  # the share of the largest entry that a pivot must have
# In a J scaled to 1. J is singular at a degenerate optimum: an unknown with no pivot stays zero.
LEAST_PIVOT = 1e-14
REFINEMENTS = 3


class Factored:
    phase = "stable LU"
    # Where the rows force a variable to zero, the rounding in b − Ax may ask for a little less.
    rounding = 1e-15

    def __init__(self, null_space: NullSpace, run: Run) -> None:
        self._space, self._run = null_space, run
        self._live = np.flatnonzero(null_space.live)
        null = null_space.formed(run.limits)
        rows = null_space.basis.plain.matrix.take_columns(self._live).transpose()
        null = null.transpose().take_columns(self._live).transpose()
        self._split = null.nnz
        self._pattern = SparseMatrix(  # (N, Aᵀ), without the rows of dropped variables
            (len(self._live), len(self._live)),
            np.concatenate([null.indptr, rows.indptr[1:] + null.nnz]),
            np.concatenate([null.indices, rows.indices]),
            np.concatenate([null.data, rows.data]),
        )

    def least_squares(self) -> tuple[Vector, Vector]:
        """With X = Z = I, J = (N, −Aᵀ) splits any vector between A's null space and its rows."""
        basis = self._space.basis
        x, ones = np.zeros(len(basis.plain.c)), np.ones(len(basis.plain.c))
        x[basis.columns] = basis.solve(basis.plain.b)
        solve, split = self._factorize(ones, ones), len(self._space.others)
        self._run.matvecs += 1
        return x - self._space.product(solve(x)[:split]), -solve(basis.plain.c)[split:]

    def linearise(self, point: Point) -> ReducedSystem:
        inverse = self._factorize(point.z, self._space.basis.plain.x_weights(point))
        return FactoredSystem(self._space, inverse, point, self._run)

    def _factorize(self, z: Vector, x: Vector) -> Operator:
        """J⁻¹. Rows and then columns are scaled to 1, so that pivots are chosen fairly."""
        live, pattern, size = self._live, self._pattern, len(self._live)
        z, x = z[live], x[live]
        row_unit = _inverse(np.abs(x) + np.abs(z))
        in_null, in_rows = np.split(pattern.indices, [self._split])
        data = pattern.data * np.concatenate([(z * row_unit)[in_null], -(x * row_unit)[in_rows]])
        # No column is empty: N holds an identity, and A has full rank.
        column_unit = _inverse(np.maximum.reduceat(np.abs(data), pattern.indptr[:-1]))
        data *= np.repeat(column_unit, pattern.column_lengths())
        jacobian = SparseMatrix.from_array(pattern._replace(data=data).to_scipy())
        factors = BasisFactors(with_row_variables(jacobian), self._run.limits)
        factors.factorize(np.arange(size, dtype=np.int32), THRESHOLD, LEAST_PIVOT)
        self._run.factorizations += 1
        columns = np.asarray(factors.basis)

        def solve(side: Vector) -> Vector:
            solution = np.zeros(2 * size)
            solution[columns] = factors.solved(side[live] * row_unit)
            return solution[:size] * column_unit

        return solve


class FactoredSystem(ReducedSystem):
    def __init__(self, null_space: NullSpace, inverse: Operator, point: Point, run: Run) -> None:
        super().__init__(null_space, point, run)
        self._inverse = inverse

    def _newton_solve(self, side: Vector) -> Vector:
        return self._solve(side, 0.0)

    def _solve(self, side: Vector, allowed: float) -> Vector:
        solution = self._inverse(side)
        residual = self._residual(side, solution)
        for _ in range(REFINEMENTS):
            if norm(residual) <= allowed:
                break
            better = solution + self._inverse(residual)
            left = self._residual(side, better)
            if not norm(left) < 0.5 * norm(residual):
                break
            solution, residual = better, left
        return solution

    def _residual(self, side: Vector, solution: Vector) -> Vector:
        self._run.matvecs += 2
        return side - self.product(solution)


def _inverse(sizes: Vector) -> Vector:
    return 1 / np.where(sizes > 0, sizes, 1.0)
