"""Predictor-corrector steps over a stable linearisation, which never divides by x or z.

Such a step may start from the boundary, and so may end on it.
"""

from typing import Protocol

import numpy as np

from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.sparse import Mask, Vector
from lpsolve_cli.forms.plain_form import PlainForm

TO_BOUNDARY = 0.9998


class Linearisation(Protocol):
    """Newton's equations at one point."""

    def direction(self, change: Vector) -> Point:
        """The direction that removes both residuals and has z dx + x dz = `change`."""


def corrected(
    plain: PlainForm, system: Linearisation, point: Point, affine: Point, rounding: float = 0.0
) -> Point:
    """Mehrotra's direction, given the affine-scaling one."""
    mu = plain.mu(point)
    lengths = step_lengths(plain.signed, point, affine, 1.0, rounding)
    reached = plain.mu(moved(point, affine, *lengths))
    target = mu * min(max(reached / mu, 0.0), 1.0) ** 3 if mu > 0 else 0.0
    change = target - point.x * point.z - affine.x * affine.z
    return system.direction(np.where(plain.signed, change, 0.0))


def step_lengths(
    signed: Mask, point: Point, direction: Point, share: float, rounding: float = 0.0
) -> tuple[float, float]:
    """The primal and dual lengths that go `share` of the way to the boundary, at most 1.

    A change no larger than `rounding` blocks no step.
    """

    def length(values: Vector, changes: Vector) -> float:
        # Newton's equation never takes a zero below zero. Only the solver's error does.
        falling = signed & (changes < -rounding) & (values > 0)
        return min(1.0, share * (values[falling] / -changes[falling]).min(initial=np.inf))

    return length(point.x, direction.x), length(point.z, direction.z)


def moved(point: Point, direction: Point, primal: float, dual: float) -> Point:
    x, y, z = point[:3]
    return Point(x + primal * direction.x, y + dual * direction.y, z + dual * direction.z)


def advance(
    plain: PlainForm,
    point: Point,
    direction: Point,
    share: float,
    live: Mask | bool = True,
    rounding: float = 0.0,
) -> tuple[Point, float, float]:
    """The next point, with no negative pair, and the step lengths that led to it."""
    primal, dual = step_lengths(plain.signed & live, point, direction, share, rounding)
    x, y, z = moved(point, direction, primal, dual)[:3]
    for new, old in ((x, point.x), (z, point.z)):
        np.copyto(new, (1 - share) * old * live, where=plain.signed & (new < 0))
    z[~plain.signed] = 0.0
    return Point(x, y, z), float(primal), float(dual)
