"""The finishing steps that swap an optimum for a vertex, and a ray for an extreme ray.

If they fail, what was proved stands.
"""

from collections.abc import Iterator

from lpsolve_cli.core.certificates import DualRay, Point
from lpsolve_cli.core.options import Options
from lpsolve_cli.core.result import Note, Status
from lpsolve_cli.engines.protocol import Engine
from lpsolve_cli.pipeline.answer import Answer
from lpsolve_cli.pipeline.plan import Ending, Outcome, Plan, as_given, capped_simplex
from lpsolve_cli.pipeline.run import run
from lpsolve_cli.pipeline.task import Task
from lpsolve_cli.presolve.extremes import LargeCosts
from lpsolve_cli.presolve.problem import Problem
from lpsolve_cli.presolve.rounding import describe_residue, loosened, shared_out
from lpsolve_cli.system.text import count
from lpsolve_cli.verify import Check

# However rough the point was allowed to be, a basis is optimal or it is not.
VERTEX_AIM, VERTEX_LOOSEST = 1e-10, 1e-7
NO_VERTEX = "no vertex was found, so the interior answer stands"
NO_EXTREME_RAY = "no extreme ray was found, so the ray is a combination of several"
PIVOTS_FAILED = "rounding errors kept the pivots from ending"


def to_vertex(answer: Answer, task: Task) -> Answer:
    """Crossover on the model that was solved, then pivots on the given one: six runs at most."""
    (check, options, budget, log), origin, vertex = task, answer.origin, answer.report
    if not (options.wants_vertex and answer.status == Status.OPTIMAL and origin):
        return answer
    assert vertex and vertex.measures
    tolerance = min(check.tol, VERTEX_AIM)
    if answer.has_vertex and vertex.measures.holds(tolerance):
        return answer
    started, pivots = budget.limits.elapsed, budget.pivots
    crosses = vertex.certificate.basis is None
    plan = Plan(origin.problem, check, options, _crossover, "crossover", reason="to_vertex")
    if crosses and origin.problem.reductions:
        outcome = _run(plan._replace(start=origin.candidate), task)
        vertex = outcome.report if outcome.proof and outcome.report else vertex
    start = check.as_minimising(vertex.certificate)
    plan = plan._replace(problem=as_given(check), check=Check(check.model, tolerance), start=start)
    fault = PIVOTS_FAILED
    for outcome in _ways_to_a_vertex(plan, answer, task):
        best = outcome.report
        point = best and best.certificate
        if not (best and best.measures and isinstance(point, Point) and point.is_vertex):
            continue
        if faults := best.measures.faults(min(check.tol, VERTEX_LOOSEST)):
            fault = f"at the best basis {faults[0]}"
            continue
        taken, seconds = count(budget.pivots - pivots, "pivot"), budget.limits.elapsed - started
        note = Note("Crossover", f"a vertex after {taken}, in {seconds:.3f} s") if crosses else None
        if not crosses and budget.pivots > pivots:
            note = Note("Postsolve", f"{taken} more, on the model as given")
        if outcome.plan.loosened and not answer.shortfalls:
            log.warn(*describe_residue(check.model, outcome.plan.loosened))
        return answer._replace(report=best, note=note)
    if not answer.has_vertex:
        log.missing("Crossover", NO_VERTEX, fault)
    return answer


def _ways_to_a_vertex(crossover: Plan, answer: Answer, task: Task) -> Iterator[Outcome]:
    """Each is run only if the one before has failed."""
    given = crossover.problem
    cold = crossover._replace(engine=capped_simplex, method="simplex", start=None)
    if (reduced := given.reduced_by(LargeCosts(given.model))) is not given:
        yield _run(crossover._replace(problem=reduced), task)
    yield (warm := _run(crossover, task))
    if not task.options.rescue:
        return
    if not (rows := answer.shortfalls):
        yield (fresh := _run(cold, task))
        conflict = answer.slight_conflict or warm.slight_conflict or fresh.slight_conflict
        if conflict is None:
            return
        rows = tuple(shared_out(given.model, conflict))
    for plan in (crossover, cold):
        yield _run(plan._replace(problem=Problem(loosened(given.model, rows)), loosened=rows), task)


def to_extreme_ray(answer: Answer, task: Task) -> Answer:
    """Push the ray to an extreme one near it, or else let the simplex method find one afresh."""
    check, options, budget, log = task
    if not options.wants_vertex or (ray := answer.ray) is None or ray.basis is not None:
        return answer
    from lpsolve_cli.vertex.basic_rays import has_dense_row

    pivots = budget.pivots
    check = check.without_objective() if isinstance(ray, DualRay) else check
    push = Plan(
        as_given(check), check, options, _to_extreme_ray, "crossover", ray, reason="to_extreme_ray"
    )
    plans = [push, push._replace(engine=capped_simplex, method="simplex", start=None)]
    if isinstance(ray, DualRay) and has_dense_row(check.model):
        plans.reverse()
    for plan in plans if options.rescue else plans[:1]:
        if isinstance(extreme := _run(plan, task).proof, type(ray)):
            note = Note("Ray", f"extreme after {count(budget.pivots - pivots, 'pivot')}")
            return answer._replace(ray=extreme, note=note)
    log.missing("Ray", NO_EXTREME_RAY, PIVOTS_FAILED)
    return answer


def _run(plan: Plan, task: Task) -> Outcome:
    """A stop ends the finishing step, and those after it."""
    outcome = run(plan, task.budget, task.log)
    if outcome.limit and outcome.ending is Ending.STOPPED:
        raise outcome.limit
    return outcome


def _crossover(options: Options) -> Engine:
    from lpsolve_cli.engines.simplex.crossover import CROSSOVER

    return CROSSOVER


def _to_extreme_ray(options: Options) -> Engine:
    from lpsolve_cli.vertex.cones import TO_EXTREME_RAY

    return TO_EXTREME_RAY
