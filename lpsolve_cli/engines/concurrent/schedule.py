"""The runners' Steps, merged in the order of the work that they took.

The driver sees one engine, and the first claim that it accepts wins. The order rests on counted
work alone, so it is the same on one core, where the runners take turns, as on many, where each has
a thread. What a thread does beyond the winning claim is thrown away, and is not counted.
"""

import math
from collections.abc import Iterator
from functools import partial

from lpsolve_cli.core.limits import STOPS, as_limit
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.result import Note, Status
from lpsolve_cli.engines.concurrent.runners import by_interior_point, by_simplex
from lpsolve_cli.engines.concurrent.worker import Lane
from lpsolve_cli.engines.protocol import PAUSE, Run, Step
from lpsolve_cli.system.text import count, scientific

# Threads cost a few tenths of a millisecond, so a small model gets several times that without.
ALONE_NONZEROS, ALONE_WORK = 4000, 2e6
# The simplex method sits out once its forecast is the worse, or the other is in the home straight.
# It returns if the other goes on to take this many times its forecast, or its work until then.
HOME_STRAIGHT, PATIENCE = 1e-4, 4.0
LONGEST_SILENCE = 2e9  # of work, before a note says how the simplex method is doing
SECONDS_TO_STOP = 0.05  # a loser that takes longer, inside METIS say, is left to end by itself


def merged_steps(model: Model, run: Run) -> Iterator[Step]:
    simplex = Lane("simplex", partial(by_simplex, model), run)
    interior = Lane("ipm", partial(by_interior_point, model), run)
    interior.limits.free_cores = lambda: max(
        min(run.limits.free_cores(), run.limits.threads) - simplex.takes_a_core, 1
    )
    try:
        yield from _Race(model, run, simplex, interior).steps()
    finally:
        for lane in (simplex, interior):
            lane.close()
        for lane in (simplex, interior):
            lane.join(SECONDS_TO_STOP)


class _Race:
    def __init__(self, model: Model, run: Run, simplex: Lane, interior: Lane) -> None:
        self._run, self._simplex, self._interior = run, simplex, interior
        self._running, self._benched = [simplex, interior], False
        self._recall_at = math.inf  # until it has sat out, which it does only once
        self._alone_until = ALONE_WORK if model.nonzeros < ALONE_NONZEROS else 0.0
        self._threaded = False
        self._pivots_shown, self._last_shown = 0, 0.0

    def steps(self) -> Iterator[Step]:
        while self._running:
            lane = min(self._running, key=lambda lane: lane.horizon)
            if not self._threaded and lane.horizon >= self._alone_until:
                self._start_threads()
            if (event := lane.take()) is None:
                continue
            self._count(lane)
            if isinstance(event.what, Step):
                step = event.what
                yield self._of_simplex(step) if lane is self._simplex else self._of_interior(step)
                if self._threaded and (step.converged or step.ray is not None):
                    lane.run_ahead()
                if self._simplex.tally.forecast > self._interior.tally.forecast > 0:
                    self._bench()
            elif isinstance(event.what, Note):
                self._run.note(*event.what)
            else:
                self._drop(lane, event.what)

    def _start_threads(self) -> None:
        """A batch may free a second core at any time."""
        limits = self._run.limits
        if min(limits.threads, limits.free_cores()) > 1:
            self._threaded = True
            for lane in self._running:
                lane.run_ahead()

    def _count(self, lane: Lane) -> None:
        run, first, second = self._run, self._simplex.tally, self._interior.tally
        run.pivots, run.matvecs = first.pivots + second.pivots, first.matvecs + second.matvecs
        run.factorizations = first.factorizations + second.factorizations
        run.work, run.solved_by = first.work + second.work, lane.tally.solved_by or lane.name

    def _of_interior(self, step: Step) -> Step:
        if step.shown:
            self._last_shown = self._interior.tally.work
        if step.figures.error < HOME_STRAIGHT:
            self._bench()
        if self._interior.horizon > self._recall_at:
            self._recall()
        return step

    def _bench(self) -> None:
        if self._recall_at == math.inf and len(self._running) == 2:
            self._running.remove(self._simplex)
            self._simplex.hold()
            self._benched, interior = True, self._interior.tally
            self._recall_at = PATIENCE * max(interior.work, interior.forecast)

    def _recall(self) -> None:
        if self._benched:
            self._benched = False
            self._simplex.delay = self._interior.horizon - self._simplex.horizon
            self._running.append(self._simplex)
            if self._threaded:
                self._simplex.run_ahead()

    def _of_simplex(self, step: Step) -> Step:
        """Its rows are shown, and its pivots count as iterations, once it claims or is alone."""
        tally = self._simplex.tally
        if step.converged or step.ray is not None or (step.shown and len(self._running) == 1):
            taken, self._pivots_shown = tally.pivots - self._pivots_shown, tally.pivots
            return step._replace(iterations=taken)
        if step.shown and tally.work > self._last_shown + LONGEST_SILENCE:
            self._last_shown, pinfeas = tally.work, scientific(step.figures.pinfeas)
            self._run.note("Race", f"simplex: {count(tally.pivots, 'pivot')}, PInfeas {pinfeas}")
        return PAUSE

    def _drop(self, lane: Lane, error: BaseException | None) -> None:
        """A runner that stalls, or that lacks the memory, leaves the race to the other."""
        self._running.remove(lane)
        self._recall()
        out_of_memory = isinstance(error, STOPS) and as_limit(error).status == Status.MEMORY_LIMIT
        if error is not None and not (out_of_memory and self._running):
            raise error
        if self._running:
            cause = "needs too much memory" if out_of_memory else "has given up"
            self._run.note("Race", f"{lane.name} {cause}; {self._running[0].name} goes on")
