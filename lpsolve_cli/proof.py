"""presolve → standardise → scale → engine → unscale → postsolve → verify.

If that ends without a proof, it is tried again with fewer of the transformations.
"""

from collections.abc import Callable
from contextlib import suppress

from lpsolve_cli.distant_bounds import BoundsBind, Relaxed
from lpsolve_cli.engines import engine_for
from lpsolve_cli.engines.driver import drive
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.evidence import Evidence
from lpsolve_cli.judge import Judge
from lpsolve_cli.model import Model
from lpsolve_cli.presolve import Presolved, presolve
from lpsolve_cli.scaling import equilibrate
from lpsolve_cli.standard_form import Standardised


def prove(judge: Judge, run: Run) -> Evidence | None:
    """Evidence that the judge has accepted, or None if every attempt stalls."""
    model = judge.model.minimizing()
    relaxed = Relaxed(model)
    if relaxed.count:
        run.note("Bounds", f"setting aside {relaxed.count:,} so large that they seldom bind")
        judge.on_refusal = relaxed.raise_if_binding
        with suppress(BoundsBind):
            _attempt(relaxed.model, judge, run)
        if judge.proof is not None:
            return judge.proof
        judge.on_refusal = None
        run.note("Bounds", "they may matter; trying again with them")
    _attempt(model, judge, run)
    return judge.proof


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
