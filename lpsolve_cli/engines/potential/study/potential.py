"""What the methods need of a function, and the potential that they build on it."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from lpsolve_cli.sparse import Vector


class Objective(Protocol):
    """A smooth convex function."""

    def value(self, x: Vector) -> float: ...

    def gradient(self, x: Vector) -> Vector: ...

    def hessian_vector(self, x: Vector, v: Vector) -> Vector:
        """The Hessian at x, times v."""


class Progress(NamedTuple):
    """A method's state: f(x) is `value`, and the minimum is at least `bound`."""

    x: Vector
    value: float
    bound: float
    potential: float


class Potential:
    """φ(x) = ρ log(f(x) − bound) − Σ log xⱼ, with ρ = n + √n, on the simplex eᵀx = 1.

    The first `free` entries of x are outside both the sum and the simplex. The point starts at the
    centre. Without a known `minimum`, the bound is the best that a tangent plane has given.
    """

    def __init__(
        self, objective: Objective, size: int, minimum: float | None = None, free: int = 0
    ) -> None:
        self.objective, self.free = objective, free
        self.rho = size - free + math.sqrt(size - free)
        self.on_simplex = (np.arange(size) >= free).astype(np.float64)
        self.bound = -math.inf if minimum is None else minimum
        self.tightens = minimum is None
        self.move_to(self.on_simplex / (size - free))

    def move_to(self, x: Vector, value: float | None = None) -> None:
        self.x = x
        self.value = self.objective.value(x) if value is None else value
        self.slope = self.objective.gradient(x)
        if self.tightens:
            self.bound = max(self.bound, self.value - self.slope @ x + self.slope.min())
        # The diagonal of X. A free entry is measured against the mean of the others.
        self.scale = np.where(self.on_simplex, x, 1 / (len(x) - self.free))
        self.inverse = self.on_simplex / self.scale

    @property
    def gap(self) -> float:
        return self.value - self.bound

    def at(self, x: Vector, value: float) -> float:
        """φ at a point where f is `value`."""
        if value <= self.bound:
            return -math.inf
        return self.rho * math.log(value - self.bound) - float(np.log(x[self.free :]).sum())

    def progress(self) -> Progress:
        return Progress(self.x, self.value, float(self.bound), self.at(self.x, self.value))

    def gradient(self) -> Vector:
        return self.rho / self.gap * self.slope - self.inverse

    def scaled_gradient(self) -> Vector:
        """Ye's p(x): X∇φ, projected so that a step along Xp stays on the simplex."""
        return without(self.scale * self.gradient(), self.scale * self.on_simplex)

    def hessian_vector(self, v: Vector) -> Vector:
        of_f = self.objective.hessian_vector(self.x, v) - self.slope * (self.slope @ v / self.gap)
        return self.rho / self.gap * of_f + self.inverse**2 * v


def without(v: Vector, normal: Vector) -> Vector:
    """The projection of v on the plane at right angles to `normal`."""
    return v - normal * (normal @ v / (normal @ normal))
