"""Following the central path: the loop that all the interior-point variants share."""

import math
from collections.abc import Callable, Iterator
from typing import Protocol

from lpsolve_cli.engines.interior.iterate import Iterate
from lpsolve_cli.engines.interior.newton import NewtonSystem
from lpsolve_cli.engines.interior.predictor_corrector import PredictorCorrector
from lpsolve_cli.engines.interior.residuals import Residuals
from lpsolve_cli.engines.interior.start import least_squares_start
from lpsolve_cli.engines.protocol import Run, Step
from lpsolve_cli.linalg.kkt import KKTSystem
from lpsolve_cli.options import Options
from lpsolve_cli.standard_form import StandardForm

PHASE = "interior point"


class StepRule(Protocol):
    def step(self) -> tuple[float, float]:
        """Move the Newton system's point, and return the primal and dual step lengths."""


def analyse(form: StandardForm, run: Run) -> KKTSystem:
    kkt = KKTSystem(form.matrix, run.limits)
    run.note("Factor", kkt.summary)
    return kkt


def follow_path(
    form: StandardForm,
    run: Run,
    kkt: KKTSystem | None = None,
    start: Callable[[StandardForm, KKTSystem, Run], Iterate] = least_squares_start,
    rule: Callable[[NewtonSystem, Options], StepRule] = PredictorCorrector,
    patience: int = 15,
) -> Iterator[Step]:
    """Step until told to stop, or until `patience` steps in a row have achieved nothing.

    `start` may give any point with positive pairs, which makes a warm start.
    """
    kkt = kkt or analyse(form, run)
    point = start(form, kkt, run)
    residuals = Residuals(form, point)
    stepper = rule(NewtonSystem(kkt, residuals, run), run.options)
    watch = StallWatch(patience)
    lengths: tuple[float | None, float | None] = None, None
    while True:
        run.matvecs += 2
        figures = residuals.figures()
        if not math.isfinite(sum(figures)):
            return
        converged = residuals.converged(figures, run.options.tolerance)
        taken = 0 if lengths[0] is None else 1
        yield Step(PHASE, figures, point.to_point, converged, residuals.ray(), *lengths, taken)
        if watch.stalled(residuals):
            return
        lengths = stepper.step()
        residuals.update()


class StallWatch:
    """Progress is a new low, by a tenth, in either residual, or in μ while it is above rounding."""

    def __init__(self, patience: int) -> None:
        self._patience, self._idle = patience, 0
        self._lows = [math.inf] * 3

    def stalled(self, residuals: Residuals) -> bool:
        self._idle += 1
        for k, value in enumerate((residuals.primal_peak, residuals.dual_peak, residuals.mu)):
            if 1e-30 < value < 0.9 * self._lows[k]:
                self._lows[k], self._idle = value, 0
        return self._idle > self._patience or not residuals.mu > 1e-60
