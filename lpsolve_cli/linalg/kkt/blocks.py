# cython: language_level=3
"""Dense blocks of a sparse matrix: long columns that have most of their rows in common.

Term by term, B W Bᵀ costs some thirty times as much as in the dense kernels. So such columns are
stored as a panel, zeros and all, and update the factor as its own panels do.
"""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, ConstInts, Doubles, Ints
from cython.cimports.lpsolve_cli.linalg.ldl.panel import BLOCK, MAX_WIDTH, stride_for

from lpsolve_cli.core.sparse import Indices, Mask, SparseMatrix
from lpsolve_cli.linalg.ldl.summands import DenseColumns

SHORTEST = 12  # column that has terms enough to repay its place in a panel
DENSITY = cython.declare(cython.double, 0.3)  # at which the kernels still win threefold
FOUNDERS = cython.declare(cython.int, 4)  # the first columns of a block, which may bring new rows


class Blocks(NamedTuple):
    """Block b has the rows of column b of `pattern`, and the columns that `number` gives b."""

    pattern: SparseMatrix
    number: Indices  # −1 for a column in no block

    def up_to(self, height: float) -> "Blocks":
        """Those that have no more rows than that."""
        stays = np.append(self.pattern.column_lengths() <= height, False)
        if stays[: len(stays) - 1].all():
            return self
        renumbered = np.where(stays, np.cumsum(stays) - 1, -1).astype(np.int32)
        return Blocks(self.pattern.take_columns(np.flatnonzero(stays)), renumbered[self.number])

    def cliques(self, matrix: SparseMatrix) -> SparseMatrix:
        """The matrix with each block's columns emptied, and its pattern as one more column."""
        lengths, loose = matrix.column_lengths(), self.number < 0
        indices = np.append(matrix.indices[np.repeat(loose, lengths)], self.pattern.indices)
        ends = np.cumsum(np.concatenate([[0], lengths * loose, self.pattern.column_lengths()]))
        shape = matrix.shape[0], len(ends) - 1
        return SparseMatrix(shape, ends.astype(np.int32), indices, np.ones(len(indices)))


def no_blocks(matrix: SparseMatrix) -> Blocks:
    nothing = np.zeros(1, dtype=np.int32), np.empty(0, dtype=np.int32), np.empty(0)
    number = np.full(matrix.shape[1], -1, dtype=np.int32)
    return Blocks(SparseMatrix((matrix.shape[0], 0), *nothing), number)


def find_blocks(matrix: SparseMatrix, excluded: Mask) -> Blocks:
    """Greedily, among neighbours in the matrix, since models list like columns together."""
    start: ConstInts = matrix.indptr
    index: ConstInts = matrix.indices
    long = np.flatnonzero((matrix.column_lengths() >= SHORTEST) & ~excluded)
    candidates: ConstInts = long.astype(np.int32)
    numbers = np.full(matrix.shape[1], -1, dtype=np.int32)
    union = np.empty(matrix.shape[0], dtype=np.int32)
    rows: Ints = union
    seen_by: Ints = np.full(matrix.shape[0], -1, dtype=np.int32)
    patterns: list[Indices] = []
    begin: cython.int = 0
    while begin < candidates.shape[0]:
        end, height, entries = begin, 0, 0
        while end < min(candidates.shape[0], begin + MAX_WIDTH):
            first, last = start[candidates[end]], start[candidates[end] + 1]
            new = 0
            for k in range(first, last):
                new += seen_by[index[k]] != begin
            entries += last - first
            is_stranger: cython.bint = end - begin >= FOUNDERS and 2 * new > last - first
            if is_stranger or entries < DENSITY * (height + new) * (end - begin + 1):
                break
            for k in range(first, last):
                if seen_by[index[k]] != begin:
                    seen_by[index[k]], rows[height] = begin, index[k]
                    height += 1
            end += 1
        if end - begin >= BLOCK:
            numbers[long[begin:end]] = len(patterns)
            patterns.append(np.sort(union[:height]))
        begin = end
    if not patterns:
        return no_blocks(matrix)
    ends = np.cumsum([0] + [len(pattern) for pattern in patterns]).astype(np.int32)
    indices, shape = np.concatenate(patterns), (matrix.shape[0], len(patterns))
    return Blocks(SparseMatrix(shape, ends, indices, np.ones(len(indices))), numbers)


def block_columns(blocks: Blocks, matrix: SparseMatrix, position: Indices) -> DenseColumns:
    """The blocks as panels, with row i of the matrix at `position[i]` of the factor."""
    columns = np.flatnonzero(blocks.number >= 0).astype(np.int32)
    count, row_start = blocks.pattern.shape[1], blocks.pattern.indptr
    firsts = np.searchsorted(blocks.number[columns], np.arange(count + 1)).astype(np.int32)
    heights = blocks.pattern.column_lengths()
    strides = np.array([stride_for(width) for width in np.diff(firsts)], dtype=np.longlong)
    value_start = np.cumsum(np.append(0, strides * heights)).astype(np.longlong)
    values, rows = np.zeros(value_start[count] + 1), position[blocks.pattern.indices]
    start: ConstInts = matrix.indptr
    index: ConstInts = matrix.indices
    entry: ConstDoubles = matrix.data
    place: ConstInts = position
    offset: Ints = np.empty(int(rows.max(initial=0)) + 1, dtype=np.int32)
    for block in range(count):
        rows[row_start[block] : row_start[block + 1]].sort()
        own_rows: ConstInts = rows[row_start[block] : row_start[block + 1]]
        own_columns: ConstInts = columns[firsts[block] : firsts[block + 1]]
        panel: Doubles = values[value_start[block] :]
        for i in range(own_rows.shape[0]):
            offset[own_rows[i]] = i * stride_for(own_columns.shape[0])
        for j in range(own_columns.shape[0]):
            for k in range(start[own_columns[j]], start[own_columns[j] + 1]):
                panel[offset[place[index[k]]] + j] = entry[k]
    return DenseColumns(columns, firsts, row_start, rows, value_start, values)
