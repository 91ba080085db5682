"""Sharing a factorization among threads."""

import numpy as np

from lpsolve_cli.core.sparse import Indices, Vector

FLOPS_PER_THREAD = 1e6  # below this, cutting the tasks costs more than a thread saves
TASKS_PER_THREAD = 16


def useful_threads(work: Vector, allowed: int) -> int:
    return max(1, min(allowed, int(work.sum() / FLOPS_PER_THREAD)))


def tasks(parent: Indices, work: Vector, threads: int) -> Indices:
    """Runs of panels as (begin, end) pairs, in an order in which sources precede their targets.

    Light subtrees come first and never wait. The panels above them follow one by one, so that a
    thread can gather the updates of one while another thread finishes the one before. Those with
    the most work on their way to the root go first, which keeps separate chains going side by side.
    """
    panels = len(parent)
    if threads == 1:
        return np.array([0, panels], dtype=np.int32)
    numbers = np.arange(panels)
    first_descendant = np.append(numbers, 0)  # the spare place is the roots' parent, −1
    np.minimum.at(first_descendant, parent, numbers)
    first_descendant = first_descendant[:-1]
    while not np.array_equal(deeper := first_descendant[first_descendant], first_descendant):
        first_descendant = deeper

    before = np.concatenate([[0.0], np.cumsum(work)])
    share = before[-1] / (TASKS_PER_THREAD * threads)
    heavy = np.append(before[1:] - before[first_descendant] > share, True)
    light_roots = np.flatnonzero(~heavy[:-1] & heavy[parent])
    begins, ends = first_descendant[light_roots], light_roots + 1
    # Neighbouring subtrees within one share of the work make one task.
    joined = (begins[1:] == ends[:-1]) & (np.diff(before[begins] // share) == 0)
    begins = np.delete(begins, np.flatnonzero(joined) + 1)
    ends = np.delete(ends, np.flatnonzero(joined))
    top = np.flatnonzero(heavy[:-1])
    ahead = {-1: 0.0}
    for panel, above, own in zip(
        *(a[::-1].tolist() for a in (top, parent[top], work[top])), strict=True
    ):
        ahead[panel] = ahead[above] + own
    top = top[np.argsort([-ahead[panel] for panel in top.tolist()], kind="stable")]
    pairs = np.column_stack([np.concatenate([begins, top]), np.concatenate([ends, top + 1])])
    return pairs.astype(np.int32).ravel()
