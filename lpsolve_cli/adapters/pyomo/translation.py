"""A Pyomo block as a Model, for both of Pyomo's interfaces."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from pyomo import environ as pyo
from pyomo.core.base.component import ActiveComponent
from pyomo.core.expr.visitor import identify_variables
from pyomo.repn import generate_standard_repn

from lpsolve_cli import __version__
from lpsolve_cli.adapters.guest import refusal
from lpsolve_cli.adapters.rows import RowGatherer, limits
from lpsolve_cli.adapters.settings import options_from, with_relax
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import Vector

NAME = "lpsolve_cli"
DESCRIPTION = "lpsolve-cli, a linear programming solver, in process"
VERSION = tuple(int(part) for part in __version__.split(".")[:3])
LINEAR_COMPONENTS = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)
# The check takes an empty row that misses by this little for rounding residue.
EMPTY_ROW_MARGIN = 1e-13

Terms = list[tuple[Any, float]]


class Translation:
    """`model` and `options` for a solve, and the component behind each column and row.

    Fixed variables are constants, so a constraint on them alone is an empty row, which the solver
    judges like any other.
    """

    def __init__(self, block: Any, settings: Mapping[str, Any]) -> None:
        self.options = options_from(with_relax(settings))
        _require_concrete_lp(block)
        self.objectives = list(block.component_data_objects(pyo.Objective, active=True))
        if len(self.objectives) > 1:
            raise ValueError(f"the model has {len(self.objectives)} active objectives, not one")
        self.constraints = list(block.component_data_objects(pyo.Constraint, active=True))

        rows, row_bounds = RowGatherer(), []
        for constraint in self.constraints:
            terms, lower, upper = _row(constraint)
            rows.add_row(terms)
            row_bounds.append((lower, upper))
        objective = self.objectives[0] if self.objectives else None
        terms, offset = ([], 0.0) if objective is None else _linear(objective, objective.expr)
        cost = rows.vector(terms)

        self.variables = rows.variables
        self.model = Model(
            rows.matrix(),
            cost,
            *limits(row_bounds),
            *limits((v.value, v.value) if v.fixed else v.bounds for v in self.variables),
            sense="minimize" if objective is None or objective.is_minimizing() else "maximize",
            offset=offset,
            name=block.name,
            row_names=[constraint.name for constraint in self.constraints],
            column_names=[variable.name for variable in self.variables],
            integer=[not (v.fixed or v.is_continuous()) for v in self.variables],
        )
        if not self.options.relax:
            self.model.require_continuous("the option relax=True")

    def slacks(self, activity: Vector) -> Vector:
        """Each row's bound minus its activity, as Pyomo's Gurobi and CPLEX solvers give it.

        Of two finite bounds it is the farther that counts.
        """
        below, above = self.model.row_lower - activity, self.model.row_upper - activity
        from_upper = np.isfinite(above) & (np.isinf(below) | (above > -below))
        return np.where(from_upper, above, below)


def _require_concrete_lp(block: Any) -> None:
    if not hasattr(block, "is_constructed"):
        raise TypeError(f"expected a pyomo.environ model or block, not a {type(block).__name__}")
    if not block.is_constructed():
        # It would pass for an empty model. Pyomo's own solvers raise this kind of error.
        raise RuntimeError(
            f"model {block.name} is not constructed; solve what its create_instance() returns"
        )
    for kind in block.collect_ctypes(active=True):
        if issubclass(kind, ActiveComponent) and kind not in LINEAR_COMPONENTS:
            raise ValueError(refusal(f"the model has an active {kind.__name__}"))


def _row(constraint: Any) -> tuple[Terms, float, float]:
    lower = -math.inf if constraint.lb is None else constraint.lb
    upper = math.inf if constraint.ub is None else constraint.ub
    terms, constant = _linear(constraint, constraint.body)
    if not terms and max(lower - constant, constant - upper) > EMPTY_ROW_MARGIN:
        # Whether a larger miss is residue depends on the size of the terms, so they are kept.
        with suppress(ValueError), _unfixed(constraint.body):
            terms, constant = _linear(constraint, constraint.body)
    return terms, lower - constant, upper - constant


@contextmanager
def _unfixed(expression: Any) -> Iterator[None]:
    fixed = [variable for variable in identify_variables(expression) if variable.fixed]
    try:
        for variable in fixed:
            variable.fixed = False
        yield
    finally:
        for variable in fixed:
            variable.fixed = True


def _linear(component: Any, expression: Any) -> tuple[Terms, float]:
    form = generate_standard_repn(expression, quadratic=False)
    if not form.is_linear():
        raise ValueError(refusal(f"{component.name} is not linear"))
    return list(zip(form.linear_vars, form.linear_coefs, strict=True)), float(form.constant)
