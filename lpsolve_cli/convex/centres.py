"""The analytic and the volumetric centre of a model's feasible region."""

import math
from typing import NamedTuple

import numpy as np

from lpsolve_cli import verify
from lpsolve_cli.convex.interior import Interior, NoCenter, require_bounded
from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.options import Options
from lpsolve_cli.core.result import Status
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.linalg.vectors import largest
from lpsolve_cli.pipeline.given import ModelOrPath, as_model

VOLUMETRIC_ERROR, MOST_VOLUMETRIC_STEPS = 1e-7, 100  # each step at least halves the error
LEAST_LEVERAGE = 1e-8  # for an entry that the rows hold constant, whose leverage is zero
LONGEST = 0.5  # the largest relative change of an entry in a volumetric step


class Center(NamedTuple):
    """`x` has passed the check for feasibility. `error` is the largest relative change of a slack
    in the last step, and so about its distance from the true centre.

    Of the model's `inequalities`, `forced` hold as equations on the whole region, and are left out.
    """

    x: Vector
    error: float
    inequalities: int
    forced: int
    steps: int


@np.errstate(all="ignore")
def center(
    model: ModelOrPath,
    *,
    volumetric: bool = False,
    relax: bool = False,
    time_limit: float | None = None,
) -> Center:
    """The point of the feasible region with the largest product of slacks, or with `volumetric`,
    the one with the largest ellipsoid of the barrier. The objective is ignored.

    Raises NoCenter, a ValueError, if the region is empty or unbounded, and LimitReached if time or
    memory runs out. A model with integer columns raises IntegerColumnsError, unless `relax`.
    """
    Options(relax=relax, time_limit=time_limit)  # refuses what `solve` would
    model, limits = as_model(model), Limits(time_limit)
    if not relax:
        model.require_continuous()
    model = model.relaxation()
    require_bounded(model, limits)
    interior = Interior(model, limits)
    x, error = interior.centred.point.x, interior.centred.error
    if volumetric:
        x, error = _volumetric(interior, limits)
    forced = int((~interior.kept).sum())
    inequalities = int(interior.plain.signed.sum()) + forced
    x = checked(model, interior.to_model(x))
    return Center(x, max(error, math.ulp(1.0)), inequalities, forced, interior.centring.steps)


def checked(model: Model, x: Vector) -> Vector:
    if fault := verify.feasibility_fault(model, x):
        raise NoCenter(Status.STALLED, f"rounding errors spoilt the point: {fault}")
    return x


def _volumetric(interior: Interior, limits: Limits) -> tuple[Vector, float]:
    """Minimise V = ½ log det of the barrier's Hessian, from the analytic centre.

    ∇V = −σ/x, with the leverages σ. V's Hessian lies between Q = diag(σ/x²) and 3Q, so the step
    for Q needs a length between ⅓ and 1, which the last two gradients give.
    """
    plain, centring, x = interior.plain, interior.centring, interior.centred.point.x
    signed, error = plain.signed, math.inf
    last: tuple[Vector, Vector] | None = None
    for _ in range(MOST_VOLUMETRIC_STEPS):
        inverse = signed / np.where(signed, x, 1.0)
        leverages = _leverages(interior, inverse, limits)
        gradient = -leverages * inverse
        curvature = np.maximum(leverages, LEAST_LEVERAGE) * inverse**2
        centring.factorize(plain, curvature)
        step, _ = centring.kkt.solve(gradient, np.zeros(len(plain.b)), accuracy=0.0)
        centring.steps += 1
        if not (error := largest(step * inverse)) > VOLUMETRIC_ERROR:
            break
        length = 0.5
        if last is not None:
            move, turn = x - last[0], gradient - last[1]
            length = float(np.clip(move @ (curvature * move) / (move @ turn), 1 / 3, 1))
        last, x = (x, gradient), x + min(length, LONGEST / error) * step
    return x, error


def _leverages(interior: Interior, inverse: Vector, limits: Limits) -> Vector:
    """The diagonal of the projection on X⁻¹ times A's null space, at one solve for each entry."""
    plain, centring = interior.plain, interior.centring
    centring.factorize(plain, inverse**2)
    leverages, side, zeros = np.zeros(len(inverse)), np.zeros(len(inverse)), np.zeros(len(plain.b))
    for j in np.flatnonzero(plain.signed):
        limits.check()
        side[j] = -inverse[j]
        leverages[j] = centring.kkt.solve(side, zeros)[0][j] * inverse[j]
        side[j] = 0.0
    return np.clip(leverages, 0.0, 1.0)
