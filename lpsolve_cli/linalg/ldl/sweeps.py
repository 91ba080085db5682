# cython: language_level=3, boundscheck=False
"""Solving with a finished factor: forward through the stages of its segments, then back."""

from typing import Any

import cython
import numpy as np
from cython import address, cast
from cython.cimports.lpsolve_cli.core.views import ConstInts, Doubles
from cython.cimports.lpsolve_cli.linalg.ldl.panel import (
    MOST_SIDES,
    SIDES_WIDTH,
    Factor,
    Substitute,
    Sweep,
)
from cython.cimports.lpsolve_cli.linalg.team import MOST_PARTS, Job, Span, Team, parts_for, span

from lpsolve_cli.core.sparse import Indices
from lpsolve_cli.linalg.ldl.factor import LDL
from lpsolve_cli.linalg.ldl.segments import segments
from lpsolve_cli.linalg.ldl.supernodes import Structure
from lpsolve_cli.linalg.ordering.elimination_tree import inverse


@cython.final
@cython.cclass
class Sweeps:
    """Vectors come and go in the graph's numbering, in which column k of L is node `order[k]`."""

    team: Team
    ldl: Any  # keeps `factor` alive
    factor: cython.pointer[Factor]
    forward: Substitute
    backward: Substitute
    size: cython.Py_ssize_t
    order: ConstInts
    position: ConstInts

    first: ConstInts  # these are the Segments
    slot_start: ConstInts
    boundary: ConstInts
    incoming_start: ConstInts
    incoming: ConstInts
    stage_start: ConstInts
    part_start: ConstInts
    members: ConstInts
    first_row: ConstInts

    x: Doubles  # in the factor's numbering
    scratch: Doubles  # an x for each thread, of which it touches only what its segments reach
    slots: Doubles
    sums: Doubles
    vectors: cython.p_double
    count: cython.int
    stage: cython.int

    def __init__(self, ldl: LDL, structure: Structure, order: Indices, team: Team) -> None:
        self.team, self.ldl, self.size = team, ldl, len(order)
        self.factor = cast(cython.pointer[Factor], cast(cython.size_t, ldl.address()))
        self.forward = cast(Substitute, cast(cython.size_t, ldl.kernels.forward))
        self.backward = cast(Substitute, cast(cython.size_t, ldl.kernels.backward))
        self.order, self.position = order, inverse(order)
        cut = segments(structure)
        self.first, self.slot_start, self.boundary = cut.first, cut.slot_start, cut.boundary
        self.incoming_start, self.incoming = cut.incoming_start, cut.incoming
        self.stage_start, self.part_start = cut.stage_start, cut.part_start
        self.members, self.first_row = cut.members, structure.first[cut.first]
        self.x = np.empty(MOST_SIDES * self.size)
        self.scratch = np.empty(team.threads * MOST_SIDES * self.size)
        self.slots = np.empty(MOST_SIDES * len(cut.boundary))
        self.sums = np.empty(MOST_PARTS * SIDES_WIDTH)

    def solve(self, vectors: Doubles, count: cython.int) -> None:
        """Solve in place for the first `count` of the vectors, which lie end to end."""
        self.vectors, self.count = address(vectors[0]), count
        stages, context = self.stage_start.shape[0] - 1, cast(cython.p_void, self)
        with cython.nogil:
            for stage in range(stages):
                self.stage = stage
                self.team.run(cast(Job, Sweeps._go_forward), context, self._parts())
            for stage in range(stages - 1, -1, -1):
                self.stage = stage
                self.team.run(cast(Job, Sweeps._go_back), context, self._parts())
            self.team.run(cast(Job, Sweeps._hand_back), context, parts_for(self.size))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _parts(self) -> cython.int:
        return self.stage_start[self.stage + 1] - self.stage_start[self.stage]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sweep(self, x: cython.p_double) -> Sweep:
        """A stage of one part has the team to itself."""
        team = cast(cython.p_void, self.team) if self._parts() == 1 else cython.NULL
        return Sweep(self.factor, x, self.size, self.count, team, address(self.sums[0]))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _go_forward(self, part: cython.int, thread: cython.int) -> cython.void:
        sweep: Sweep = self._sweep(address(self.scratch[thread * MOST_SIDES * self.size]))
        part += self.stage_start[self.stage]
        for k in range(self.part_start[part], self.part_start[part + 1]):
            segment = self.members[k]
            for side in range(self.count):
                self._load(segment, side, sweep.x + side * self.size)
            self.forward(address(sweep), self.first[segment], self.first[segment + 1])
            for side in range(self.count):
                self._store(segment, side, sweep.x + side * self.size)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _load(self, segment: cython.int, side: cython.int, own: cython.p_double) -> cython.void:
        given, slots = self.vectors + side * self.size, side * self.boundary.shape[0]
        for row in range(self.first_row[segment], self.first_row[segment + 1]):
            own[row] = given[self.order[row]]
        for k in range(self.incoming_start[segment], self.incoming_start[segment + 1]):
            own[self.boundary[self.incoming[k]]] += self.slots[slots + self.incoming[k]]
        for k in range(self.slot_start[segment], self.slot_start[segment + 1]):
            own[self.boundary[k]] = 0.0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _store(self, segment: cython.int, side: cython.int, own: cython.p_double) -> cython.void:
        """Divide by D on the way."""
        x, slots = address(self.x[side * self.size]), side * self.boundary.shape[0]
        for row in range(self.first_row[segment], self.first_row[segment + 1]):
            x[row] = own[row] * self.factor.inverse[row]
        for k in range(self.slot_start[segment], self.slot_start[segment + 1]):
            self.slots[slots + k] = own[self.boundary[k]]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _go_back(self, part: cython.int, thread: cython.int) -> cython.void:
        sweep: Sweep = self._sweep(address(self.x[0]))
        part += self.stage_start[self.stage]
        for k in range(self.part_start[part], self.part_start[part + 1]):
            segment = self.members[k]
            self.backward(address(sweep), self.first[segment], self.first[segment + 1])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _hand_back(self, part: cython.int, thread: cython.int) -> cython.void:
        own: Span = span(self.size, part, parts_for(self.size))
        for side in range(self.count):
            out, x = self.vectors + side * self.size, address(self.x[side * self.size])
            for node in range(own.begin, own.end):
                out[node] = x[self.position[node]]
