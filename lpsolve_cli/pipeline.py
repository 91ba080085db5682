"""From a Model to a checked Result."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from lpsolve_cli import verify
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.evidence import DualRay, Point, PrimalRay
from lpsolve_cli.judge import FeasibilityJudge, Judge
from lpsolve_cli.limits import LimitReached
from lpsolve_cli.model import Model
from lpsolve_cli.options import Options
from lpsolve_cli.proof import prove
from lpsolve_cli.result import Iteration, Note, Result, Status
from lpsolve_cli.sparse import Vector


def solve(
    model: Model,
    options: Options | None = None,
    *,
    progress: Callable[[Iteration], object] | None = None,
    notes: Callable[[Note], object] | None = None,
    **settings: Any,
) -> Result:
    """Solve `model`, and check the answer on it.

    `settings` are fields of `Options`, such as `method="stable"` or `tol=1e-6`, and override
    `options`. `progress` receives each row of the iteration table and `notes` each stage's summary.
    A limit or Ctrl-C is not an exception: the result has that status and the best point so far.
    """
    options = replace(options, **settings) if options else Options(**settings)
    return carry_out(Run(options, progress, notes), model)


def carry_out(run: Run, model: Model) -> Result:
    options = run.options
    judge = Judge(model, options.tolerance)
    result = Result(
        model=model,
        status=Status.STALLED,
        method=options.method,
        variant=options.chosen_variant,
        tol=options.tolerance,
        warnings=list(model.warnings),
    )
    try:
        with np.errstate(all="ignore"):  # a diverging engine is caught by its figures
            _reach_verdict(result, judge, run)
    except LimitReached as limit:
        result.status, result.message = limit.status, limit.message
    except KeyboardInterrupt:
        result.status = Status.INTERRUPTED
    except MemoryError:
        result.status, result.message = Status.MEMORY_LIMIT, "the machine ran out of memory"
    if result.status not in (Status.INFEASIBLE, Status.UNBOUNDED):
        _fill_point(result, judge)
    if result.status == Status.OPTIMAL and (options.vertex or options.ranging):
        from lpsolve_cli.vertex import move_to_vertex

        move_to_vertex(result, run.limits, run.note, ranging=options.ranging)
    _fill_effort(result, run)
    return result


def _reach_verdict(result: Result, judge: Judge, run: Run) -> None:
    if crossed := verify.crossed_bounds(judge.model):
        result.status, result.message = Status.INFEASIBLE, crossed
        return
    proof = prove(judge, run)
    if isinstance(proof, PrimalRay):
        # The ray shows that there is no optimum. Feasibility decides between the other verdicts.
        run.note("Ray", "the objective improves without end; looking for a feasible point")
        ray, proof = proof, prove(FeasibilityJudge(judge.model, judge.tol), run)
        if isinstance(proof, Point):
            result.status, result.ray, result.x = Status.UNBOUNDED, _unit(ray.d), proof.x
            result.activity = judge.model.matrix.matvec(proof.x)
            return
    elif proof is None and judge.best and verify.feasibility_fault(judge.model, judge.best[0].x):
        # A slight infeasibility is easier to prove without an objective pulling the other way.
        run.note("Ray", "no feasible point yet; looking for one without the objective")
        proof = prove(FeasibilityJudge(judge.model, judge.tol), run)
        proof = proof if isinstance(proof, DualRay) else None
    if isinstance(proof, DualRay):
        result.status, result.ray = Status.INFEASIBLE, _unit(proof.y)
    elif isinstance(proof, Point):
        result.status = Status.OPTIMAL
    else:
        result.message = "the method could make no more progress"


def _unit(ray: Vector) -> Vector:
    """Scale a ray exactly, so that its largest entry is between 1 and 2."""
    return np.ldexp(ray, 1 - np.frexp(np.abs(ray).max())[1]) + 0.0


def _fill_point(result: Result, judge: Judge) -> None:
    model = result.model
    if judge.best is None:  # stopped before the first iterate
        x = np.clip(0.0, model.column_lower, model.column_upper)
        judge.remember(Point(x, np.zeros(model.rows), model.sign * model.cost))
    assert judge.best is not None
    (result.x, result.y, result.z), measures = judge.best
    vars(result).update(measures._asdict())


def _fill_effort(result: Result, run: Run) -> None:
    result.iterations, result.history = run.iterations, run.history
    result.factorizations, result.matvecs = run.factorizations, run.matvecs
    total, presolving = run.limits.elapsed, run.presolve_seconds
    result.seconds = {
        "read": 0.0,
        "presolve": presolving,
        "solve": total - presolving,
        "total": total,
    }
