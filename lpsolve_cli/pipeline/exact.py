"""The exact stage: from the floating-point answer's basis to a proof in rational arithmetic."""

import math

from lpsolve_cli.certify.uncertainty import explains_conflict, explains_difference, explains_gain
from lpsolve_cli.core.certificates import DualRay
from lpsolve_cli.core.decimals import NumberTooLong
from lpsolve_cli.core.limits import LimitReached
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.result import Note, Status
from lpsolve_cli.exact.answers import Answer as ExactVerdict
from lpsolve_cli.exact.proving import prove
from lpsolve_cli.exact.watch import OutOfWork, Watch
from lpsolve_cli.pipeline.answer import Answer
from lpsolve_cli.pipeline.task import Task
from lpsolve_cli.presolve.rounding import describe_residue, shared_out, uncrossed
from lpsolve_cli.rational.model import rational_model
from lpsolve_cli.rational.numerals import nearest_double

SAME_OBJECTIVE = 1e-8  # relative; what the tolerances leave
UNSETTLED = "the best answer passes the tolerances but is not exactly right; --exact settles it"


def solve_exactly(answer: Answer, task: Task) -> Answer:
    """As `exact` asks: the numbers are taken literally, and only the user's limits apply."""
    check, options, budget, log = task
    pivots_left = math.inf if options.max_iter is None else options.max_iter - budget.iterations
    watch = Watch(budget.limits, lambda text: log.note("Exact", text), pivots_left)
    bases = [proof.basis for proof in (answer.ray, answer.point) if proof and answer.solved_by]
    start = next((basis for basis in bases if basis is not None), None)
    try:
        exact = prove(check.model, rational_model(check.model), start, watch)
    finally:
        budget.count_pivots(watch.pivots, watch.factorizations)
    log.retract_warnings()  # they were about the floating-point answer
    return answer._replace(exact=exact, certified="exact")


def settle_exactly(answer: Answer, task: Task) -> Answer:
    """For a verdict in doubt, or for none: within an allowance of work, and forgiving rounding."""
    (check, options, budget, log), doubt = task, answer.doubt
    model, ending = uncrossed(check.model), "exhausted"
    watch = Watch(budget.limits, lambda text: log.note("Exact", text))
    watch.most_work = task.allowance_to_certify(urgent=answer.certified != "basis")
    try:
        rational = rational_model(model, short_decimals=True)
        exact, ending = (
            prove(model, rational, doubt.start if doubt else answer.basis, watch),
            "proved",
        )
    except (OutOfWork, NumberTooLong):
        return _unsettled(answer)
    except LimitReached as limit:
        if limit.status != Status.STALLED:
            raise
        return _unsettled(answer)
    finally:
        budget.count_finishing_pivots(options, watch.pivots)
        log.attempt("prove_exactly", "exact", ending)
    if _differs_by_rounding(exact, answer, model):
        if exact.status == Status.INFEASIBLE and exact.ray is not None and not log.warnings:
            log.warn(*describe_residue(check.model, shared_out(model, DualRay(exact.ray))))
        return answer._replace(doubt=None)
    log.retract_warnings()
    return answer._replace(exact=exact, certified="exact", doubt=None)


def _unsettled(answer: Answer) -> Answer:
    if answer.doubt and answer.doubt.is_contradicted:
        return Answer(Status.STALLED, answer.report, message=UNSETTLED)
    note = Note(
        "Exact", "a proof would cost many times the solve, so it is skipped; --exact insists"
    )
    return answer._replace(doubt=None, note=note)


def _differs_by_rounding(exact: ExactVerdict, answer: Answer, model: Model) -> bool:
    """Whether the exact verdict denies the answer only by what rounding in the data explains."""
    point, ray, conflict = answer.point, exact.ray, exact.exact.conflict
    if point is None or not answer.status.is_verdict:
        return False
    if exact.status == answer.status == Status.OPTIMAL:
        assert exact.x is not None and exact.y is not None
        difference = model.sign * math.fsum(model.cost * (exact.x - point.x))
        is_large = difference > SAME_OBJECTIVE * (1 + abs(math.fsum(model.cost * point.x)))
        return is_large and explains_difference(model, difference, exact.x, exact.y)
    if ray is None or exact.status == answer.status:
        return False
    if conflict is not None:
        return explains_conflict(model, ray, nearest_double(*conflict.as_integer_ratio()), point.x)
    gain = -model.sign * math.fsum(model.cost * ray)
    return explains_gain(model, ray, max(gain, 0.0), point.y)
