"""A model that is changed and solved in turn. Each solve goes on from the last one's basis."""

from dataclasses import replace
from typing import Any

from lpsolve_cli.certificates import Point, Statuses
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.incremental.editable import EditableModel
from lpsolve_cli.incremental.warm import WarmStart
from lpsolve_cli.limits import STOPS, Limits, as_limit
from lpsolve_cli.model import Model
from lpsolve_cli.options import Options
from lpsolve_cli.pipeline.answer import Answer
from lpsolve_cli.pipeline.budget import Budget
from lpsolve_cli.pipeline.given import ModelOrPath, as_model
from lpsolve_cli.pipeline.log import Log
from lpsolve_cli.pipeline.plan import FEW_NONZEROS, Plan, first_plan
from lpsolve_cli.pipeline.result import make_result
from lpsolve_cli.pipeline.solving import find_answer
from lpsolve_cli.pipeline.task import Task
from lpsolve_cli.presolve.problem import Problem
from lpsolve_cli.result import Result, Status
from lpsolve_cli.verify import Check


class Solver(EditableModel):
    """Takes the settings of `solve`. Limits are for each solve, and every answer is checked.

    The method, `auto` by default, is that of cold solves: the first, and any that a warm start
    fails to finish. Warm ones are by the simplex method.
    """

    def __init__(self, model: ModelOrPath, options: Options | None = None, **settings: Any) -> None:
        super().__init__(as_model(model))
        options = replace(options or Options(method="auto"), **settings)
        self._options = options = replace(options, vertex=True)
        self._warm_options = replace(options, method="simplex", variant=None, tol=options.tolerance)
        self._limits = Limits(options.time_limit, options.memory_limit, options.threads)
        self._warm: WarmStart | None = None
        # What a cold solve left. It gets a tableau only if there is another solve.
        self._left: tuple[Model, Statuses | Point] | None = None

    @property
    def options(self) -> Options:
        return self._options

    def solve(self) -> Result:
        """A limit or Ctrl-C is a status, as in `solve`, and the next call goes on from there."""
        try:
            self._limits.restart()
            return self._solve()
        except STOPS as stop:  # in the bookkeeping around the solve, which is much of a short one
            limit = as_limit(stop)
            return make_result(Answer(limit.status, message=limit.message), self._new_task())

    def _solve(self) -> Result:
        task = self._new_task()
        answer = find_answer(task, lambda: self._first_plan(task.check))
        if self._warm is None or any(each.reason == "start_cold" for each in task.log.attempts):
            self._keep(answer, task)
        return make_result(answer, task)

    def _new_task(self) -> Task:
        options = self._options
        return Task(Check(self.model, options.tolerance), options, Budget(self._limits), Log())

    def _first_plan(self, check: Check) -> Plan | None:
        warm = self._warm_start(check.model)
        if warm is None or warm.has_crossed_bounds():
            return first_plan(check, self._options)
        return Plan(
            Problem(check.model), check, self._warm_options, warm.engine, cold=self._options
        )

    def _warm_start(self, model: Model) -> WarmStart | None:
        # Taken out meanwhile, so that a stop can lose them but not leave them half changed.
        warm, left, self._warm, self._left = self._warm, self._left, None, None
        if left:
            warm = WarmStart.at(*left, self._new_run())
        if warm is None:
            if self._options.method != "auto" or model.nonzeros > FEW_NONZEROS:
                return None
            # As `auto` would do, but with a tableau that can be kept.
            warm = WarmStart.at(model, None, self._new_run())
            self._mark()
        elif not warm.follow(model):
            warm = warm.successor(model, self._kept(), self._new_run())
            self._mark()
        self._warm = warm
        return warm

    def _new_run(self) -> Run:
        return Run(self._warm_options, self._limits)

    def _keep(self, answer: Answer, task: Task) -> None:
        """Keep the basis of a cold solve, or the best point of one that a limit has stopped."""
        self._warm, start = None, answer.basis
        self._mark()
        if start is not None:
            self._left = task.check.model, start
        elif answer.point and answer.status != Status.STALLED:
            self._left = task.check.model, task.check.as_minimising(answer.point)
