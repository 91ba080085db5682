"""The whole solve: runs of engines until there is a verdict, and then the finishing steps.

`run.py` has the stages of one run, `rescues.py` what is tried when a run gives no verdict, and
`finishes.py` the finishing steps.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from lpsolve_cli import verify
from lpsolve_cli.core.certificates import Statuses
from lpsolve_cli.core.limits import STOPS, Limits, as_limit
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.options import OptionError, Options
from lpsolve_cli.core.result import Basis, Iteration, Note, Result, Status
from lpsolve_cli.pipeline.answer import Answer, best_point, conclude
from lpsolve_cli.pipeline.budget import Budget
from lpsolve_cli.pipeline.finishes import finish
from lpsolve_cli.pipeline.given import ModelOrPath, as_model
from lpsolve_cli.pipeline.log import Log
from lpsolve_cli.pipeline.plan import Ending, Outcome, Plan, first_plan
from lpsolve_cli.pipeline.rescues import next_plan
from lpsolve_cli.pipeline.result import make_result
from lpsolve_cli.pipeline.run import run
from lpsolve_cli.pipeline.task import Task
from lpsolve_cli.verify import Check


def solve(
    model: ModelOrPath,
    options: Options | None = None,
    *,
    start: Basis | None = None,
    progress: Callable[[Iteration], object] | None = None,
    notes: Callable[[Note], object] | None = None,
    **settings: Any,
) -> Result:
    """Solve `model`, or the file at that path, and check the answer on it.

    `settings` are fields of `Options`, such as `method="stable"` or `tol=1e-6`, and override
    `options`. `progress` receives each row of the iteration table and `notes` each stage's summary.
    `start` is a basis to go on from, such as an earlier result's, and implies the simplex method.
    A limit or Ctrl-C is not an exception: the result has that status and the best point so far.
    """
    if start is not None and settings.setdefault("method", "simplex") != "simplex":
        raise OptionError("method", f"must be simplex with a start, not {settings['method']!r}")
    if options is None or settings:
        options = replace(options, **settings) if options else Options(**settings)
    model = as_model(model)
    statuses = None if start is None else Basis(*start).to_statuses(model.columns, model.rows)
    limits = Limits(options.time_limit, options.memory_limit, options.threads)
    return solve_within(limits, model, options, Log(progress, notes), statuses)


@np.errstate(all="ignore")  # a diverging engine is caught by its figures
def solve_within(
    limits: Limits, model: Model, options: Options, log: Log, start: Statuses | None = None
) -> Result:
    """`solve`, for a caller that has its own limits."""
    task = Task(Check(model, options.tolerance), options, Budget(limits), log)
    require_solvable(task)
    return make_result(find_answer(task, start), task)


def find_answer(task: Task, start: Statuses | None = None) -> Answer:
    check, options, budget, log = task
    if crossed := verify.crossed_bounds(check.model, forgiving=True):
        return finish(Answer(Status.INFEASIBLE, message=crossed, certified="exact"), task)
    outcomes: list[Outcome] = []
    try:
        plan: Plan | None = first_plan(check, options, start)
        while plan is not None:
            outcomes.append(run(plan, budget, log))
            plan = next_plan(outcomes)
    except STOPS as stop:  # between runs
        limit = as_limit(stop)
        return Answer(limit.status, best_point(outcomes), message=limit.message)
    answer = conclude(outcomes)
    return answer if outcomes[-1].ending is Ending.STOPPED else finish(answer, task)


def require_solvable(task: Task) -> None:
    """Raise IntegerColumnsError or NumberTooLong before any time is spent on solving."""
    model, options = task.check.model, task.options
    if not options.relax:
        model.require_continuous()
    if options.exact:
        from lpsolve_cli.rational.model import require_short_numbers

        require_short_numbers(model)
