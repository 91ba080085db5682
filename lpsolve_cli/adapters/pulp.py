"""A PuLP solver that runs in process: `problem.solve(Solver(msg=False, timeLimit=60))`."""

from typing import Any

import pulp

from lpsolve_cli.adapters.shared import RowGatherer, limits, solve_for_host
from lpsolve_cli.model import Model
from lpsolve_cli.options import Options
from lpsolve_cli.result import Result, Status

__all__ = ["Solver"]

VERDICTS = {
    Status.OPTIMAL: pulp.LpStatusOptimal,
    Status.INFEASIBLE: pulp.LpStatusInfeasible,
    Status.UNBOUNDED: pulp.LpStatusUnbounded,
}


class Solver(pulp.LpSolver):
    """Sets each variable's `varValue` and `dj`, and each constraint's `pi` and `slack`.

    Integer variables are refused unless `mip=False` asks for the LP relaxation. `msg` prints the
    log. Other keywords are fields of `Options`. After a solve, `result` holds our own Result.
    """

    name = "LPSOLVE_CLI"

    def __init__(
        self, mip: bool = True, msg: bool = True, timeLimit: float | None = None, **settings: Any
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, **settings)
        self.result: Result | None = None
        Options(**self._settings())  # a wrong option fails here, not after the model is built

    def available(self) -> bool:
        return True

    def copy(self) -> "Solver":
        return type(self)(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any) -> int:
        variables = lp.variables()
        integer = [variable for variable in variables if variable.cat == pulp.LpInteger]
        if integer and self.mip:
            raise pulp.PulpSolverError(
                f"variable {integer[0].name} is integer, and lpsolve solves only linear programs; "
                "Solver(mip=False) solves the LP relaxation"
            )
        # PuLP 3.3 made `constraints` a method. Before, it was a dictionary.
        constraints = lp.constraints() if callable(lp.constraints) else [*lp.constraints.values()]
        try:
            model = _to_model(lp, variables, constraints)
        except ValueError as error:
            raise pulp.PulpSolverError(str(error)) from None
        self.result = solve_for_host(model, self._settings(), self.msg)
        _assign(self.result, variables, constraints)
        status = VERDICTS.get(self.result.status, pulp.LpStatusNotSolved)
        lp.assignStatus(status)
        return status

    def _settings(self) -> dict[str, Any]:
        return {"time_limit": self.timeLimit, **self.optionsDict}


def _to_model(lp: Any, variables: list[Any], constraints: list[Any]) -> Model:
    rows = RowGatherer()
    for variable in variables:
        rows.number(variable)
    for constraint in constraints:
        rows.add_row(constraint.items())
    objective = pulp.LpAffineExpression(lp.objective)
    cost = rows.vector(objective.items())
    variables[:] = rows.variables  # with any that joined a constraint after it was added
    return Model(
        rows.matrix(),
        cost,
        *limits((constraint.getLb(), constraint.getUb()) for constraint in constraints),
        *limits((variable.lowBound, variable.upBound) for variable in variables),
        sense="maximize" if lp.sense == pulp.LpMaximize else "minimize",
        offset=objective.constant,
        name=lp.name,
        row_names=[constraint.name or f"_C{i + 1}" for i, constraint in enumerate(constraints)],
        column_names=[variable.name for variable in variables],
    )


def _assign(result: Result, variables: list[Any], constraints: list[Any]) -> None:
    """What the result lacks becomes None, so that no earlier solve's value lingers."""

    def listed(vector: Any, owners: list[Any]) -> list[Any]:
        return [None] * len(owners) if vector is None else vector.tolist()

    columns = zip(variables, listed(result.x, variables), listed(result.z, variables), strict=True)
    for variable, value, reduced_cost in columns:
        variable.varValue, variable.dj = value, reduced_cost
    duals, activities = listed(result.y, constraints), listed(result.activity, constraints)
    for constraint, dual, activity in zip(constraints, duals, activities, strict=True):
        constraint.pi = dual
        constraint.slack = None if activity is None else -constraint.constant - activity
