"""The one loop: step, report, put claims to the check, stop."""

import math
from collections.abc import Callable
from typing import Protocol

from lpsolve_cli.engines.protocol import Engine, Run, Step
from lpsolve_cli.evidence import Evidence, Point
from lpsolve_cli.limits import LimitReached
from lpsolve_cli.result import Iteration, Status
from lpsolve_cli.standard_form import StandardForm


class Referee(Protocol):
    """The check, as the driver sees it."""

    sign: float  # turns a minimised objective into the user's

    def accepts(self, evidence: Evidence) -> bool:
        """Whether the evidence holds on the original model."""

    def remember(self, point: Point) -> None:
        """Keep the point, if it is the best so far."""


def drive(
    engine: Engine,
    form: StandardForm,
    run: Run,
    undo: Callable[[Evidence], Evidence],
    referee: Referee,
) -> bool:
    """Run the engine until the referee accepts a claim (True) or the engine stalls (False).

    However else it ends, by LimitReached or Ctrl-C, the referee is given the best point.
    """
    limit = run.options.max_iter
    run.iteration_limit = run.iterations + engine.iteration_limit(form) if limit is None else limit
    best: Point | None = None
    best_error = math.inf
    unshown: Iteration | None = None
    try:
        for step in engine.steps(form, run):
            run.iterations += step.iterations
            row = _table_row(step, run, referee.sign)
            if step.shown or step.iterations:
                unshown = None if step.shown else row
            if step.shown:
                run.record(row)
            if step.figures.error < best_error:
                best, best_error = step.point(), step.figures.error
            if (step.converged and referee.accepts(undo(step.point()))) or (
                step.ray is not None and referee.accepts(undo(step.ray))
            ):
                best = None
                return True
            if run.iterations >= run.iteration_limit:
                message = f"the limit of {run.iteration_limit:,} iterations was reached"
                raise LimitReached(Status.ITERATION_LIMIT, message)
            run.limits.check()
        return False
    finally:
        if unshown is not None:
            run.record(unshown)
        if best is not None:
            restored = undo(best)
            assert isinstance(restored, Point)
            referee.remember(restored)


def _table_row(step: Step, run: Run, sign: float) -> Iteration:
    objective, dual_objective, pinfeas, dinfeas, compl = step.figures
    return Iteration(
        run.iterations,
        sign * objective,
        sign * dual_objective,
        pinfeas,
        dinfeas,
        compl,
        step.primal_step,
        step.dual_step,
        run.limits.elapsed,
        step.phase,
    )
