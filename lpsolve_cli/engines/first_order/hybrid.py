"""First-order steps while they are the cheaper way forward, then the interior-point method."""

from collections.abc import Generator, Iterator
from functools import partial

import numpy as np

from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.options import Options
from lpsolve_cli.engines import ipm
from lpsolve_cli.engines.first_order.conditions import root_mean_square
from lpsolve_cli.engines.first_order.method import reduce_potential
from lpsolve_cli.engines.first_order.rounds import step_work
from lpsolve_cli.engines.ipm.iterate import Iterate
from lpsolve_cli.engines.ipm.path import analyse, follow_path
from lpsolve_cli.engines.protocol import Engine, Run, Step
from lpsolve_cli.forms.scaling import scaled_standard_form
from lpsolve_cli.forms.standard_form import StandardForm
from lpsolve_cli.linalg.kkt.system import KKTSystem
from lpsolve_cli.linalg.vectors import dot

HANDOVER = 1e-2  # a first-order point worse than this is no better than a cold start
CLOSEST = 1e-6  # and one better than this saves nothing more

# Budgets, in interior-point iterations. Costs are predicted, not timed, so that runs repeat.
TO_HANDOVER = 4.0  # about what a start from there saves
PER_DIGIT = 1.5  # about what each further digit saves
FLOPS_PER_WORK = 200.0  # dense flops in the time of a unit of `step_work`
LEAST_BUDGET = 2e8  # flops, or two milliseconds: enough for a small model to show both phases
MOST_STEPS = 100_000

SHORT_STEP, SHORT_STEPS = 0.1, 4  # this many in a row show that the warm point is jammed
MOST_WARM_ITERATIONS = 60

CENTRING = 0.5  # the least μ of a warm point, over its relative residual
LEAST_MU, LEAST_UNIT = 1e-10, 1e-6  # for a point that is exact, or whose one side is zero


def engine(options: Options) -> Engine:
    return Engine(scaled_standard_form, both_phases, lambda form: MOST_STEPS + ipm.ITERATION_LIMIT)


def steps_per_iteration(form: StandardForm, kkt: KKTSystem) -> float:
    """The first-order steps that cost as much as one interior-point iteration."""
    return kkt.cost / (FLOPS_PER_WORK * step_work(form))


def both_phases(form: StandardForm, run: Run, kkt: KKTSystem | None = None) -> Iterator[Step]:
    kkt = kkt or analyse(form, run)
    point = yield from _first_order(form, run, kkt.cost)
    if point is None:
        run.note("Hybrid", "first-order steps gain too little here; starting cold")
    else:
        yield from _warm(form, run, kkt, point)
        run.note("Hybrid", "the warm start went badly; starting cold")
    yield from follow_path(form, run, kkt)


def _first_order(
    form: StandardForm, run: Run, iteration_cost: float
) -> Generator[Step, None, Point | None]:
    """Step for as long as the digits gained pay for it. Returns a point worth starting from."""
    step_cost = FLOPS_PER_WORK * step_work(form)
    best, least_error, next_digit = None, HANDOVER, HANDOVER
    steps, budget = 0, max(TO_HANDOVER * iteration_cost, LEAST_BUDGET)
    for step in reduce_potential(form, run):
        steps += step.iterations
        if step.figures.error < least_error:
            best, least_error = step.point(), step.figures.error
        if least_error < next_digit:
            next_digit, budget = least_error / 10, steps * step_cost + PER_DIGIT * iteration_cost
        last = steps >= MOST_STEPS or steps * step_cost >= budget or least_error < CLOSEST
        yield step._replace(shown=step.shown or last)
        if last:
            break
    return best


def _warm(form: StandardForm, run: Run, kkt: KKTSystem, point: Point) -> Iterator[Step]:
    """Interior-point steps from near `point`, until they stall, jam or take too long."""
    short = 0
    for count, step in enumerate(follow_path(form, run, kkt, partial(recentred, point))):
        yield step
        longer = max(step.primal_step or 0.0, step.dual_step or 0.0)
        short = short + 1 if count and longer < SHORT_STEP else 0
        if short >= SHORT_STEPS or count >= MOST_WARM_ITERATIONS:
            return


def recentred(point: Point, form: StandardForm, kkt: KKTSystem, run: Run) -> Iterate:
    """A point of the embedding near `point`, as far from the boundary as it is from optimal.

    Newton steps jam when a product is much smaller than the residuals that they must remove.
    """
    start, boxed = Iterate(form), form.boxed_columns
    start.x[:], start.y[:] = point.x, point.y
    start.z[:] = form.upper - point.x[boxed]
    start.s[form.free :], start.w[:] = point.z[form.free :], -point.z[boxed]
    left, right = np.maximum(start.left[:-1], 0.0), np.maximum(start.right[:-1], 0.0)
    primal_error = form.b - form.matrix.matvec(point.x)
    dual_error = form.c - form.matrix.rmatvec(point.y) - start.s
    dual_error[form.free :] += np.minimum(point.z[form.free :], 0.0)
    dual_error[boxed] = 0.0
    run.matvecs += 2

    # In units of each side's mean, a pair whose product is below μ has both raised by one amount.
    left_unit, right_unit = (max(side.sum() / start.pairs, LEAST_UNIT) for side in (left, right))
    left, right = left / left_unit, right / right_unit
    error = max(
        root_mean_square(primal_error) / left_unit, root_mean_square(dual_error) / right_unit
    )
    mu = max(dot(left, right) / start.pairs, CENTRING * error, LEAST_MU)
    lack, total = np.maximum(mu - left * right, 0.0), left + right
    shift = 2 * lack / (total + np.sqrt(total**2 + 4 * lack))
    start.left[:-1], start.right[:-1] = (left + shift) * left_unit, (right + shift) * right_unit
    start.primal[-1], start.dual[-1] = 1.0, mu * left_unit * right_unit
    return start
