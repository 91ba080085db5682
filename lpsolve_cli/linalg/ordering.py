"""Fill-reducing orders: minimum degree always, nested dissection too where it can repay itself."""

import math

import numpy as np

from lpsolve_cli.limits import Limits
from lpsolve_cli.linalg.elimination_tree import EliminationTree, elimination_tree
from lpsolve_cli.linalg.graph import Graph
from lpsolve_cli.linalg.minimum_degree import minimum_degree
from lpsolve_cli.sparse import Indices, Mask

# Dissection takes time in proportion to the graph. It is tried when one factorization takes at
# least this many flops for each node and edge, so that a modest saving over a solve covers it.
DISSECTION_FLOPS = 4000


def order_by_degree(graph: Graph, last: Mask, limits: Limits) -> EliminationTree:
    """Nodes far denser than the rest join those marked `last`: they would only slow the search."""
    degrees = np.diff(graph.start)
    dense = degrees > max(10 * math.sqrt(graph.nodes), 10 * graph.edges / max(graph.nodes, 1))
    return elimination_tree(graph, minimum_degree(graph, last | dense, limits))


def order_by_dissection(graph: Graph, last: Mask, limits: Limits) -> EliminationTree | None:
    """None where METIS is not installed."""
    try:
        import pymetis
    except ImportError:
        return None
    limits.check()
    adjacency = pymetis.CSRAdjacency(
        graph.start.astype(np.int64), graph.neighbours.astype(np.int64)
    )
    order: Indices = np.asarray(pymetis.nested_dissection(adjacency)[0], dtype=np.int32)
    return elimination_tree(graph, np.concatenate([order[~last[order]], order[last[order]]]))


def dissection_may_pay(graph: Graph, tree: EliminationTree) -> bool:
    return tree.flops > DISSECTION_FLOPS * (graph.edges + 5 * graph.nodes)
