"""Every attempt that a solve may make, in order.

    the simplex method from the user's basis, if there is one
    by the method that was asked for, and if that stalls, by pivots from its best point, then cold:
        with the objective, and then without it if a ray or a stall calls for that:
            without tiny coefficients, then with them:
                without large costs, then with them:
                    without large bounds, then with them:
                        presolved, then as given (or the reverse, for pivots on a very small model)
    if a vertex is wanted, those of `vertices`

Each function here is a generator. It yields an Attempt, is sent that attempt's Outcome, and returns
what it has found. `solving.carry_out` is the one loop that runs them.
"""

from lpsolve_cli import verify
from lpsolve_cli.certificates import DualRay, Point, PrimalRay
from lpsolve_cli.engines import engine_for
from lpsolve_cli.engines.driver import Ending, Outcome
from lpsolve_cli.engines.protocol import AS_IT_STANDS
from lpsolve_cli.pipeline.attempt import Attempt, Attempts, as_start, pivoting, proven
from lpsolve_cli.pipeline.ledger import Ledger, Verdict
from lpsolve_cli.pipeline.residue import describe_residue, find_residue, loosened, shared_out
from lpsolve_cli.pipeline.vertices import find_edge, find_vertex
from lpsolve_cli.presolve import Presolved, presolve
from lpsolve_cli.result import Status
from lpsolve_cli.text import count
from lpsolve_cli.transform.large_bounds import Relaxed
from lpsolve_cli.transform.large_costs import Barred
from lpsolve_cli.transform.problem import Problem, unfinished
from lpsolve_cli.transform.tiny_coefficients import without_tiny_coefficients
from lpsolve_cli.verify import Check

# Pivots finish a model this small sooner than presolve and its way back would.
PIVOTING, FEW_NONZEROS = ("simplex", "auto"), 1000
MOST_LOOSENINGS = 8  # each costs a solve, and ends one conflict
NEARLY_FEASIBLE = 1e-2  # in PInfeas and DInfeas; a worse point is no better a start than none


def attempts(check: Check, ledger: Ledger) -> Attempts[None]:
    """Leaves each verdict in the ledger as soon as it is proven, so that a stop cannot lose it."""
    if crossed := verify.crossed_bounds(check.model, forgiving=True):
        ledger.verdict = Verdict(Status.INFEASIBLE, message=crossed)
        return
    asked = Attempt.as_given(engine_for(ledger.options), check)
    warm = None if ledger.start is None else asked._replace(start=ledger.start)
    verdict = yield from _verdict(warm, asked, ledger)
    if verdict.status == Status.STALLED:
        verdict = yield from _rescue(asked, ledger)
    if verdict.status in (Status.STALLED, Status.ITERATION_LIMIT):
        verdict = _doubtful_optimum(asked, ledger) or verdict
    ledger.verdict = verdict
    if verdict.point:
        yield from _account_for_residue(asked, ledger)
    if ledger.options.wants_vertex and ledger.verdict.ray is not None:
        yield from find_edge(check, ledger)
    elif ledger.options.wants_vertex and ledger.verdict.status == Status.OPTIMAL:
        yield from find_vertex(check, ledger)


def _verdict(warm: Attempt | None, cold: Attempt, ledger: Ledger) -> Attempts[Verdict]:
    def without_objective() -> Attempts[Outcome]:
        problem = Problem(cold.problem.model.replace(cost=0.0, offset=0.0))
        attempt = cold._replace(problem=problem, check=cold.check.without_objective())
        return _tiny_coefficients_last(attempt, ledger)

    outcome = yield from _warm_first(warm, cold, ledger)
    limit = outcome.limit
    match proven(outcome):
        case Point():
            return Verdict(Status.OPTIMAL, outcome.proof, origin=outcome)
        case PrimalRay() as ray:
            # The ray shows that there is no optimum. Feasibility decides the verdict.
            ledger.note("Ray", "the objective improves without end; looking for a feasible point")
            origin, outcome = outcome, (yield from without_objective())
            if isinstance(proven(outcome), Point):
                return Verdict(Status.UNBOUNDED, outcome.proof, ray, origin=origin)
        case None if ledger.lacks_feasible_point(cold.check.model):
            # A slight infeasibility is easier to prove with no objective pulling the other way.
            ledger.note("Ray", "no feasible point yet; looking for one without the objective")
            outcome = yield from without_objective()
    if isinstance(proof := proven(outcome), DualRay):
        return Verdict(Status.INFEASIBLE, ray=proof, origin=outcome)
    if limit := limit or outcome.limit:
        return Verdict(limit.status, message=limit.message)
    return Verdict(Status.STALLED, message="the method could make no more progress")


def _rescue(asked: Attempt, ledger: Ledger) -> Attempts[Verdict]:
    from lpsolve_cli.engines.crossover import RESCUE

    cold = asked._replace(engine=pivoting(ledger.options), name="simplex")
    best, warm = ledger.incumbent.best, None
    if best and (near := best.measures) and max(near.pinfeas, near.dinfeas) <= NEARLY_FEASIBLE:
        warm = cold._replace(engine=RESCUE, start=as_start(best, asked.check))
    how = "goes on from its best point" if warm else "starts afresh"
    ledger.note("Rescue", f"the method stalled; the simplex method {how}")
    verdict = yield from _verdict(warm, cold, ledger)
    # A basis lays a slight conflict on whichever row or bound is at hand, however small that is.
    for _ in range(MOST_LOOSENINGS):
        if verdict.status != Status.STALLED or ledger.residue is None:
            break
        ledger.note("Rescue", "loosening the rows that only rounding puts out of reach")
        ledger.shortfalls += shared_out(cold.problem.model, ledger.residue)
        ledger.residue = None
        loose = Problem(loosened(asked.problem.model, ledger.shortfalls))
        verdict = yield from _verdict(None, cold := cold.on(loose), ledger)
    return verdict


