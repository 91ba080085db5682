"""The cheapest moves of bounds that make a model feasible, from its elastic model."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from lpsolve_cli.core.certificates import Statuses
from lpsolve_cli.core.decimals import NumberTooLong
from lpsolve_cli.core.exact_answer import ExactAnswer
from lpsolve_cli.core.limits import STOPS, Limits
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.names import matching
from lpsolve_cli.core.options import Options
from lpsolve_cli.core.result import Iteration, Note, Result, Status
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.diagnosis.elastic import Bounds, Elastic
from lpsolve_cli.pipeline.given import ModelOrPath, as_model
from lpsolve_cli.pipeline.log import Log
from lpsolve_cli.pipeline.solve import solve_within
from lpsolve_cli.system.text import count

# The work allowed to the exact solve that settles the moves, whose fractions can grow without a
# useful limit. In rough nanoseconds: some seconds, or for a large model, some times its solve.
EXACT_WORK, EXACT_WORK_PER_NONZERO = 5e9, 5e4
FEASIBLE = (Status.OPTIMAL, Status.UNBOUNDED)
TOO_SLIGHT = "the conflict is too slight for floating point, and no exact repair was found"
SIDES: tuple[Literal["lower", "upper"], ...] = ("lower", "upper")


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
    ended early. `exact` is true if `model` is proved feasible in rational arithmetic too.
    """

    status: Status
    message: str = ""
    total: float | None = None
    moves: list[Move] = field(default_factory=list)
    model: Model | None = None
    result: Result | None = None
    seconds: float = 0.0
    exact: bool = False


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
    and the default is 1. `settings` are those of `solve`.
    Raises ValueError for a pattern that matches nothing, and IntegerColumnsError as `solve` does.
    """
    model, options = as_model(model), Options(**settings)
    options = replace(options, vertex=True)
    costs = _weights(model, keep, weights, rows_only)
    if not options.relax:
        model.require_continuous()
        if model.integer is not None:  # these are fixed, and a move would let them be fractional
            costs[: model.columns][model.integer] = np.inf
    elastic = Elastic(model, costs)
    limits = Limits(options.time_limit, options.memory_limit, options.threads)

    def solve_stage(
        label: str, problem: Model, start: Statuses | None = None, rescue: bool = True
    ) -> Result:
        chosen = replace(options, rescue=options.rescue and rescue)
        if start is not None:
            chosen = replace(chosen, method="simplex", variant=None)
        result = solve_within(limits, problem, chosen, Log(progress), start)
        if notes:
            notes(Note(label, f"{result.status} after {count(result.iterations, 'iteration')}"))
        return result

    least = solve_stage("Elastic", elastic.model)
    found = Repair(status=least.status, message=least.message)
    if least.status == Status.INFEASIBLE:
        found.message = least.message or "the rows and bounds that must be kept are in conflict"
    elif least.status == Status.OPTIMAL:
        assert least.x is not None
        # The second try also covers what the elastic solve, within its tolerance, let pass, with
        # a hair to spare, and starts from the vertex that is known to be feasible. That is a
        # surer way than any rescue of the first.
        for every_excess in (False, True):
            bounds = elastic.bounds(least.x, every_excess)
            found.moves, found.model = _moves(model, bounds, costs), _with_bounds(model, bounds)
            start = elastic.statuses(least.basis) if every_excess and least.basis else None
            found.result = solve_stage("Repaired", found.model, start, rescue=every_excess)
            if found.result.status not in (Status.INFEASIBLE, Status.STALLED):
                break
        assert found.result is not None
        # A conflict may also be too slight for floating point, which then finds no move for it.
        status = found.result.status
        is_wanted = status == Status.INFEASIBLE or (
            status in FEASIBLE and (found.moves or options.exact)
        )
        if is_wanted and (proof := _solve_exactly(elastic, least, options, limits)):
            lower, upper = elastic.exact_bounds(proof)
            if every_excess:  # the room to spare is still needed
                lower, upper = np.minimum(lower, bounds[0]), np.maximum(upper, bounds[1])
            _adopt(found, model, (lower, upper), costs, solve_stage)
        found.total = math.fsum(move.weight * abs(move.new - move.old) for move in found.moves)
        if found.result.status == Status.INFEASIBLE:
            found = Repair(status=Status.STALLED, message=TOO_SLIGHT)
    found.seconds = limits.elapsed
    return found


def _solve_exactly(
    elastic: Elastic, least: Result, options: Options, limits: Limits
) -> ExactAnswer | None:
    """Moves from floating point may fall short in the last digit, and `--exact` would notice."""
    from lpsolve_cli.exact.proving import prove
    from lpsolve_cli.exact.watch import OutOfWork, Watch
    from lpsolve_cli.rational.model import rational_model

    model = elastic.with_decimals()
    start = least.basis.to_statuses(model.columns, model.rows) if least.basis else None
    # Half of the time that is left is kept for the repaired model.
    watch = Watch(Limits(max(limits.remaining / 2, 0.0), options.memory_limit, options.threads))
    if not options.exact:
        watch.most_work = EXACT_WORK + EXACT_WORK_PER_NONZERO * model.nonzeros
    try:
        with np.errstate(all="ignore"):
            answer = prove(model, rational_model(model), start, watch)
    except (NumberTooLong, OutOfWork, *STOPS):
        return None
    return answer.exact if answer.status == Status.OPTIMAL else None


def _adopt(
    found: Repair,
    given: Model,
    bounds: Bounds,
    weights: Vector,
    solve_stage: Callable[[str, Model, Statuses | None], Result],
) -> None:
    """Put exactly feasible bounds in place of those found, unless they are too tight to solve."""
    assert found.result is not None
    if (moves := _moves(given, bounds, weights)) != found.moves:
        model, basis = _with_bounds(given, bounds), found.result.basis
        result = solve_stage(
            "Exact", model, basis.to_statuses(model.columns, model.rows) if basis else None
        )
        if result.status not in FEASIBLE:
            return
        found.moves, found.model, found.result = moves, model, result
    found.exact = True


def _moves(model: Model, bounds: Bounds, weights: Vector) -> list[Move]:
    """Those of the rows come first."""
    n, moves = model.columns, []
    olds = (
        np.concatenate([model.column_lower, model.row_lower]),
        np.concatenate([model.column_upper, model.row_upper]),
    )
    moved = np.flatnonzero((bounds[0] != olds[0]) | (bounds[1] != olds[1])).tolist()
    for k in sorted(moved, key=lambda k: k < n):
        name = model.column_names[k] if k < n else model.row_names[k - n]
        for side, old, new in zip(SIDES, olds, bounds, strict=True):
            if old[k] != new[k]:
                figures = float(old[k]), float(new[k]), float(weights[k])
                moves.append(Move("column" if k < n else "row", name, side, *figures))
    return moves


def _with_bounds(model: Model, bounds: Bounds) -> Model:
    (lower, upper), n = bounds, model.columns
    return model.replace(
        column_lower=lower[:n], column_upper=upper[:n], row_lower=lower[n:], row_upper=upper[n:]
    )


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
