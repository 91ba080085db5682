"""What a solve has to show so far, over all its attempts."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from lpsolve_cli import verify
from lpsolve_cli.certificates import DualRay, Point, PrimalRay, Statuses
from lpsolve_cli.engines.driver import Outcome
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.limits import Limits
from lpsolve_cli.model import Model
from lpsolve_cli.options import Options
from lpsolve_cli.presolve.shortfalls import Shortfall
from lpsolve_cli.result import Iteration, Note, Status
from lpsolve_cli.verify import Incumbent, Ruling


class Verdict(NamedTuple):
    """A status, and what the check accepted for it. `unbounded` takes both a point and a ray."""

    status: Status
    point: Ruling | None = None
    ray: DualRay | PrimalRay | None = None
    message: str = ""
    origin: Outcome | None = None  # of the attempt that found the ray, or else the point


class Ledger:
    """Adds up the runs' counters, keeps the best answer, and tells the listeners."""

    def __init__(
        self,
        options: Options,
        limits: Limits | None = None,
        progress: Callable[[Iteration], object] | None = None,
        notes: Callable[[Note], object] | None = None,
    ) -> None:
        self.options = options
        self.limits = limits or Limits(options.time_limit, options.memory_limit, options.threads)
        self.start: Statuses | None = None  # the basis that the user gave
        self.verdict: Verdict | None = None
        self.incumbent = Incumbent()
        self.residue: DualRay | None = None  # a conflict that was too slight for a verdict
        self.shortfalls: list[Shortfall] = []  # the rows that are known to be out of reach
        self.iterations = self.factorizations = self.matvecs = self.pivots = 0
        self.presolve_seconds = 0.0
        self.history: list[Iteration] = []
        self.warnings: list[str] = []
        self._progress, self._notes = progress, notes

    @property
    def point(self) -> Point | None:
        """The one that goes with the verdict."""
        point = self.verdict and self.verdict.point and self.verdict.point.certificate
        return point if isinstance(point, Point) else None

    @property
    def has_vertex(self) -> bool:
        return self.point is not None and self.point.is_vertex

    def new_run(self) -> Run:
        """The user's iteration limit is for all the attempts together."""
        run = Run(self.options, self.limits, self.note)
        if self.options.max_iter is not None:
            run.iteration_limit = self.options.max_iter - self.iterations
        return run

    def add(self, run: Run) -> None:
        self.iterations += run.pivots if self.options.method == "simplex" else run.iterations
        self.factorizations += run.factorizations
        self.matvecs += run.matvecs
        self.pivots += run.pivots

    def record(self, row: Iteration) -> None:
        """Number a row of the present run after those of the earlier ones."""
        if self.iterations:
            row = row._replace(iteration=self.iterations + row.iteration)
        self.history.append(row)
        if self._progress:
            self._progress(row)

    def note(self, topic: str, text: str) -> None:
        if self._notes:
            self._notes(Note(topic, text))

    def do_without(self, topic: str, consequence: str, cause: str) -> None:
        """Warn that something that was asked for is missing from an answer that stands."""
        self.warnings.append(f"{consequence}: {cause}")
        with suppress(KeyboardInterrupt):  # there is nothing left to interrupt
            self.note(topic, self.warnings[-1])

    def lacks_feasible_point(self, model: Model) -> bool:
        """Whether there is a best point, and it is not feasible."""
        point = self.incumbent.best and self.incumbent.best.certificate
        return isinstance(point, Point) and verify.feasibility_fault(model, point.x) is not None
