"""A Pyomo solver that runs in process. Importing this registers `SolverFactory("lpsolve_cli")`."""

from collections.abc import Mapping
from typing import Any

from pyomo import environ as pyo
from pyomo.core.base.component import ActiveComponent
from pyomo.core.base.PyomoModel import ModelSolutions
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import OptSolver, Solution, SolutionStatus, SolverResults, SolverStatus
from pyomo.opt import TerminationCondition as Termination
from pyomo.repn import generate_standard_repn

from lpsolve_cli import __version__
from lpsolve_cli.adapters.shared import RowGatherer, limits, solve_for_host
from lpsolve_cli.model import Model
from lpsolve_cli.result import Result, Status

__all__ = ["Solver"]

NAME = "lpsolve_cli"
OUTCOMES = {
    Status.OPTIMAL: (SolverStatus.ok, Termination.optimal),
    Status.INFEASIBLE: (SolverStatus.warning, Termination.infeasible),
    Status.UNBOUNDED: (SolverStatus.warning, Termination.unbounded),
    Status.ITERATION_LIMIT: (SolverStatus.aborted, Termination.maxIterations),
    Status.TIME_LIMIT: (SolverStatus.aborted, Termination.maxTimeLimit),
    Status.MEMORY_LIMIT: (SolverStatus.aborted, Termination.resourceInterrupt),
    Status.STALLED: (SolverStatus.aborted, Termination.minStepLength),
}
LINEAR_COMPONENTS = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)
# Scripts pass these to any solver. They concern files, and there are none.
IDLE_KEYWORDS = {"keepfiles", "report_timing", "suffixes", "symbolic_solver_labels", "warmstart"}


@pyo.SolverFactory.register(NAME, doc="lpsolve-cli, a linear programming solver, in process")
class Solver(OptSolver):
    """Loads values, and duals and reduced costs into the import suffixes `dual` and `rc`.

    `options` takes the fields of `Options`, and `relax_integrality`, without which integer
    variables are refused. After a solve, `result` holds our own Result.
    """

    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{"type": NAME, **keywords})
        self._capabilities.linear = True
        self.result: Result | None = None

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".")[:3])

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: Mapping[str, Any] | None = None,
        **keywords: Any,
    ) -> Any:
        if unknown := sorted(keywords.keys() - IDLE_KEYWORDS):
            raise TypeError(f"solve() got unexpected keywords: {', '.join(unknown)}")
        settings = {**self.options, **(options or {})}
        if timelimit is not None:
            settings["time_limit"] = timelimit
        translation = _Translation(model, settings.pop("relax_integrality", False))
        self.result = solve_for_host(translation.model, settings, tee)
        results = translation.results(self.result)
        if load_solutions and len(results.solution):
            solutions = getattr(model, "solutions", None)  # a mere block has none
            (ModelSolutions(model) if solutions is None else solutions).load_from(results)
            results.solution.clear()
        return results


class _Translation:
    """A Pyomo block as a Model, and a Result as Pyomo's results. Fixed variables are constants."""

    def __init__(self, block: Any, relax: bool) -> None:
        for kind in block.collect_ctypes(active=True):
            if issubclass(kind, ActiveComponent) and kind not in LINEAR_COMPONENTS:
                raise ValueError(f"the model has an active {kind.__name__}, so it is not an LP")
        self.objectives = list(block.component_data_objects(pyo.Objective, active=True))
        if len(self.objectives) > 1:
            raise ValueError(f"the model has {len(self.objectives)} active objectives, not one")
        self.constraints = list(block.component_data_objects(pyo.Constraint, active=True))

        rows, row_bounds = RowGatherer(), []
        for constraint in self.constraints:
            terms, constant = _linear(constraint, constraint.body)
            rows.add_row(terms)
            lower, upper = (
                b if b is None else b - constant for b in (constraint.lb, constraint.ub)
            )
            row_bounds.append((lower, upper))
        objective = self.objectives[0] if self.objectives else None
        terms, offset = ([], 0.0) if objective is None else _linear(objective, objective.expr)
        cost = rows.vector(terms)

        self.variables = rows.variables
        for variable in () if relax else self.variables:
            if not variable.is_continuous():
                raise ValueError(
                    f"variable {variable.name} is integer, and lpsolve solves only linear programs;"
                    " the option relax_integrality=True solves the LP relaxation"
                )
        self.model = Model(
            rows.matrix(),
            cost,
            *limits(row_bounds),
            *limits(variable.bounds for variable in self.variables),
            sense="minimize" if objective is None or objective.is_minimizing() else "maximize",
            offset=offset,
            name=block.name,
            row_names=[constraint.name for constraint in self.constraints],
            column_names=[variable.name for variable in self.variables],
        )

    def results(self, result: Result) -> Any:
        results, model = SolverResults(), self.model
        solver, problem = results.solver, results.problem
        solver.name, solver.wallclock_time = NAME, result.seconds["total"]
        solver.status, solver.termination_condition = OUTCOMES[result.status]
        solver.termination_message = result.message or str(result.status)
        problem.name, problem.sense = model.name, getattr(pyo, model.sense)
        problem.number_of_constraints, problem.number_of_variables = model.rows, model.columns
        problem.number_of_nonzeros = model.nonzeros
        problem.number_of_objectives = len(self.objectives)
        if result.status == Status.OPTIMAL:
            bounds: Any = (result.objective, result.dual_objective)
            problem.lower_bound, problem.upper_bound = sorted(bounds)
        if result.status not in (Status.INFEASIBLE, Status.UNBOUNDED):
            self._insert_solution(results, result)
        return results

    def _insert_solution(self, results: Any, result: Any) -> None:
        solution, symbols = Solution(), SymbolMap()
        optimal = result.status == Status.OPTIMAL
        solution.status = SolutionStatus.optimal if optimal else SolutionStatus.stoppedByLimit
        for name, x, z in zip(self.model.column_names, result.x, result.z, strict=True):
            solution.variable[name] = {"Value": float(x), "Rc": float(z)}
        for name, y in zip(self.model.row_names, result.y, strict=True):
            solution.constraint[name] = {"Dual": float(y)}
        for objective in self.objectives:
            solution.objective[objective.name] = {"Value": result.objective}
            symbols.addSymbol(objective, objective.name)
        symbols.addSymbols(zip(self.variables, self.model.column_names, strict=True))
        symbols.addSymbols(zip(self.constraints, self.model.row_names, strict=True))
        results.solution.insert(solution)
        results._smap = symbols  # where Pyomo's loader looks for it


def _linear(component: Any, expression: Any) -> tuple[list[tuple[Any, float]], float]:
    form = generate_standard_repn(expression, quadratic=False)
    if not form.is_linear():
        raise ValueError(f"{component.name} is not linear, and lpsolve solves only linear programs")
    return list(zip(form.linear_vars, form.linear_coefs, strict=True)), float(form.constant)