def _doubtful_optimum(asked: Attempt, ledger: Ledger) -> Verdict | None:
    """The best point, if it passes every test and only its objective's last digits are in doubt."""
    best = ledger.incumbent.best
    if not (best and best.measures and best.excess <= 1):
        return None
    error = best.measures.doubt * (1 + abs(best.measures.objective))
    ledger.warnings.append(f"rounding errors could have moved the objective by {error:.1g}")
    method = ledger.options.method if best.certificate.basis is None else "simplex"
    claim = as_start(best, asked.check)
    origin = Outcome(Ending.PROVED, best, claim, problem=asked.problem, solved_by=method)
    return Verdict(Status.OPTIMAL, best, origin=origin)


def _account_for_residue(asked: Attempt, ledger: Ledger) -> Attempts[None]:
    """Warn of the conflicts that the tolerances let pass.

    One that presolve would have reported is reported now, so that the verdict is the same without.
    """
    model = asked.check.model
    found = ledger.shortfalls = find_residue(model, ledger)
    if any(shortfall.is_conflict for shortfall in found):
        ray = presolve(asked.problem.model, ledger.limits).ray
        if isinstance(ray, DualRay):
            outcome = yield Attempt(asked.problem, AS_IT_STANDS, asked.check, ray, "presolve")
            if isinstance(proof := proven(outcome), DualRay):
                ledger.verdict = Verdict(Status.INFEASIBLE, ray=proof, origin=outcome)
                return
    ledger.warnings += describe_residue(model, found)


def _warm_first(warm: Attempt | None, cold: Attempt, ledger: Ledger) -> Attempts[Outcome]:
    if warm:
        outcome = yield warm
        if outcome.proof:
            return outcome
        ledger.note("Basis", "the pivots from it stalled; starting cold")
    return (yield from _tiny_coefficients_last(cold, ledger))


def _tiny_coefficients_last(attempt: Attempt, ledger: Ledger) -> Attempts[Outcome]:
    given = attempt.problem
    swept = without_tiny_coefficients(given.model)
    if swept is given.model:
        return (yield from _large_costs_last(attempt, ledger))
    tiny = given.model.nonzeros - swept.nonzeros
    ledger.note("Entries", f"setting aside {tiny:,} so small that they may be rounding errors")
    first = yield from _large_costs_last(attempt.on(given.changed(swept, unfinished)), ledger)
    if isinstance(proven(first), Point):
        return first
    # The check may accept a ray that a tiny coefficient, times a huge value, would have stopped.
    ledger.note("Entries", "they may matter; trying again with them")
    second = yield from _large_costs_last(attempt, ledger)
    return first if first.proof and not second.proof else second


def _large_costs_last(attempt: Attempt, ledger: Ledger) -> Attempts[Outcome]:
    barred = Barred(attempt.problem.model)
    if barred.count:
        ledger.note("Costs", f"setting aside {count(barred.count, 'column')} too dear to be used")
        guess = attempt.problem.changed(barred.model, barred.undo, barred.is_needed)
        outcome = yield from _large_bounds_last(attempt.on(guess), ledger)
        if outcome.proof:
            return outcome
        ledger.note("Costs", "they may matter; trying again with them")
    return (yield from _large_bounds_last(attempt, ledger))


def _large_bounds_last(attempt: Attempt, ledger: Ledger) -> Attempts[Outcome]:
    relaxed = Relaxed(attempt.problem.model)
    if relaxed.count:
        ledger.note("Bounds", f"setting aside {relaxed.count:,} so large that they seldom bind")
        guess = attempt.problem.changed(relaxed.model, unfinished, relaxed.binds)
        outcome = yield from _presolved_first(attempt.on(guess), ledger)
        if outcome.proof:
            return outcome
        ledger.note("Bounds", "they may matter; trying again with them")
    return (yield from _presolved_first(attempt, ledger))


def _presolved_first(attempt: Attempt, ledger: Ledger) -> Attempts[Outcome]:
    problem, as_given = attempt.problem, None
    pivots = (attempt.name or ledger.options.method) in PIVOTING
    if pivots and problem.model.nonzeros <= FEW_NONZEROS:
        as_given = yield attempt
        if as_given.ending in (Ending.PROVED, Ending.REFUTED):
            return as_given
    presolved = _presolve(problem, ledger)
    if presolved.changed:
        if answer := presolved.verdict():
            outcome = yield Attempt(problem, AS_IT_STANDS, attempt.check, answer, "presolve")
        else:
            outcome = yield attempt.on(problem.changed(presolved.model, presolved.undo))
        if as_given or outcome.ending in (Ending.PROVED, Ending.REFUTED):
            return outcome
        cause = "the check refused its answer" if answer else "the method stalled"
        ledger.note("Presolve", f"{cause}; trying again without presolve")
    return as_given or (yield attempt)


def _presolve(problem: Problem, ledger: Ledger) -> Presolved:
    if not ledger.options.presolve:
        return Presolved(problem.model)
    started = ledger.limits.elapsed
    try:
        presolved = presolve(problem.model, ledger.limits)
    finally:
        ledger.presolve_seconds += ledger.limits.elapsed - started
    ledger.note("Presolve", presolved.summary())
    return presolved
