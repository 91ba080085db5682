"""Where a function is minimised: the x ≥ 0 with Ax = b, for some A that the methods never see."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from lpsolve_cli.core.sparse import Vector

Operator = Callable[[Vector], Vector]


class Region(Protocol):
    centre: Vector  # the analytic centre, where every method starts
    free: int  # so many entries, the first, are outside the barrier

    def reducer(self, weights: Vector) -> Operator:
        """v ↦ v − Aᵀy, with the y that puts `weights` times the result in A's null space."""

    def least(self, s: Vector) -> float:
        """A lower bound on sᵀx over the region."""

    def restored(self, x: Vector) -> Vector:
        """x itself, unless rounding has taken it off the rows; then a nearby point on them."""
        return x


class Simplex(Region):
    """eᵀx = 1, over all the entries but the first `free`."""

    def __init__(self, size: int, free: int = 0) -> None:
        self.free = free
        self.normal = (np.arange(size) >= free).astype(np.float64)
        self.centre = self.normal / (size - free)

    def reducer(self, weights: Vector) -> Operator:
        shares = weights * self.normal / (weights @ self.normal)
        return lambda v: v - self.normal * (shares @ v)

    def least(self, s: Vector) -> float:
        return float(s.min())
