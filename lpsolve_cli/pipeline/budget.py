"""What a solve may spend, and what all its runs have spent so far."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.options import Options
from lpsolve_cli.engines.protocol import Run, Start


class Budget:
    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.iterations = self.factorizations = self.matvecs = self.pivots = 0
        self.work = 0.0  # in rough nanoseconds of one core, counted and never timed
        self.presolve_seconds = 0.0

    def new_run(
        self, options: Options, note: Callable[[str, str], object], start: Start | None = None
    ) -> Run:
        """The user's limit on iterations is for all the runs together."""
        run = Run(options, self.limits, note, start)
        if options.max_iter is not None:
            run.iteration_limit = options.max_iter - self.iterations
        return run

    def charge(self, run: Run) -> None:
        """Pivots are iterations too if the simplex method was asked for."""
        self.iterations += run.pivots if run.options.method == "simplex" else run.iterations
        self.factorizations += run.factorizations
        self.matvecs += run.matvecs
        self.pivots += run.pivots
        self.work += run.work

    def count_pivots(self, pivots: int, factorizations: int) -> None:
        """For pivots outside any run, which are iterations too."""
        self.iterations += pivots
        self.pivots += pivots
        self.factorizations += factorizations

    def count_finishing_pivots(self, options: Options, pivots: int) -> None:
        self.iterations += pivots if options.method == "simplex" else 0
        self.pivots += pivots

    @contextmanager
    def timing_presolve(self) -> Iterator[None]:
        started = self.limits.elapsed
        try:
            yield
        finally:
            self.presolve_seconds += self.limits.elapsed - started
