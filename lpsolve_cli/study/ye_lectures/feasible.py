"""The methods of Ye's 2023 lectures that start from a strictly feasible pair, and stay feasible."""

import math
from collections.abc import Iterator
from functools import partial

from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.options import Options
from lpsolve_cli.engines.first_order.pacing import STEP_OVERHEAD, Pacer
from lpsolve_cli.engines.ipm.assessment import assess
from lpsolve_cli.engines.protocol import Engine, Run, Step
from lpsolve_cli.forms.scaling import scaled_standard_form
from lpsolve_cli.forms.standard_form import StandardForm
from lpsolve_cli.study import STEP_LIMIT
from lpsolve_cli.study.ye_lectures.embedding import Embedding
from lpsolve_cli.study.ye_lectures.feasible_rules import alternating, first_order, karmarkar

# Each rule, and its name for the phase.
RULES = {
    "karmarkar": (karmarkar, "Karmarkar"),
    "alternating": (alternating, "alternating"),
    "feasible": (first_order, "first order"),
}


def engine(options: Options) -> Engine:
    return Engine(scaled_standard_form, _steps, lambda form: STEP_LIMIT)


def _steps(form: StandardForm, run: Run) -> Iterator[Step]:
    rule, phase = RULES[run.options.chosen_variant]
    embedding = Embedding(form, run.limits)
    pacer = Pacer(run.options.tolerance, STEP_OVERHEAD + 10 * embedding.matrix.nnz)
    for count, state in enumerate(rule(embedding, run)):
        point, figures, _ = assess(form, run, *embedding.solution(state.x))
        if not math.isfinite(sum(figures)):
            return
        find_ray = partial(embedding.ray, state.x)
        step = pacer.step(figures, figures.error, partial(Point, *point), find_ray, min(count, 1))
        yield step._replace(phase=phase)
        if pacer.exhausted:
            return
