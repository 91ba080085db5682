"""The solver behind `pyomo.environ.SolverFactory`."""

from collections.abc import Mapping
from typing import Any

from pyomo import environ as pyo
from pyomo.core.base.PyomoModel import ModelSolutions
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import OptSolver, Solution, SolutionStatus, SolverResults, SolverStatus
from pyomo.opt import TerminationCondition as Termination

from lpsolve_cli.adapters.guest import logs, solve_for_host
from lpsolve_cli.adapters.pyomo.translation import DESCRIPTION, NAME, VERSION, Translation
from lpsolve_cli.adapters.settings import switch
from lpsolve_cli.core.result import Result, Status

OUTCOMES = {
    Status.OPTIMAL: (SolverStatus.ok, Termination.optimal),
    Status.INFEASIBLE: (SolverStatus.warning, Termination.infeasible),
    Status.UNBOUNDED: (SolverStatus.warning, Termination.unbounded),
    Status.ITERATION_LIMIT: (SolverStatus.aborted, Termination.maxIterations),
    Status.TIME_LIMIT: (SolverStatus.aborted, Termination.maxTimeLimit),
    Status.MEMORY_LIMIT: (SolverStatus.aborted, Termination.resourceInterrupt),
    Status.STALLED: (SolverStatus.aborted, Termination.minStepLength),
}
# What Pyomo's own solvers take, and has no meaning for one that uses no file and no process.
IDLE_KEYWORDS = {
    # For the solver's files, its process and its start.
    *("available", "keepfiles", "report_timing", "save_results", "select", "solnfile"),
    *("solver_io", "suffixes", "use_signal_handling", "warmstart", "warmstart_file"),
    *("priorities", "priorities_file"),
    # For the writers of LP, MPS and NL files.
    *("allow_quadratic_constraint", "allow_quadratic_objective", "column_order"),
    *("export_defined_variables", "export_nonlinear_variables", "file_determinism"),
    *("force_objective_constant", "include_all_variable_bounds", "io_options", "labeler"),
    *("linear_presolve", "output_fixed_variable_bounds", "row_order", "scale_model"),
    *("show_section_timing", "skip_objective_sense", "skip_trivial_constraints"),
    *("symbolic_solver_labels", "writer_config"),
}


@pyo.SolverFactory.register(NAME, doc=DESCRIPTION)
class Solver(OptSolver):
    """Loads values, and fills the import suffixes `dual`, `rc` and `slack`.

    `options` takes the fields of `Options`. Integer variables are refused without `relax`, or its
    alias `relax_integrality`. After a solve, `result` holds our own Result.
    """

    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{"type": NAME, **keywords})
        self._capabilities.linear = True
        self.result: Result | None = None

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return VERSION

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        logfile: str | None = None,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: Mapping[str, Any] | None = None,
        options_string: str = "",
        solver_options: Mapping[str, Any] | None = None,
        raise_exception_on_nonoptimal_result: bool = False,
        **keywords: Any,
    ) -> Any:
        if unknown := sorted(keywords.keys() - IDLE_KEYWORDS):
            raise TypeError(f"solve() got unexpected keywords: {', '.join(unknown)}")
        load = switch("load_solutions", load_solutions)
        spelled = self._options_string_to_dict(options_string or "")
        settings = {**self.options, **(options or {}), **(solver_options or {}), **spelled}
        if timelimit:  # to Pyomo's own solvers, 0 is no limit
            settings["time_limit"] = timelimit
        lp = Translation(model, settings)
        self.result = solve_for_host(lp.model, lp.options, logs("tee", tee, logfile))
        if raise_exception_on_nonoptimal_result and self.result.status != Status.OPTIMAL:
            raise RuntimeError(f"lpsolve found no optimum: the status is {self.result.status}")
        results = _results(lp, self.result)
        if load and len(results.solution):
            solutions = getattr(model, "solutions", None)  # a mere block has none
            (ModelSolutions(model) if solutions is None else solutions).load_from(results)
            results.solution.clear()
        return results


def _results(lp: Translation, result: Result) -> Any:
    results, model = SolverResults(), lp.model
    solver, problem = results.solver, results.problem
    solver.name = NAME
    solver.time = solver.wallclock_time = result.seconds["total"]
    solver.status, solver.termination_condition = OUTCOMES[result.status]
    solver.termination_message = result.message or str(result.status)
    problem.name, problem.sense = model.name, getattr(pyo, model.sense)
    problem.number_of_constraints, problem.number_of_variables = model.rows, model.columns
    problem.number_of_nonzeros = model.nonzeros
    problem.number_of_objectives = len(lp.objectives)
    if result.status == Status.OPTIMAL:
        bounds: Any = (result.objective, result.dual_objective)
        problem.lower_bound, problem.upper_bound = sorted(bounds)
    if result.status not in (Status.INFEASIBLE, Status.UNBOUNDED):
        _insert_solution(results, lp, result)
    return results


def _insert_solution(results: Any, lp: Translation, result: Any) -> None:
    solution, symbols = Solution(), SymbolMap()

    def symbol(component: Any, name: str) -> str:
        """Components of different models may share a name."""
        while name in symbols.bySymbol:
            name = f"{name}#{len(symbols.bySymbol)}"
        symbols.addSymbol(component, name)
        return name

    optimal = result.status == Status.OPTIMAL
    solution.status = SolutionStatus.optimal if optimal else SolutionStatus.stoppedByLimit
    columns = (lp.variables, lp.model.column_names, result.x.tolist(), result.z.tolist())
    for variable, name, x, z in zip(*columns, strict=True):
        solution.variable[symbol(variable, name)] = {"Value": x, "Rc": z}
    slacks = lp.slacks(result.activity).tolist()
    rows = (lp.constraints, lp.model.row_names, result.y.tolist(), slacks)
    for constraint, name, y, slack in zip(*rows, strict=True):
        solution.constraint[symbol(constraint, name)] = {"Dual": y, "Slack": slack}
    for objective in lp.objectives:
        solution.objective[symbol(objective, objective.name)] = {"Value": result.objective}
    results.solution.insert(solution)
    results._smap = symbols  # where Pyomo's loader looks for it
