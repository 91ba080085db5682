"""The exact stage: from the floating-point answer's basis to a proof in rational arithmetic."""

import math

from lpsolve_cli.exact.proving import prove
from lpsolve_cli.exact.watch import Watch
from lpsolve_cli.pipeline.answer import Answer
from lpsolve_cli.pipeline.task import Task
from lpsolve_cli.rational.model import rational_model


def solve_exactly(answer: Answer, task: Task) -> Answer:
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
    return answer._replace(exact=exact)
