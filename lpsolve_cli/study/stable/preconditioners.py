"""Approximations M of JᵀJ, for J = (ZN, −XAᵀ). Each gives, for z and x, the solve with its M.

AN = 0, so near the central path JᵀJ is nearly block diagonal, with blocks NᵀZ²N and AX²Aᵀ.
"""

import math
from itertools import pairwise

import numpy as np

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import Indices, SparseMatrix, Vector
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.linalg.kkt.system import KKTSystem
from lpsolve_cli.linalg.symmetric_order import symmetric_order
from lpsolve_cli.study.stable.incomplete_cholesky import IncompleteCholesky
from lpsolve_cli.study.stable.lsqr import Operator
from lpsolve_cli.study.stable.null_space import BYTES_PER_ENTRY, NullSpace

PROBES = 32
DROP = 1e-3  # the paper's tolerance, in its Table 4.2
LEAST_WEIGHT = 1e-16  # keeps M definite where a variable is on the boundary
PRODUCTS_PER_CHECK = 2_000_000  # multiplications between looks at the limits: a tenth of a second


class Diagonal:
    """The squared norms of J's columns. Those of Z B⁻¹E are sampled, since it is never formed."""

    def __init__(self, null_space: NullSpace, run: Run) -> None:
        self._null_space, self._run = null_space, run
        matrix = null_space.basis.plain.matrix
        self._squared = matrix._replace(data=matrix.data**2)

    def __call__(self, z: Vector, x: Vector) -> Operator:
        space, random = self._null_space, np.random.default_rng(0)
        left = z[space.others] ** 2
        basic = z[space.basis.columns]
        for _ in range(PROBES):
            probe = space.basis.solve(basic * random.standard_normal(len(basic)), True)
            left += space.e.rmatvec(probe) ** 2 / PROBES
        self._run.matvecs += PROBES + 1
        norms = np.concatenate([left, self._squared.matvec(x**2)]) + LEAST_WEIGHT
        return lambda vector: vector / norms


class BlockCholesky:
    """The two diagonal blocks, factorized."""

    def __init__(self, null_space: NullSpace, run: Run) -> None:
        self._run = run
        matrices = null_space.formed(run.limits).transpose(), null_space.basis.plain.matrix
        self._blocks = [KKTSystem(matrix, run.limits) for matrix in matrices]

    def __call__(self, z: Vector, x: Vector) -> Operator:
        for block, weights in zip(self._blocks, (z, x), strict=True):
            block.factorize(1 / (weights**2 + LEAST_WEIGHT))
        self._run.factorizations += 2
        zeros = np.zeros(len(x))

        def solve(vector: Vector) -> Vector:
            # Without refinement, so that M is one fixed matrix.
            parts = zip(self._blocks, np.split(vector, [self._blocks[0].rows]), strict=True)
            return np.concatenate([block.solve(zeros, part, math.inf)[1] for block, part in parts])

        return solve


class Incomplete:
    """Incomplete Cholesky factors of the two diagonal blocks, in minimum-degree order."""

    def __init__(self, null_space: NullSpace, run: Run) -> None:
        self._run = run
        # Each block is the Gram matrix of a matrix's columns, with its rows weighted.
        matrices = null_space.formed(run.limits), null_space.basis.plain.matrix.transpose()
        self._orders = [_by_degree(matrix, run.limits) for matrix in matrices]
        self._matrices = list(map(SparseMatrix.take_columns, matrices, self._orders))
        self._orders[1] = self._orders[1] + len(null_space.others)

    def __call__(self, z: Vector, x: Vector) -> Operator:
        factors = []
        for matrix, weights in zip(self._matrices, (z, x), strict=True):
            weights = np.sqrt(weights**2 + LEAST_WEIGHT)
            block = _gram(
                matrix._replace(data=matrix.data * weights[matrix.indices]), self._run.limits
            )
            factors.append(IncompleteCholesky(block, DROP, self._run.limits))
            self._run.factorizations += factors[-1].attempts

        def solve(vector: Vector) -> Vector:
            solution = np.empty(len(vector))
            for factor, order in zip(factors, self._orders, strict=True):
                solution[order] = factor.solve(vector[order])
            return solution

        return solve


def _gram(matrix: SparseMatrix, limits: Limits) -> SparseMatrix:
    """AᵀA, some columns at a time, since SciPy's product cannot be interrupted."""
    from scipy.sparse import hstack

    columns = matrix.to_scipy()
    transposed = columns.T.tocsc()
    # Each entry of a column is multiplied by every entry of its row.
    work = np.append(0, np.cumsum(np.bincount(matrix.indices)[matrix.indices]))[matrix.indptr]
    cuts = np.flatnonzero(np.diff(work[:-1] // PRODUCTS_PER_CHECK)) + 1
    blocks = []
    for first, last in pairwise([0, *cuts, matrix.shape[1]]):
        limits.check()
        blocks.append(transposed @ columns[:, first:last])
        blocks[-1].sort_indices()
    return SparseMatrix.from_array(hstack(blocks, format="csc"))


def _by_degree(matrix: SparseMatrix, limits: Limits) -> Indices:
    """An elimination order for the Gram matrix, which is refused if it may not fit in memory."""
    size, lengths = matrix.shape[1], np.bincount(matrix.indices).astype(np.float64)
    limits.require_memory(
        BYTES_PER_ENTRY * min(float(lengths @ lengths), size**2),
        "a block of the preconditioner",
        "the diagonal preconditioner forms none",
    )
    return symmetric_order(_gram(matrix._replace(data=np.ones(matrix.nnz)), limits), limits)


PRECONDITIONERS: dict[str, type[Diagonal | BlockCholesky | Incomplete]] = {
    "diagonal": Diagonal,
    "cholesky": BlockCholesky,
    "incomplete": Incomplete,
}
