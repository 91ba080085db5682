"""The cheapest moves of bounds that make a model feasible, from its elastic model.

Each bound that may move gets a column, costing its weight, that reaches past it. For a row that is
a unit column; for a column's bound it is a copy of that column, so no row is added.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from lpsolve_cli.certificates import BASIC, Statuses
from lpsolve_cli.limits import Limits
from lpsolve_cli.model import Model
from lpsolve_cli.naming import matching
from lpsolve_cli.options import Options
from lpsolve_cli.pipeline import Ledger, carry_out
from lpsolve_cli.pipeline.given import ModelOrPath, as_model
from lpsolve_cli.result import Basis, Iteration, Note, Result, Status
from lpsolve_cli.sparse import Mask, Vector
from lpsolve_cli.text import count
from lpsolve_cli.transform.standard_form import with_row_variables

ROUNDING = 1e-12  # of a row's terms: a smaller excess is no reason to move it
SPARE = 1e-9  # of a move: room to leave, if the least one is too tight to solve after


class Move(NamedTuple):
    """One side of a row's or a column's bounds, moved outwards from `old` to `new`."""

    kind: Literal["row", "column"]
    name: str
    side: Literal["lower", "upper"]
    old: float
    new: float
    weight: float


@dataclass(eq=False, kw_only=True)
class Repair:
    """What `repair` found.

    `status` is `optimal` if `moves` are the cheapest that serve, and there are none if the model
    was feasible. Then `total` is their weighted sum, `model` has them made, and `result` is its
    solve. It is `infeasible` if what must be kept is in conflict. Any other says why the search
    ended early.
    """

    status: Status
    message: str = ""
    total: float | None = None
    moves: list[Move] = field(default_factory=list)
    model: Model | None = None
    result: Result | None = None
    seconds: float = 0.0


def repair(
    model: ModelOrPath,
    keep: Iterable[str] = (),
    weights: Mapping[str, float] | Iterable[tuple[str, float]] = (),
    *,
    rows_only: bool = False,
    progress: Callable[[Iteration], object] | None = None,
    notes: Callable[[Note], object] | None = None,
    **settings: Any,
) -> Repair:
    """Find the least weighted total move of bounds that makes `model` feasible, and then solve it.

    `keep` holds shell patterns for the rows and columns that may not move, and `rows_only` keeps
    every column. `weights` gives patterns a cost for each unit moved: the last that matches counts,
    and the default is 1. `settings` are those of `solve`, but the method is `auto` by default.
    Raises ValueError for a pattern that matches nothing, and IntegerColumnsError as `solve` does.
    """
    model, options = as_model(model), replace(Options(method="auto"), **settings)
    options = replace(options, vertex=True)
    costs = _weights(model, keep, weights, rows_only)
    if not options.relax:
        model.require_continuous()
        if model.integer is not None:  # these are fixed, and a move would let them be fractional
            costs[: model.columns][model.integer] = np.inf
    elastic = _Elastic(model, costs)
    limits = Limits(options.time_limit, options.memory_limit, options.threads)

    def solve(label: str, problem: Model, start: Statuses | None = None) -> Result:
        ledger = Ledger(options, limits, progress)
        if start is not None:
            ledger.options, ledger.start = replace(options, method="simplex", variant=None), start
        result = carry_out(problem, ledger)
        if notes:
            notes(Note(label, f"{result.status} after {count(result.iterations, 'iteration')}"))
        return result

    least = solve("Elastic", elastic.model)
    found = Repair(status=least.status, message=least.message)
    if least.status == Status.INFEASIBLE:
        found.message = least.message or "the rows and bounds that must be kept are in conflict"
    elif least.status == Status.OPTIMAL:
        assert least.x is not None
        # The second try also covers what the elastic solve, within its tolerance, let pass, with
        # a hair to spare, and starts from the vertex that is known to be feasible.
        for every_excess in (False, True):
            found.moves, found.model = elastic.moves(least.x, every_excess)
            start = elastic.statuses(least.basis) if every_excess and least.basis else None
            found.result = solve("Repaired", found.model, start)
            if found.result.status not in (Status.INFEASIBLE, Status.STALLED):
                break
        found.total = math.fsum(move.weight * abs(move.new - move.old) for move in found.moves)
    found.seconds = limits.elapsed
    return found


def _weights(
    model: Model,
    keep: Iterable[str],
    weights: Mapping[str, float] | Iterable[tuple[str, float]],
    rows_only: bool,
) -> Vector:
    """One for each column and then each row; infinite for those that are kept."""
    names = [*model.column_names, *model.row_names]
    vector = np.ones(len(names))
    for pattern, weight in weights.items() if isinstance(weights, Mapping) else weights:
        if not weight >= 0:
            raise ValueError(f"the weight of {pattern!r} must be at least 0, not {weight!r}")
        vector[matching(pattern, names)] = weight
    for pattern in [keep] if isinstance(keep, str) else keep:
        vector[matching(pattern, names)] = np.inf
    if rows_only:
        vector[: model.columns] = np.inf
    return vector


class _Elastic:
    """Columns and rows are treated alike, as the variables of [A −I]."""

    def __init__(self, given: Model, weights: Vector) -> None:
        self._given, self._weights = given, weights
        self._lower = lower = np.concatenate([given.column_lower, given.row_lower])
        self._upper = upper = np.concatenate([given.column_upper, given.row_upper])
        movable = np.isfinite(weights) & (lower < np.inf) & (upper > -np.inf)
        below = np.flatnonzero(movable & np.isfinite(lower))
        above = np.flatnonzero(movable & np.isfinite(upper))
        self._owners = np.concatenate([below, above])
        self._directions = np.repeat([-1.0, 1.0], [len(below), len(above)])
        # Between crossed bounds the total move is the same everywhere, and outside them it grows.
        self._crossed = crossed = movable & (lower > upper)
        lower, upper = np.where(crossed, upper, lower), np.where(crossed, lower, upper)

        n, extra = given.columns, np.zeros(len(self._owners))
        matrix = with_row_variables(given.matrix).take_columns([*range(n), *self._owners])
        signs = np.concatenate([np.ones(n), self._directions])
        self.model = Model(
            matrix._replace(data=matrix.data * np.repeat(signs, matrix.column_lengths())),
            np.concatenate([np.zeros(n), weights[self._owners]]),
            lower[n:],
            upper[n:],
            np.concatenate([lower[:n], extra]),
            np.concatenate([upper[:n], extra + np.inf]),
            row_names=given.row_names,
            column_names=[*given.column_names, *[""] * len(extra)],
        )

    def moves(self, solution: Vector, every_excess: bool) -> tuple[list[Move], Model]:
        """The moves that admit the elastic model's `solution`, and the model with them made."""
        given, n = self._given, self._given.columns
        stretch = np.bincount(self._owners, self._directions * solution[n:], len(self._weights))
        x = solution[:n] + stretch[:n]
        values = np.concatenate([x, given.matrix.matvec(x)]) + 0.0
        sizes = given.matrix._replace(data=np.abs(given.matrix.data))
        rounding = ROUNDING * np.concatenate([np.abs(x), sizes.matvec(np.abs(x))])
        moving: Mask = np.isfinite(self._weights)
        if not every_excess:
            moving &= (np.abs(stretch) > np.maximum(rounding, ROUNDING)) | self._crossed
        lower = np.where(moving & (values < self._lower - rounding), values, self._lower)
        upper = np.where(moving & (values > self._upper + rounding), values, self._upper)
        if every_excess:
            for new, old in ((lower, self._lower), (upper, self._upper)):
                new += SPARE * np.subtract(new, old, out=np.zeros_like(new), where=new != old)

        sides: tuple[tuple[Literal["lower", "upper"], Vector, Vector], ...]
        sides = (("lower", self._lower, lower), ("upper", self._upper, upper))
        moved = np.flatnonzero((lower != self._lower) | (upper != self._upper)).tolist()
        moves = [
            Move(*self._describe(k), side, float(old[k]), float(new[k]), float(self._weights[k]))
            for k in sorted(moved, key=lambda k: k < n)
            for side, old, new in sides
            if old[k] != new[k]
        ]
        bounds = {"column_lower": lower[:n], "column_upper": upper[:n]}
        return moves, given.replace(row_lower=lower[n:], row_upper=upper[n:], **bounds)

    def statuses(self, basis: Basis) -> Statuses:
        """The same vertex in the repaired model. A basic stretch passes its place to its owner."""
        n, columns = self._given.columns, self.model.columns
        elastic = basis.to_statuses(columns, self.model.rows)
        statuses = np.delete(elastic, slice(n, columns))
        statuses[self._owners[elastic[n:columns] == BASIC]] = BASIC
        return statuses

    def _describe(self, k: int) -> tuple[Literal["row", "column"], str]:
        given, n = self._given, self._given.columns
        return ("column", given.column_names[k]) if k < n else ("row", given.row_names[k - n])
