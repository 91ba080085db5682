# cython: language_level=3
"""Sharing the triangular solves among threads.

The panels are cut into runs, the segments: light subtrees, and the chains above them. What a
forward solve in one segment subtracts from later rows, its boundary, it leaves in slots of its own,
which the owners of those rows add up in a fixed order. Segments that need nothing from each other
form a stage. The cuts depend on the factor alone, so the number of threads changes no bit.
"""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.lpsolve_cli.core.views import (
    Bytes,
    ConstDoubles,
    ConstInts,
    ConstLongs,
    Doubles,
    Ints,
)
from cython.cimports.lpsolve_cli.linalg.team import GRAIN, MOST_PARTS, parts_for

from lpsolve_cli.core.sparse import Indices, Vector
from lpsolve_cli.linalg.ldl.supernodes import Structure

PANEL_COST = 40  # the time to start on a panel, in entries
LEAST_SHARED = 100_000  # entries; a smaller factor is swept sooner than its stages are handed over


class Segments(NamedTuple):
    """Segment s has the panels first[s]:first[s + 1].

    Its slots are slot_start[s]:slot_start[s + 1], and slot k is for row boundary[k]. It adds up the
    slots incoming[incoming_start[s]:incoming_start[s + 1]].

    Stage t has the parts stage_start[t]:stage_start[t + 1], and part k has the segments
    members[part_start[k]:part_start[k + 1]].
    """

    first: Indices
    slot_start: Indices
    boundary: Indices
    incoming_start: Indices
    incoming: Indices
    stage_start: Indices
    part_start: Indices
    members: Indices


def segments(structure: Structure) -> Segments:
    if structure.value_start[len(structure.parent)] < LEAST_SHARED:
        zeros, one = np.zeros(2, dtype=np.int32), np.arange(2, dtype=np.int32)
        whole = one * np.int32(len(structure.parent))
        return Segments(whole, zeros, zeros[:0], zeros, zeros[:0], one, one, zeros[:1])
    work = (np.diff(structure.value_start) + PANEL_COST).astype(np.float64)
    first = _cuts(structure.parent, work, max(work.sum() / MOST_PARTS, 2 * GRAIN))
    first_row = structure.first[first]
    slot_start, boundary, levels = _boundaries(structure, first, first_row)
    incoming = np.argsort(boundary, kind="stable").astype(np.int32)
    incoming_start = np.searchsorted(boundary[incoming], first_row).astype(np.int32)
    stages = _stages(levels, np.add.reduceat(work, first[: len(first) - 1]))
    return Segments(first, slot_start, boundary, incoming_start, incoming, *stages)


def _cuts(parent: ConstInts, work: ConstDoubles, share: cython.double) -> Indices:
    """A subtree is light if it has at most `share` of work. Any cuts would give right answers."""
    count = parent.shape[0]
    below: Doubles = np.array(work)
    heavy_children: Ints = np.zeros(count, dtype=np.int32)
    for p in range(count):
        if parent[p] >= 0:
            below[parent[p]] += below[p]
            heavy_children[parent[p]] += below[p] > share
    cuts = np.zeros(count + 1, dtype=np.uint8)
    cut: Bytes = cuts
    cut[0] = cut[count] = True
    begin, gathered = 0, 0.0  # of the light subtrees since the last cut or heavy panel
    for p in range(count):
        above = parent[p]
        if below[p] > share:
            if gathered >= GRAIN:  # or they are left to the chain
                cut[begin] = cut[p] = True
            cut[p + 1] = above < 0 or heavy_children[above] > 1 or cut[p + 1]
            begin, gathered = p + 1, 0.0
        elif above < 0 or below[above] > share:
            gathered += below[p]
            if gathered >= share / 2:
                cut[begin] = cut[p + 1] = True
                begin, gathered = p + 1, 0.0
    return np.flatnonzero(cuts).astype(np.int32)


def _boundaries(
    structure: Structure, first: ConstInts, first_row: ConstInts
) -> tuple[Indices, Indices, Indices]:
    """The slots' starts and rows, and the longest chain of segments that each one waits for."""
    parent: ConstInts = structure.parent
    row_start: ConstLongs = structure.row_start
    rows: ConstInts = structure.rows
    count = first.shape[0] - 1
    owner: Ints = np.repeat(np.arange(count, dtype=np.int32), np.diff(first_row))
    seen_by: Ints = np.full(owner.shape[0], -1, dtype=np.int32)
    starts, levels = np.zeros(count + 1, dtype=np.int32), np.zeros(count, dtype=np.int32)
    boundaries = np.empty(rows.shape[0], dtype=np.int32)
    slot_start: Ints = starts
    level: Ints = levels
    boundary: Ints = boundaries
    used = 0
    for s in range(count):
        for p in range(first[s], first[s + 1]):
            if parent[p] < first[s + 1]:  # the parent has all its later rows
                continue
            for k in range(row_start[p], row_start[p + 1]):
                row = rows[k]
                if row >= first_row[s + 1] and seen_by[row] != s:
                    seen_by[row], boundary[used] = s, row
                    level[owner[row]] = max(level[owner[row]], level[s] + 1)
                    used += 1
        slot_start[s + 1] = used
    return starts, boundaries[:used].copy(), levels


def _stages(levels: Indices, work: Vector) -> tuple[Indices, Indices, Indices]:
    """A segment that outweighs the rest of its level goes alone, and shares out its tall panels."""
    by_level: dict[int, list[tuple[float, int]]] = {}
    for segment, (level, cost) in enumerate(zip(levels.tolist(), work.tolist(), strict=True)):
        by_level.setdefault(level, []).append((cost, segment))
    stages: list[list[list[int]]] = []
    for level in sorted(by_level):
        peers = sorted(by_level[level])
        total = sum([cost for cost, _ in peers])
        while peers and peers[len(peers) - 1][0] > 0.75 * total:
            cost, segment = peers.pop()
            total -= cost
            stages.append([[segment]])
        if peers:
            stages.append(_dealt(peers, min(parts_for(total), len(peers))))
    parts = [part for stage in stages for part in stage]
    members = np.array([segment for part in parts for segment in part], dtype=np.int32)
    return _starts(stages), _starts(parts), members


def _dealt(peers: list[tuple[float, int]], count: int) -> list[list[int]]:
    """The heaviest first, each to the part that has least."""
    parts: list[list[int]] = [[] for _ in range(count)]
    loads = [0.0] * count
    for cost, segment in reversed(peers):
        lightest = loads.index(min(loads))
        parts[lightest].append(segment)
        loads[lightest] += cost
    return parts


def _starts(groups: list[list[int]] | list[list[list[int]]]) -> Indices:
    return np.cumsum([0] + [len(group) for group in groups]).astype(np.int32)
