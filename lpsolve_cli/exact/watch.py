"""The limits of an exact solve, its counters, and its signs of life."""

import math
from collections.abc import Callable
from time import perf_counter

from lpsolve_cli.core.limits import LimitReached, Limits
from lpsolve_cli.core.result import Status
from lpsolve_cli.system.text import count

SECONDS_BETWEEN_NOTES = 2.0
SECONDS_BETWEEN_LOOKS = 0.002  # at the limits, so that `check` is cheap enough for each number


class OutOfWork(Exception):
    """A stage that the user did not ask for has spent the work that it was allowed."""


class Watch:
    """Stands in for the solve's Limits. While the work goes on, it says now and then what `task` is
    in hand.
    """

    def __init__(
        self,
        limits: Limits,
        note: Callable[[str], object] = lambda text: None,
        most_pivots: float = math.inf,
        most_work: float = math.inf,
    ) -> None:
        self.limits, self.note, self.most_pivots = limits, note, most_pivots
        self.require_memory = limits.require_memory
        self.work, self.most_work = 0.0, most_work  # in rough nanoseconds, counted
        self.task = ""
        self.factorizations = self.rounds = self.floating_pivots = self.exact_pivots = 0
        self._due, self._next_look = limits.elapsed + SECONDS_BETWEEN_NOTES, -math.inf

    @property
    def pivots(self) -> int:
        return self.floating_pivots + self.exact_pivots

    def check(self, work: float = 0.0) -> None:
        self.work += work
        if self.work > self.most_work:
            raise OutOfWork
        if (moment := perf_counter()) < self._next_look:
            return
        self._next_look = moment + SECONDS_BETWEEN_LOOKS
        self.limits.check()
        if (now := self.limits.elapsed) >= self._due:
            self._due = now + SECONDS_BETWEEN_NOTES
            after = f", after {count(self.exact_pivots, 'exact pivot')}" * bool(self.exact_pivots)
            self.note(f"{self.task}{after} ({now:.0f} s)")

    def require_pivot(self) -> None:
        if self.pivots >= self.most_pivots:
            raise LimitReached(Status.ITERATION_LIMIT, "the limit on iterations was reached")
