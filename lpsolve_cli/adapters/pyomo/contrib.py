"""The solver behind `pyomo.contrib.solver`, the interface that Pyomo is moving to."""

import time
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common import solution_loader, util
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.core.base.suffix import Suffix

from lpsolve_cli.adapters.guest import has_feasible_point, solve_for_host
from lpsolve_cli.adapters.pyomo.translation import DESCRIPTION, NAME, VERSION, Translation
from lpsolve_cli.core.result import Result, Status

OUTCOMES = {
    Status.OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Status.INFEASIBLE: TerminationCondition.provenInfeasible,
    Status.UNBOUNDED: TerminationCondition.unbounded,
    Status.ITERATION_LIMIT: TerminationCondition.iterationLimit,
    Status.TIME_LIMIT: TerminationCondition.maxTimeLimit,
    Status.MEMORY_LIMIT: TerminationCondition.error,
    Status.STALLED: TerminationCondition.minStepLength,
}
# Pyomo renamed this class, and its `get_primals` to `get_vars`.
Loader: Any = getattr(solution_loader, "SolutionLoader", None) or solution_loader.SolutionLoaderBase


# Pyomo also registers a wrapper in its classic factory, which must not displace our solver there.
@SolverFactory.register(NAME, legacy_name=f"{NAME}_v2", doc=DESCRIPTION)
class Solver(SolverBase):
    """`solver_options` takes what the classic solver's `options` does."""

    CONFIG = BranchAndBoundConfig()  # scripts pass its `rel_gap` and `abs_gap` to any solver
    result: Result | None = None

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return VERSION

    def solve(self, model: Any, **keywords: Any) -> Any:
        results, started = Results(), time.perf_counter()
        results.timing_info.start_timestamp = datetime.now(UTC)
        config = results.solver_config = self.config(value=keywords, preserve_implicit=True)
        common = {"time_limit": config.time_limit, "threads": config.threads}
        lp = Translation(model, common | config.solver_options.value())
        result = self.result = solve_for_host(lp.model, lp.options, config.tee)

        optimal, feasible = result.status == Status.OPTIMAL, has_feasible_point(result)
        results.solver_name, results.solver_version = NAME, VERSION
        results.termination_condition = OUTCOMES[result.status]
        results.solution_loader = loader = SolutionLoader(model, lp, result if feasible else None)
        if feasible:
            results.solution_status = SolutionStatus.optimal if optimal else SolutionStatus.feasible
        if feasible and lp.objectives:
            results.incumbent_objective = result.objective
            results.objective_bound = result.dual_objective if optimal else None
        if config.raise_exception_on_nonoptimal_result and not optimal:
            raise util.NoOptimalSolutionError
        if config.load_solutions:
            if not feasible:
                raise util.NoFeasibleSolutionError
            loader.load_vars()
            loader.load_import_suffixes()
        results.timing_info.wall_time = time.perf_counter() - started
        return results


class SolutionLoader(Loader):
    def __init__(self, block: Any, lp: Translation, result: Result | None) -> None:
        self._pyomo_model = block
        self._lp, self._result = lp, result

    def get_number_of_solutions(self) -> int:
        return 0 if self._result is None else 1

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        if self._result is None:
            raise util.NoSolutionError
        return _chosen(self._lp.variables, self._result.x, vars_to_load)

    get_primals = get_vars

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> Any:
        if self._result is None:
            raise util.NoDualsError
        return dict(_chosen(self._lp.constraints, self._result.y, cons_to_load))

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        if self._result is None:
            raise util.NoReducedCostsError
        return _chosen(self._lp.variables, self._result.z, vars_to_load)

    def get_slacks(self, cons_to_load: Sequence[Any] | None = None) -> Any:
        if self._result is None or self._result.activity is None:
            raise util.NoSolutionError
        slacks = self._lp.slacks(self._result.activity)
        return dict(_chosen(self._lp.constraints, slacks, cons_to_load))

    def load_import_suffixes(self) -> None:
        """Pyomo's own method does not know `slack`, and older versions have none."""
        getters = {"dual": self.get_duals, "rc": self.get_reduced_costs, "slack": self.get_slacks}
        for suffix in self._pyomo_model.component_objects(Suffix, active=True):
            if suffix.import_enabled():
                suffix.clear()
                if getter := getters.pop(suffix.local_name, None):  # the outermost of a name
                    suffix.update(getter())


def _chosen(components: list[Any], values: Any, wanted: Sequence[Any] | None) -> Any:
    """A variable that is fixed or unused has no column, and is left out."""
    known = ComponentMap(zip(components, values.tolist(), strict=True))
    if wanted is None:
        return known
    return ComponentMap((component, known[component]) for component in wanted if component in known)
