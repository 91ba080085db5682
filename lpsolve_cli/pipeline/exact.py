"""The exact stage: from the floating-point answer's basis to a proof in rational arithmetic."""

from lpsolve_cli.exact.proving import prove
from lpsolve_cli.exact.watch import Watch
from lpsolve_cli.pipeline.answer import Answer
from lpsolve_cli.pipeline.task import Task
from lpsolve_cli.rational import rational_model


def solve_exactly(answer: Answer, task: Task) -> Answer:
    check, options, budget, log = task
    work = budget.new_run(options, log.note)
    watch = Watch(budget.limits, lambda text: log.note("Exact", text), work.iteration_limit)
    bases = [proof.basis for proof in (answer.ray, answer.point) if proof and answer.origin]
    start = next((basis for basis in bases if basis is not None), None)
    try:
        exact = prove(check.model, rational_model(check.model), start, watch)
    finally:
        work.iterations = work.pivots = watch.pivots
        work.factorizations = watch.factorizations
        budget.charge(work)
    log.retract_warnings()  # they were about the floating-point answer
    return answer._replace(exact=exact)
