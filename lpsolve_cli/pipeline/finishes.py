"""What a solve does with its answer. Each step returns a better answer, or the same one."""

from lpsolve_cli.core.certificates import DualRay, Point
from lpsolve_cli.core.limits import STOPS, LimitReached, as_limit
from lpsolve_cli.core.result import Status
from lpsolve_cli.core.tolerances import SUM_ROUNDING
from lpsolve_cli.engines.protocol import offering
from lpsolve_cli.pipeline.answer import Answer
from lpsolve_cli.pipeline.plan import Ending, Outcome, Plan, as_given
from lpsolve_cli.pipeline.run import run
from lpsolve_cli.pipeline.task import Task
from lpsolve_cli.pipeline.vertex import NO_VERTEX, to_extreme_ray, to_vertex
from lpsolve_cli.presolve import presolve
from lpsolve_cli.presolve.rounded_equations import rounded_equation
from lpsolve_cli.presolve.rounding import describe_residue, shared_out
from lpsolve_cli.presolve.shortfalls import Shortfall, shortfalls


def finish(answer: Answer, task: Task) -> Answer:
    """Take the finishing steps in order. A stop ends them, and what was proved stands."""
    try:
        for step in FINISHES:
            answer = step(answer, task)
            if note := answer.note:  # told only now, so that Ctrl-C cannot lose the step's work
                answer = answer._replace(note=None)
                task.log.note(*note)
    except STOPS as stop:
        return _cut_short(answer, as_limit(stop), task)
    return answer


def accept_doubtful_optimum(answer: Answer, task: Task) -> Answer:
    """The best point, if it passes every test and only its objective's last digits are in doubt."""
    best, (check, options, _, log) = answer.report, task
    if answer.status.is_verdict or not (best and best.measures and best.excess <= 1):
        return answer
    error = best.measures.doubt * (1 + abs(best.measures.objective))
    log.warn(f"rounding errors could have moved the objective by {error:.1g}")
    method = options.method if best.certificate.basis is None else "simplex"
    plan = Plan(as_given(check), check, options)
    candidate = check.as_minimising(best.certificate)
    origin = Outcome(plan, Ending.PROVED, method, plan.problem, report=best, candidate=candidate)
    return answer._replace(status=Status.OPTIMAL, message="", solved_by=method, origin=origin)


def warn_of_rounding(answer: Answer, task: Task) -> Answer:
    """Warn of the conflicts that the tolerances let pass.

    One that presolve would have reported is reported now, so that the verdict is the same without.
    """
    (check, options, budget, log), origin = task, answer.origin
    if not (origin and answer.point):
        return answer  # a warm re-solve has no origin, and takes less time than this search would
    found = tuple(answer.shortfalls or shortfalls(check.model) or _hidden_shortfalls(answer, task))
    if any(shortfall.is_conflict for shortfall in found):
        given = as_given(check)
        if isinstance(ray := presolve(given.model, budget.limits).ray, DualRay):
            plan = Plan(given, check, options, lambda _: offering(ray, "presolve"))
            outcome = run(plan._replace(reason="warn_of_rounding"), budget, log)
            if isinstance(outcome.proof, DualRay):
                return Answer(Status.INFEASIBLE, ray=outcome.proof, solved_by="presolve")
    log.warn(*describe_residue(check.model, found))
    return answer._replace(shortfalls=found)


def prove_exactly(answer: Answer, task: Task) -> Answer:
    """With `exact`, prove a verdict in rational arithmetic, whatever floating point came to."""
    if not task.options.exact:
        return answer
    from lpsolve_cli.pipeline.exact import solve_exactly

    return solve_exactly(answer, task)


def compute_ranges(answer: Answer, task: Task) -> Answer:
    if not task.options.ranging:
        return answer
    from lpsolve_cli.vertex.ranging import find_ranges

    vertex = answer.point if answer.has_vertex and answer.status == Status.OPTIMAL else None
    if exact := answer.exact:
        vertex = None
        if not (exact.x is None or exact.y is None or exact.z is None):
            vertex = Point(exact.x, exact.y, exact.z, exact.basis, exact.activity)
    if vertex is None:
        return answer
    return answer._replace(ranging=find_ranges(task.check.model, vertex, task.budget.limits))


FINISHES = (
    accept_doubtful_optimum,
    warn_of_rounding,
    to_vertex,
    to_extreme_ray,
    prove_exactly,
    compute_ranges,
)


def _hidden_shortfalls(answer: Answer, task: Task) -> list[Shortfall]:
    """The rows that cannot be met together, though each can be met alone."""
    (check, options, budget, log), report = task, answer.report
    assert report and answer.point
    if answer.slight_conflict:
        return shared_out(check.model, answer.slight_conflict)
    if report.measures and report.measures.worst_violation <= SUM_ROUNDING:
        return []
    work = budget.new_run(options, log.note)
    try:
        return rounded_equation(check.model, answer.point.x, budget.limits, work)
    except LimitReached:
        return []  # the answer stands without its warning
    finally:
        budget.charge(work)


def _cut_short(answer: Answer, limit: LimitReached, task: Task) -> Answer:
    cause = limit.message or "the run was interrupted"
    if task.options.exact and answer.exact is None:
        if not answer.status.is_verdict:
            return answer._replace(status=limit.status, message=limit.message)
        message = f"no exact proof: {cause}; the floating-point answer is {answer.status}"
        return answer._replace(unproved=limit.status, message=message)
    if task.options.wants_vertex and not (answer.exact or answer.has_vertex):
        task.log.missing("Crossover", NO_VERTEX, cause)
    elif task.options.ranging:
        task.log.missing("Ranging", "the ranges were not computed", cause)
    return answer
