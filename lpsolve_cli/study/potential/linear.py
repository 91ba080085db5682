"""The study methods as engines for linear programs."""

import math
from collections.abc import Iterator
from functools import partial

from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.options import Options
from lpsolve_cli.engines.first_order.pacing import STEP_OVERHEAD, Pacer
from lpsolve_cli.engines.ipm.assessment import assess
from lpsolve_cli.engines.protocol import Engine, Run, Step
from lpsolve_cli.forms.standard_form import StandardForm, standardise
from lpsolve_cli.study import STEP_LIMIT
from lpsolve_cli.study.potential import ye_2015
from lpsolve_cli.study.potential.curvature import CURVATURES
from lpsolve_cli.study.potential.homogeneous import Homogeneous, Projected, ProjectedDual
from lpsolve_cli.study.potential.liu_gao_ye import dimension_reduced
from lpsolve_cli.study.potential.potential import Potential, Progress


def engine(options: Options) -> Engine:
    return Engine(standardise, study, lambda form: STEP_LIMIT)  # these methods scale for themselves


def start(form: StandardForm, run: Run) -> tuple[Homogeneous, Iterator[Progress]]:
    """The function that the chosen variant minimises, and its iterates."""
    variant = run.options.chosen_variant
    kind = {"projected": Projected, "projected-dual": ProjectedDual}.get(variant, Homogeneous)
    model = kind(form, run, split=variant in ("steepest", "primal-dual", "projected"))
    potential = Potential(model, model.simplex, minimum=0.0)
    if variant == "curvature":
        return model, dimension_reduced(potential, CURVATURES[run.options.curvature])
    gamma = ye_2015.estimate_lipschitz(model, potential.x) if kind is Homogeneous else 1.0
    rule = {"steepest": ye_2015.steepest, "projected-dual": ye_2015.separable}.get(
        variant, ye_2015.primal_dual
    )
    return model, rule(potential, gamma)


def study(form: StandardForm, run: Run) -> Iterator[Step]:
    model, states = start(form, run)
    pacer = Pacer(run.options.tolerance, STEP_OVERHEAD + 10 * model.matrix.nnz)
    for count, state in enumerate(states):
        point, figures, _ = assess(form, run, *model.solution(state.x))
        if not math.isfinite(sum(figures)):
            return
        find_ray = partial(model.ray, state.x)
        yield pacer.step(figures, figures.error, partial(Point, *point), find_ray, min(count, 1))
        if pacer.exhausted:
            return
