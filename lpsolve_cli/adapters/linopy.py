"""`solve` for a linopy model, and `optimize` and `solve_model` for a PyPSA network.

linopy's list of solvers is closed, so these functions stand in for the methods of the same names.
"""

import inspect
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from linopy import constants

from lpsolve_cli.adapters.guest import has_feasible_point, logs, refusal, solve_for_host
from lpsolve_cli.adapters.settings import options_from, switch, with_relax
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.names import LazyNames
from lpsolve_cli.core.result import Result, Status
from lpsolve_cli.core.sparse import Vector

__all__ = ["optimize", "solve", "solve_model", "to_model"]

CONDITIONS = {
    Status.OPTIMAL: "optimal",
    Status.INFEASIBLE: "infeasible",
    Status.UNBOUNDED: "unbounded",
    Status.ITERATION_LIMIT: "iteration_limit",
    Status.TIME_LIMIT: "time_limit",
    Status.MEMORY_LIMIT: "resource_interrupt",
    Status.STALLED: "suboptimal",
}
# Scripts pass these whatever the solver. They say how a model is to reach it, mostly through files.
IDLE_KEYWORDS = {
    "explicit_coordinate_names",
    "io_api",
    "keep_files",
    "progress",
    "sanitize_infinities",
    "sanitize_zeros",
    "set_names",
    "slice_size",
    "solver_name",
}


def solve(
    model: Any,
    *,
    log_to_console: bool = False,
    log_fn: str | os.PathLike[str] | None = None,
    relax_integrality: bool = False,
    **settings: Any,
) -> tuple[str, str]:
    """As `model.solve()`: store values and duals in `model`, and return its status and condition.

    `settings` are fields of `Options`. The status is "ok" only if there is a feasible point.
    """
    ours = {name: value for name, value in settings.items() if name not in IDLE_KEYWORDS}
    options = options_from(with_relax(ours | {"relax_integrality": relax_integrality}))
    log = logs("log_to_console", log_to_console, log_fn)
    arrays, lp = _translate(model, options.relax)
    model.solver = None  # an earlier solver's answer would outlive this one
    model.reset_solution()
    result = solve_for_host(lp, options, log)
    return model.assign_result(_answer(model, arrays, result))


def to_model(model: Any, *, relax: bool = False, relax_integrality: bool = False) -> Model:
    """A linopy model as ours, for `explain` or `write_model`. Names are like `flow[north,3]`."""
    relax = switch("relax", relax) or switch("relax_integrality", relax_integrality)
    ours = _translate(model, relax)[1].relaxation()
    # These names must outlive changes to linopy's model.
    return ours.replace(row_names=ours.row_names[:], column_names=ours.column_names[:])


def optimize(network: Any, *arguments: Any, **keywords: Any) -> tuple[str, str]:
    """As `network.optimize()`, with its arguments. Solver options are those of `solve`."""
    given = inspect.signature(network.optimize).bind(*arguments, **keywords).arguments
    settings, extra = given.pop("kwargs", {}), given.pop("extra_functionality", None)
    for name in given.keys() & {"solver_options", "log_to_console", "assign_all_duals"}:
        settings[name] = given.pop(name)

    # PyPSA checks the network and builds the model in its own way. Its last step before it would
    # call a solver is this hook, so that is where we take over.
    def take_over(network: Any, snapshots: Any) -> None:
        if extra:
            extra(network, snapshots)
        raise _Built

    with suppress(_Built):
        network.optimize(extra_functionality=take_over, **given)
    return solve_model(network, **settings)


def solve_model(
    network: Any,
    extra_functionality: Callable[[Any, Any], object] | None = None,
    *,
    solver_options: Mapping[str, Any] | None = None,
    assign_all_duals: bool = False,
    **settings: Any,
) -> tuple[str, str]:
    """As `network.optimize.solve_model()`, for a model that `create_model()` has built."""
    all_duals = switch("assign_all_duals", assign_all_duals)
    if extra_functionality:
        extra_functionality(network, network.model.parameters.snapshots.to_index())
    status, condition = solve(network.model, **{**(solver_options or {}), **settings})
    if status == "ok":
        network.optimize.assign_solution()
        network.optimize.assign_duals(all_duals)
        network.optimize.post_processing()
    return status, condition


class _Built(Exception):
    """PyPSA has built its model."""


def _translate(model: Any, relax: bool) -> tuple[Any, Model]:
    """linopy's arrays, and our model of them."""
    _require_linear(model)
    arrays = _arrays(model)
    lp = _from_arrays(model, arrays)
    if not relax:
        lp.require_continuous()
    return arrays, lp


def _require_linear(model: Any) -> None:
    if model.objective.expression.empty:
        raise ValueError("the model has no objective; add_objective(0 * x) asks for feasibility")
    if model.is_quadratic:
        raise ValueError(refusal("the objective is quadratic"))
    for group, kind in (
        (model.variables.sos, "an SOS set"),
        (model.variables.semi_continuous, "semi-continuous"),
        (model.indicator_constraints, "an indicator constraint"),
    ):
        for name in group:
            raise ValueError(refusal(f"{name} is {kind}"))


def _arrays(model: Any) -> Any:
    """`model.matrices`, with no list of active rows taken from linopy's cache or left in it.

    Its own solve masks rows with an infinite right-hand side, and does not renew that list.
    """
    model.constraints.label_index.invalidate()
    arrays = model.matrices
    model.constraints.label_index.invalidate()
    return arrays


def _from_arrays(model: Any, arrays: Any) -> Model:
    return Model(
        np.zeros((0, len(arrays.vlabels))) if arrays.A is None else arrays.A,
        arrays.c,
        np.where(arrays.sense == "<", -np.inf, arrays.b),
        np.where(arrays.sense == ">", np.inf, arrays.b),
        arrays.lb,
        arrays.ub,
        sense="maximize" if model.sense == "max" else "minimize",
        row_names=_names(arrays.clabels, model.constraints),
        column_names=_names(arrays.vlabels, model.variables),
        integer=np.isin(arrays.vtypes, ("B", "I")),
    )


def _names(labels: Any, container: Any) -> LazyNames:
    """Made on demand, since a solve names a row or two at most."""

    def name_of(position: int) -> str:
        name, coordinates = container.get_label_position(int(labels[position]))
        return f"{name}[{','.join(map(str, coordinates.values()))}]" if coordinates else name

    return LazyNames(name_of, len(labels))


def _answer(model: Any, arrays: Any, result: Result) -> Any:
    feasible = has_feasible_point(result)
    condition = CONDITIONS[result.status]
    if result.status == Status.STALLED and not feasible:
        condition = "other"
    status = constants.Status.process("ok" if feasible else "warning", condition)
    status.legacy_status = result.message or result.status
    solution = constants.Solution()
    if feasible:
        solution.primal = _by_label(result.x, arrays.vlabels, model.variables)
        solution.dual = _by_label(result.y, arrays.clabels, model.constraints)
        solution.objective = result.objective
    report = constants.SolverReport(runtime=result.seconds["total"])
    return constants.Result(status, solution, solver_name="lpsolve_cli", report=report)


def _by_label(values: Any, labels: Any, container: Any) -> Vector:
    """Masked and removed entries keep their labels, and get NaN."""
    spread = np.full(max((item.range[1] for _, item in container.items()), default=0), np.nan)
    spread[labels] = values
    return spread
