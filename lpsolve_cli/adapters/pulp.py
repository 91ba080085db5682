"""A solver for PuLP 2.9, 3 and 4, in process: `problem.solve(Solver(msg=False, timeLimit=60))`."""

import math
import os
from operator import attrgetter
from typing import Any

import pulp

from lpsolve_cli.adapters.guest import has_feasible_point, logs, refusal, solve_for_host, warn
from lpsolve_cli.adapters.rows import RowGatherer, limits
from lpsolve_cli.adapters.settings import options_from, switch
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.options import Options
from lpsolve_cli.core.result import Result, Status

__all__ = ["Solver"]

# PuLP 4 keeps the model in Rust, wraps a variable afresh at each access, and returns statistics.
PULP_4 = hasattr(pulp.LpSolver, "buildStats")
# The names in its LpSolveStatus. Earlier versions have only the verdicts, as LpStatusOptimal etc.
OUTCOMES = {
    Status.OPTIMAL: "Optimal",
    Status.INFEASIBLE: "Infeasible",
    Status.UNBOUNDED: "Unbounded",
    Status.ITERATION_LIMIT: "IterationLimit",
    Status.TIME_LIMIT: "TimeLimit",
    Status.MEMORY_LIMIT: "MemoryLimit",
    Status.STALLED: "NumericalError",
}
# Scripts pass these to any solver. They concern branch and bound, or a solver's process and files.
IDLE_KEYWORDS = {"gapAbs", "gapRel", "keepFiles", "maxNodes", "timeMode", "warmStart"}
RELAX = "Solver(mip=False)"


class Solver(pulp.LpSolver):
    """Sets each variable's `varValue` and `dj`, and each constraint's `pi` and `slack`.

    Integer variables and SOS sets are refused unless `mip=False` or `relax=True` asks for the LP
    relaxation. `msg` prints the log, and `logPath` writes it. Other keywords are fields of
    `Options`. After a solve, `result` holds our own Result.
    """

    name = "LPSOLVE_CLI"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        logPath: str | os.PathLike[str] | None = None,
        **settings: Any,
    ) -> None:
        super().__init__(
            mip=switch("mip", mip),
            msg=switch("msg", msg),
            timeLimit=timeLimit,
            logPath=logPath and os.fspath(logPath),  # `toJson` cannot store a Path
            **settings,
        )
        if self.options:
            warn("options are taken as keywords, not as a list")
        self.result: Result | None = None
        self._options()  # a wrong option fails here, not after the model is built

    def available(self) -> bool:
        return True

    def copy(self) -> "Solver":
        return type(self)(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any) -> Any:
        start = pulp.apis.core.clocks() if PULP_4 else None
        # PuLP 3.3 made `constraints` a method. Before, it was a dictionary.
        constraints = lp.constraints() if callable(lp.constraints) else [*lp.constraints.values()]
        variables = lp.exported_variables() if PULP_4 else lp.variables()
        options = self._options()
        try:
            model, variables = _to_model(lp, variables, constraints)
            _require_lp(lp, model, options.relax)
        except ValueError as error:
            raise pulp.PulpSolverError(str(error)) from None
        log = logs("msg", self.msg, self.optionsDict.get("logPath"))
        result = self.result = solve_for_host(model, options, log)
        _assign(result, variables, constraints)
        outcome = OUTCOMES[result.status]
        if PULP_4:
            status = pulp.LpSolveStatus[outcome]
            return self.buildStats(lp, status, has_feasible_point(result), start=start)
        status = getattr(pulp, f"LpStatus{outcome}", pulp.LpStatusNotSolved)
        lp.assignStatus(status)
        return status

    def _options(self) -> Options:
        ours = self.optionsDict.keys() - IDLE_KEYWORDS - {"logPath"}
        settings = {name: self.optionsDict[name] for name in ours}
        if not switch("mip", self.mip):
            settings["relax"] = True
        return options_from({"time_limit": self.timeLimit, **settings})


def _has_sos(lp: Any) -> bool:
    return bool(lp.has_sos() if PULP_4 else lp.sos1 or lp.sos2)


def _require_lp(lp: Any, model: Model, relax: bool) -> None:
    if not relax:
        model.require_continuous(RELAX)
    if _has_sos(lp):
        if not relax:
            raise ValueError(refusal("the problem has SOS sets", RELAX))
        warn("the LP relaxation leaves out the SOS sets")


def _to_model(lp: Any, variables: list[Any], constraints: list[Any]) -> tuple[Model, list[Any]]:
    """The model, and the variable of each column: one may have joined a constraint later."""
    rows = RowGatherer(attrgetter("id") if PULP_4 else id)
    for variable in variables:
        rows.number(variable)
    for constraint in constraints:
        rows.add_row(constraint.items())
    objective = lp.objective
    cost = rows.vector(() if objective is None else objective.items())
    model = Model(
        rows.matrix(),
        cost,
        *limits((constraint.getLb(), constraint.getUb()) for constraint in constraints),
        *limits((variable.lowBound, variable.upBound) for variable in rows.variables),
        sense="maximize" if lp.sense == pulp.LpMaximize else "minimize",
        offset=0.0 if objective is None else objective.constant,
        name=lp.name,
        row_names=[constraint.name or f"_C{i + 1}" for i, constraint in enumerate(constraints)],
        column_names=[variable.name for variable in rows.variables],
        integer=[variable.cat == pulp.LpInteger for variable in rows.variables],
        relaxed=_has_sos(lp),
    )
    return model, rows.variables


def _assign(result: Result, variables: list[Any], constraints: list[Any]) -> None:
    rhs = [-constraint.constant for constraint in constraints]
    _set(variables, "varValue", result.x)
    _set(variables, "dj", result.z)
    _set(constraints, "pi", result.y)
    _set(constraints, "slack", None if result.activity is None else rhs - result.activity)


def _set(owners: list[Any], attribute: str, values: Any) -> None:
    """What the result lacks is cleared, so that no earlier solve's value lingers."""
    if values is not None:
        for owner, value in zip(owners, values.tolist(), strict=True):
            setattr(owner, attribute, value)
        return
    for owner in owners:
        setattr(owner, attribute, None)
        # PuLP 4 ignores None for duals, and 4.0 for values too.
        if getattr(owner, attribute) is not None:
            setattr(owner, attribute, math.nan)


# `getSolver` and `getSolverFromDict` look here. Only PuLP 4 has a function to extend the list.
if PULP_4:
    pulp.apis.addSolver(Solver)
else:
    pulp.apis._all_solvers.append(Solver)
