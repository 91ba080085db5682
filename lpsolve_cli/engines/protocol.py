"""What an engine is: a generator of Steps over a StandardForm.

An engine only computes. The driver counts, reports, keeps the best point and stops it. If the
driver asks for another Step after a claim, the check has refused that claim and the engine should
go on. An engine that returns has stalled.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from lpsolve_cli.evidence import DualRay, Point, PrimalRay
from lpsolve_cli.limits import Limits
from lpsolve_cli.options import Options
from lpsolve_cli.result import Iteration, Note
from lpsolve_cli.standard_form import StandardForm


class Figures(NamedTuple):
    """An engine's own view of its point, unscaled, with the form's offset in the objectives."""

    objective: float
    dual_objective: float
    pinfeas: float
    dinfeas: float
    compl: float

    @property
    def error(self) -> float:
        return max(self.pinfeas, self.dinfeas, self.compl)


class Step(NamedTuple):
    """An engine's state after some work. Points and rays are in the coordinates of its form."""

    phase: str
    figures: Figures
    point: Callable[[], Point]  # makes fresh arrays; valid until the engine resumes
    converged: bool = False  # a claim that the point is optimal
    ray: DualRay | PrimalRay | None = None  # a claim that there is no optimum
    primal_step: float | None = None
    dual_step: float | None = None
    iterations: int = 1  # taken since the last Step; 0 for a starting point
    shown: bool = True  # whether it earns a row in the table; the last Step always does


class Run:
    """What all the stages of one solve share: its options, limits, tallies and listeners."""

    def __init__(
        self,
        options: Options,
        progress: Callable[[Iteration], object] | None = None,
        notes: Callable[[Note], object] | None = None,
    ) -> None:
        self.options = options
        self.limits = Limits(options.time_limit, options.memory_limit, options.threads)
        self.iterations = 0  # counted by the driver
        self.iteration_limit = 0  # set by the driver, on the same count
        self.factorizations = 0  # counted by the engines
        self.matvecs = 0
        self.presolve_seconds = 0.0
        self.history: list[Iteration] = []
        self._progress, self._notes = progress, notes

    def record(self, iteration: Iteration) -> None:
        self.history.append(iteration)
        if self._progress:
            self._progress(iteration)

    def note(self, topic: str, text: str) -> None:
        if self._notes:
            self._notes(Note(topic, text))


class Engine(NamedTuple):
    """A variant of a method. Each method's package has `engine(options) -> Engine`."""

    steps: Callable[[StandardForm, Run], Iterator[Step]]
    iteration_limit: Callable[[StandardForm], int]  # unless the user sets one
    equilibrated: bool = True  # False for an engine that does all its own scaling
    geometric_scaling: bool = True  # False to equilibrate by largest entries alone
