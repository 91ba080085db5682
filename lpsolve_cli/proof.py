"""presolve → standardise → scale → engine → unscale → postsolve → verify.

If that ends without a proof, it is tried again with fewer of the transformations.
"""

from collections.abc import Callable
from contextlib import suppress

from lpsolve_cli.distant_bounds import BoundsBind, Relaxed
from lpsolve_cli.engines import engine_for
from lpsolve_cli.engines.driver import drive
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.evidence import Evidence, Point
from lpsolve_cli.judge import Judge
from lpsolve_cli.model import Model
from lpsolve_cli.presolve import Presolved, presolve
from lpsolve_cli.scaling import equilibrate
from lpsolve_cli.specks import without_specks
from lpsolve_cli.standard_form import Standardised


def prove(judge: Judge, run: Run) -> Evidence | None:
    """Evidence that the judge has accepted, or None if every attempt stalls."""
    model = judge.model.minimizing()
    swept = without_specks(model)
    if swept is not model:
        count = model.nonzeros - swept.nonzeros
        run.note("Entries", f"setting aside {count:,} so small that they may be rounding errors")
        _attempt_near_bounds_first(swept, judge, run)
        if isinstance(judge.proof, Point):
            return judge.proof
        # The check may accept a ray that a speck, times a huge value, would have stopped.
        run.note("Entries", "they may matter; trying again with them")
    ray, judge.proof = judge.proof, None
    _attempt_near_bounds_first(model, judge, run)
    return judge.proof or ray


def _attempt_near_bounds_first(model: Model, judge: Judge, run: Run) -> None:
    relaxed = Relaxed(model)
    if relaxed.count:
        run.note("Bounds", f"setting aside {relaxed.count:,} so large that they seldom bind")
        judge.on_refusal = relaxed.raise_if_binding
        with suppress(BoundsBind):
            _attempt(relaxed.model, judge, run)
        judge.on_refusal = None
        if judge.proof is not None:
            return
        run.note("Bounds", "they may matter; trying again with them")
    _attempt(model, judge, run)


def _attempt(model: Model, judge: Judge, run: Run) -> None:
    presolved = _presolve(model, run) if run.options.presolve else Presolved(model)
    if presolved.changed:
        if verdict := presolved.verdict():
            judge.accepts(verdict)
        else:
            _run_engine(presolved.model, presolved.undo, judge, run)
        if judge.proof is not None:
            return
        cause = "the check refused its answer" if verdict else "the method stalled"
        run.note("Presolve", f"{cause}; trying again without presolve")
    del presolved
    _run_engine(model, lambda evidence: evidence, judge, run)


def _presolve(model: Model, run: Run) -> Presolved:
    started = run.limits.elapsed
    try:
        presolved = presolve(model, run.limits)
    finally:
        run.presolve_seconds += run.limits.elapsed - started
    run.note("Presolve", presolved.summary())
    return presolved


def _run_engine(
    model: Model, postsolve: Callable[[Evidence], Evidence], judge: Judge, run: Run
) -> None:
    engine = engine_for(run.options)
    standardised = Standardised(model)
    form = standardised.form
    if engine.equilibrated:
        form = equilibrate(form, engine.geometric_scaling)
    del standardised.form  # the unscaled copy is as large as the model

    def undo(evidence: Evidence) -> Evidence:
        return postsolve(standardised.undo(form.unscale(evidence)))

    drive(engine, form, run, undo, judge)
