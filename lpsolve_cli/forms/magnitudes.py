"""Telling numbers that stand in for infinity from those of a model in large units."""

import numpy as np

from lpsolve_cli.core.sparse import Vector

LEAST_LARGE = 1e7  # shifting by less still leaves the eight digits that the check asks for
# The ratio of a large number to the next smaller one. A model in large units has no such gap.
BOUND_GAP = 1e3
COST_GAP = 1e6  # a wrong guess means a second solve, and a smaller gap does an engine no harm


def first_after_gap(sizes: Vector, gap: float) -> float:
    """The least large size that is `gap` times the next smaller one, or else infinity."""
    sizes = np.sort(sizes)
    after_gap = (sizes[1:] >= LEAST_LARGE) & (sizes[1:] >= gap * sizes[:-1])
    return float(sizes[1:][after_gap].min(initial=np.inf))
