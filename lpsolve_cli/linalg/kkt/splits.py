"""The systems that could be factored, and a guess at the cost of each.

There are three kinds. Eliminating every column gives the normal equations. Keeping the long columns
gives an augmented system. Eliminating the rows that have slacks instead gives the normal equations
of the dualised model, which suits one with many more inequalities than columns.

A row that is pivoted before the kept columns that it relies on has a tiny pivot, and its rounding
errors land in those columns. With few kept columns refinement removes them; with many they spoil
the steps. So of splits that cost much the same, the one that keeps the fewest wins.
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
FEW_KEPT = 0.04  # of the rows
WORTH_BLOCKS = 1e5  # terms; fewer are added up sooner than blocks are found
BLOCKS_SHARE = 0.25  # of the terms, which blocks must hold to make up for their zeros' fill


class Split(NamedTuple):
    """Which columns of `matrix` to keep. When dualised, `matrix` is Aᵀ less the singleton columns.

    Kept columns marked `diagonal_free` have no pivot of their own, and must be factored last.
    """

    dualised: bool
    matrix: SparseMatrix
    kept: Indices
    diagonal_free: Mask
    blocks: Blocks  # among the eliminated columns
    products: float  # their cost, in scattered terms
    longest: float  # of the eliminated columns
    guess: float  # the cost, but for the fill that only an ordering can show


def iteration_cost(products: float, nodes: int, entries: float, flops: float) -> float:
    return PRODUCT_COST * products + NODE_COST * nodes + ENTRY_COST * entries + flops


class Splits:
    """Those of one matrix, by the length above which its columns are kept."""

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
    def of_columns(cls, matrix: SparseMatrix) -> "Splits":
        return cls(False, matrix, np.zeros(matrix.shape[1], dtype=bool))

    @classmethod
    def of_rows(cls, matrix: SparseMatrix, guess_to_beat: float) -> "Splits | None":
        """The dualised ones, unless their nodes and the rows with no slack cost more alone."""
        lengths = matrix.column_lengths()
        no_slack = np.ones(matrix.shape[0], dtype=bool)
        no_slack[matrix.indices[matrix.indptr[:-1][lengths == 1]]] = False
        others = np.flatnonzero(lengths != 1)
        if iteration_cost(0, len(others), 0, float(no_slack.sum()) ** 3 / 3) > guess_to_beat:
            return None
        return cls(True, matrix.take_columns(others).transpose(), no_slack)

    @cached_property
    def plain(self) -> Split:
        return self._at(math.inf)

    def each(self) -> list[Split]:
        """The fewest kept first."""
        return self._distinct

    def promising(self) -> Split:
        least = min(split.guess for split in self.each())
        first = next(split for split in self.each() if split.guess <= RIVAL_GAIN * least)
        if first is self.plain:
            return first
        # A few more kept columns do no more harm, and spare the fill that the guess cannot see.
        few = max(len(first.kept), FEW_KEPT * self._matrix.shape[0])
        return min((each for each in self.each() if len(each.kept) <= few), key=attrgetter("guess"))

    def beyond(self, last: Split) -> list[Split]:
        """Those that keep more, each with clearly fewer terms than the one before."""
        found = [last]
        for split in self.each():
            if RIVAL_GAIN * split.products < found[-1].products:
                found.append(split)
        return found[1:]

    @cached_property
    def _distinct(self) -> list[Split]:
        splits = [self.plain]
        for cutoff in LONGEST_ELIMINATED:
            if cutoff < splits[-1].longest:
                split = self._at(cutoff)
                # Keeping a column saves work only if rows are pivoted first, so they must be many.
                if len(split.kept) > 2 * self._matrix.shape[0]:
                    break
                splits.append(split)
        return splits

    def _at(self, cutoff: float) -> Split:
        is_kept = (self._reach > cutoff) | self._diagonal_free
        kept, eliminated = np.flatnonzero(is_kept).astype(np.int32), ~is_kept
        products = float((self._terms * eliminated).sum())
        longest = float((self._reach * eliminated).max(initial=0))
        rows, diagonal_free = self._matrix.shape[0], self._diagonal_free[kept]
        clique = max(longest, float(np.count_nonzero(diagonal_free)))
        cliques = float((self._cliques * eliminated).sum())
        entries = min(cliques, rows * rows / 2) + 2 * float(self._lengths[kept].sum())
        guess = iteration_cost(products, rows + len(kept), entries, clique**3 / 3)
        blocks = self._blocks.up_to(cutoff)
        return Split(
            self._dualised, self._matrix, kept, diagonal_free, blocks, products, longest, guess
        )
