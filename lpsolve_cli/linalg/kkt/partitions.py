"""The systems that could be factored, and a guess at the cost of each.

There are three kinds. Eliminating every column gives the normal equations. Eliminating all but the
dense columns gives an augmented system. Eliminating the rows that have slacks instead gives the
normal equations of the dualised model, which suits one with many more inequalities than columns.

A row that is pivoted before the dense columns that it relies on has a tiny pivot, and its rounding
errors land in those columns. With few dense columns refinement removes them; with many they spoil
the steps. So of partitions that cost much the same, that with the fewest wins.
"""

import math
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from lpsolve_cli.core.sparse import Indices, Mask, SparseMatrix
from lpsolve_cli.linalg.kkt.blocks import SHORTEST, Blocks, find_blocks, no_blocks

# The parts of an iteration, in flops of the dense kernels.
PRODUCT_COST = 60  # one scattered term of B P⁻¹ Bᵀ
BLOCK_PRODUCT_COST = 3  # one in a dense block
ENTRY_COST = 150  # one entry of L, over an iteration's solves
NODE_COST = 3000  # the bookkeeping of one column of L

LONGEST_ELIMINATED = (256, 64, 32, 16, 8, 4)  # the cut-offs that are weighed
RIVAL_GAIN = 1.5  # below which two costs count as alike
FEW_DENSE = 0.04  # of the rows
WORTH_BLOCKS = 1e5  # terms; fewer are added up sooner than blocks are found
BLOCKS_SHARE = 0.25  # of the terms, which blocks must hold to make up for their zeros' fill


class Partition(NamedTuple):
    """Which columns of `matrix` to keep. When dualised, `matrix` is Aᵀ less the singleton columns.

    Dense columns marked `diagonal_free` have no pivot of their own, and must be factored last.
    """

    dualised: bool
    matrix: SparseMatrix
    dense: Indices
    diagonal_free: Mask
    blocks: Blocks  # among the eliminated columns
    products: float  # their cost, in scattered terms
    longest: float  # of the eliminated columns
    guess: float  # the cost, but for the fill that only an ordering can show


def iteration_cost(products: float, nodes: int, entries: float, flops: float) -> float:
    return PRODUCT_COST * products + NODE_COST * nodes + ENTRY_COST * entries + flops


class Partitions:
    """The partitions of one matrix, by the length above which a column counts as dense."""

    def __init__(self, dualised: bool, matrix: SparseMatrix, diagonal_free: Mask) -> None:
        self._dualised, self._matrix, self._diagonal_free = dualised, matrix, diagonal_free
        self._lengths = lengths = matrix.column_lengths().astype(np.float64)
        self._reach, self._terms = lengths, lengths * lengths / 2
        self._cliques = self._terms
        self._blocks, terms = no_blocks(matrix), self._terms.sum()
        if self._terms[lengths >= SHORTEST].sum() < max(WORTH_BLOCKS, BLOCKS_SHARE * terms):
            return
        blocks = find_blocks(matrix, diagonal_free)
        if self._terms[blocks.number >= 0].sum() > BLOCKS_SHARE * terms:
            self._blocks = blocks  # a column is then as long as its block, and shares its clique
            members = np.flatnonzero(blocks.number >= 0)
            numbers = blocks.number[members]
            heights = blocks.pattern.column_lengths()[numbers].astype(np.float64)
            self._reach, self._cliques = lengths.copy(), self._terms.copy()
            self._reach[members] = heights
            self._cliques[members] = heights * heights / 2 / np.bincount(numbers)[numbers]
            self._terms[members] = heights * heights / 2 * BLOCK_PRODUCT_COST / PRODUCT_COST

    @classmethod
    def of_columns(cls, matrix: SparseMatrix) -> "Partitions":
        return cls(False, matrix, np.zeros(matrix.shape[1], dtype=bool))

    @classmethod
    def of_rows(cls, matrix: SparseMatrix, guess_to_beat: float) -> "Partitions | None":
        """The dualised ones, unless their nodes and the rows with no slack cost more alone."""
        lengths = matrix.column_lengths()
        no_slack = np.ones(matrix.shape[0], dtype=bool)
        no_slack[matrix.indices[matrix.indptr[:-1][lengths == 1]]] = False
        others = np.flatnonzero(lengths != 1)
        if iteration_cost(0, len(others), 0, float(no_slack.sum()) ** 3 / 3) > guess_to_beat:
            return None
        return cls(True, matrix.take_columns(others).transpose(), no_slack)

    @cached_property
    def plain(self) -> Partition:
        return self._at(math.inf)

    def each(self) -> list[Partition]:
        """The fewest dense columns first."""
        return self._distinct

    def promising(self) -> Partition:
        least = min(partition.guess for partition in self.each())
        first = next(each for each in self.each() if each.guess <= RIVAL_GAIN * least)
        if first is self.plain:
            return first
        # A few more dense columns do no more harm, and spare the fill that the guess cannot see.
        few = max(len(first.dense), FEW_DENSE * self._matrix.shape[0])
        return min(
            (each for each in self.each() if len(each.dense) <= few), key=attrgetter("guess")
        )

    def beyond(self, last: Partition) -> list[Partition]:
        """Those that keep more, each with clearly fewer terms than the one before."""
        found = [last]
        for partition in self.each():
            if RIVAL_GAIN * partition.products < found[-1].products:
                found.append(partition)
        return found[1:]

    @cached_property
    def _distinct(self) -> list[Partition]:
        partitions = [self.plain]
        for cutoff in LONGEST_ELIMINATED:
            if cutoff < partitions[-1].longest:
                partition = self._at(cutoff)
                # Keeping a column saves work only if rows are pivoted first, so they must be many.
                if len(partition.dense) > 2 * self._matrix.shape[0]:
                    break
                partitions.append(partition)
        return partitions

    def _at(self, cutoff: float) -> Partition:
        is_dense = (self._reach > cutoff) | self._diagonal_free
        dense, eliminated = np.flatnonzero(is_dense).astype(np.int32), ~is_dense
        products = float((self._terms * eliminated).sum())
        longest = float((self._reach * eliminated).max(initial=0))
        rows, diagonal_free = self._matrix.shape[0], self._diagonal_free[dense]
        clique = max(longest, float(np.count_nonzero(diagonal_free)))
        cliques = float((self._cliques * eliminated).sum())
        entries = min(cliques, rows * rows / 2) + 2 * float(self._lengths[dense].sum())
        guess = iteration_cost(products, rows + len(dense), entries, clique**3 / 3)
        blocks = self._blocks.up_to(cutoff)
        return Partition(
            self._dualised, self._matrix, dense, diagonal_free, blocks, products, longest, guess
        )
