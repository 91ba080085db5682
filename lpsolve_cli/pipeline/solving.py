"""The one loop over a solve's attempts."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from lpsolve_cli.certificates import Point
from lpsolve_cli.engines.driver import Driver, Ending, Outcome
from lpsolve_cli.limits import STOPS, as_limit
from lpsolve_cli.model import Model
from lpsolve_cli.options import OptionError, Options
from lpsolve_cli.pipeline.attempt import Attempt
from lpsolve_cli.pipeline.attempts import attempts
from lpsolve_cli.pipeline.given import ModelOrPath, as_model
from lpsolve_cli.pipeline.ledger import Ledger, Verdict
from lpsolve_cli.pipeline.results import make_result
from lpsolve_cli.pipeline.vertices import NO_VERTEX
from lpsolve_cli.result import Basis, Iteration, Note, Ranging, Result
from lpsolve_cli.verify import Check

if TYPE_CHECKING:
    from lpsolve_cli.pipeline.exactly import ExactStage


def solve(
    model: ModelOrPath,
    options: Options | None = None,
    *,
    start: Basis | None = None,
    progress: Callable[[Iteration], object] | None = None,
    notes: Callable[[Note], object] | None = None,
    **settings: Any,
) -> Result:
    """Solve `model`, or the file at that path, and check the answer on it.

    `settings` are fields of `Options`, such as `method="stable"` or `tol=1e-6`, and override
    `options`. `progress` receives each row of the iteration table and `notes` each stage's summary.
    `start` is a basis to go on from, such as an earlier result's, and implies the simplex method.
    A limit or Ctrl-C is not an exception: the result has that status and the best point so far.
    """
    if start is not None and settings.setdefault("method", "simplex") != "simplex":
        raise OptionError("method", f"must be simplex with a start, not {settings['method']!r}")
    if options is None or settings:
        options = replace(options, **settings) if options else Options.of(**settings)
    model = as_model(model)
    ledger = Ledger(options, progress=progress, notes=notes)
    if start is not None:
        ledger.start = Basis(*start).to_statuses(model.columns, model.rows)
    return carry_out(model, ledger)


@np.errstate(all="ignore")  # a diverging engine is caught by its figures
def carry_out(
    model: Model, ledger: Ledger, head_start: Callable[[Check, Ledger], None] | None = None
) -> Result:
    """`head_start` comes before the attempts, and saves them if it leaves a verdict."""
    if not ledger.options.relax:
        model.require_continuous()
    check = Check(model, ledger.options.tolerance)
    exact = ranging = limit = None
    try:
        if ledger.options.exact:
            exact = _exact_stage(model, ledger)
        if head_start:
            head_start(check, ledger)
        if ledger.verdict is None:
            _run_attempts(check, ledger)
        vertex = exact.run() if exact else ledger.point if ledger.has_vertex else None
        if ledger.options.ranging and vertex:
            ranging = _ranges(model, vertex, ledger)
    except STOPS as error:
        limit = as_limit(error)
        cause = limit.message or "the run was interrupted"
        if ledger.verdict is None:
            ledger.verdict = Verdict(limit.status, message=limit.message)
        elif not (exact or ledger.has_vertex):
            ledger.do_without("Crossover", NO_VERTEX, cause)
        elif ledger.options.ranging:
            ledger.do_without("Ranging", "the ranges were not computed", cause)
    result = make_result(check, ledger, ranging)
    if exact:
        exact.amend(result, limit)
    return result


def _exact_stage(model: Model, ledger: Ledger) -> "ExactStage":
    from lpsolve_cli.pipeline.exactly import ExactStage

    return ExactStage(model, ledger)


def _run_attempts(check: Check, ledger: Ledger) -> None:
    plan = attempts(check, ledger)
    attempt = next(plan, None)
    while attempt is not None:
        outcome = _run(attempt, ledger)
        ledger.residue = ledger.residue or outcome.residue
        if attempt.check is check:
            ledger.incumbent.offer(outcome.best)
        if outcome.limit and outcome.ending is Ending.STOPPED:
            raise outcome.limit
        try:
            attempt = plan.send(outcome)
        except StopIteration:
            return


def _run(attempt: Attempt, ledger: Ledger) -> Outcome:
    run = ledger.new_run()
    run.start = attempt.start
    try:
        outcome = Driver(
            attempt.engine, attempt.problem, attempt.check, run, ledger.record
        ).finish()
    finally:
        ledger.add(run)
    return outcome._replace(solved_by=attempt.name or run.solved_by or ledger.options.method)


def _ranges(model: Model, vertex: Point, ledger: Ledger) -> Ranging:
    from lpsolve_cli.vertex.ranging import find_ranges

    return find_ranges(model, vertex, ledger.limits)
