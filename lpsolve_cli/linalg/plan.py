"""Choosing, by predicted work, which system to factor and in what order."""

import math
from typing import NamedTuple

import numpy as np

from lpsolve_cli.limits import Limits
from lpsolve_cli.linalg import ordering
from lpsolve_cli.linalg.elimination_tree import EliminationTree
from lpsolve_cli.linalg.graph import Graph, reduced_graph
from lpsolve_cli.sparse import Indices, SparseMatrix

# The cost of an iteration, in flops of the dense kernels.
PRODUCT_COST = 40  # one scattered term of B P⁻¹ Bᵀ
ENTRY_COST = 150  # one entry of L, over an iteration's solves
NODE_COST = 3000  # the bookkeeping of one column of L
ADVICE = "--method potential needs no factorization"


class Plan(NamedTuple):
    """Eliminate all but the `kept` columns of `matrix`, and factor the rest in the tree's order."""

    dualised: bool
    matrix: SparseMatrix
    by_row: SparseMatrix
    kept: Indices
    graph: Graph
    tree: EliminationTree
    products: float
    dissected: bool = False

    @property
    def cost(self) -> float:
        return (
            self.tree.flops
            + ENTRY_COST * self.tree.nonzeros
            + NODE_COST * self.graph.nodes
            + PRODUCT_COST * self.products
        )


def choose_plan(matrix: SparseMatrix, limits: Limits) -> Plan:
    by_row = matrix.transpose()
    lengths = matrix.column_lengths()
    m = matrix.shape[0]
    thr = max(50, 10 * lengths.mean(), min(0.1 * m, 100)) if m > 500 else math.inf
    kept = np.flatnonzero(lengths > thr).astype(np.int32)
    graph = reduced_graph(matrix, by_row, kept, math.inf, limits)
    assert graph is not None
    last = np.zeros(graph.nodes, dtype=bool)
    tree = ordering.order_by_degree(graph, last, limits)
    if ordering.dissection_may_pay(graph, tree):
        other = ordering.order_by_dissection(graph, last, limits) or tree
        tree = min(tree, other, key=lambda t: t.flops)
    assert graph is not None
    return Plan(
        False, matrix, by_row, kept, graph, tree, float((lengths[lengths <= thr] ** 2.0).sum() / 2)
    )
