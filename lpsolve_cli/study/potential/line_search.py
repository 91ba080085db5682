"""Minimising along a line. scipy.optimize would cost more to import than a small solve takes."""

import math
from collections.abc import Callable

import numpy as np

from lpsolve_cli.core.sparse import Vector

GOLDEN = (math.sqrt(5) - 1) / 2
FARTHEST = 1e6  # the length that stands for a direction which meets no boundary


def golden_section(function: Callable[[float], float], end: float, rounds: int) -> float:
    """A local minimiser between 0 and `end`."""
    near, far, inner = 0.0, end, GOLDEN * end
    least = function(inner)
    for _ in range(rounds):
        trial = near + GOLDEN * (inner - near)
        if (value := function(trial)) < least:
            far, inner, least = inner, trial, value
        else:
            near, far = far, trial
    return inner


def to_boundary(rates: Vector) -> float:
    """The step at which an entry first reaches zero, given each one's relative rate of change."""
    return 1 / max(-float(rates.min(initial=0.0)), 1 / FARTHEST)


def potential_step(rho: float, slope: float, bend: float, rates: Vector) -> tuple[float, float]:
    """The t that minimises ρ log(1 + slope·t + bend·t²) − Σ log(1 + t·rates), and the decrease.

    That is how every potential with a linear or bilinear gap changes along a line.
    """

    def change(t: float) -> float:
        share = 1 + t * (slope + t * bend)
        return rho * math.log(share) - float(np.log1p(t * rates).sum()) if share > 0 else math.inf

    length = golden_section(change, to_boundary(rates), 30)  # to a millionth of the way
    return length, -change(length)
