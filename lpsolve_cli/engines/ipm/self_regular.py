"""Self-regular functions (Peng, Roos and Terlaky), which say how to approach the central path.

At a target μ, a pair has v = √(xs / μ), and ψ(v) measures its distance from the path. The search
direction is steepest descent on Σψ(v): it changes each product by −μ v ψ′(v). With growth degree p
and barrier degree q both 1, either family is the logarithmic barrier, and that change is μ − xs. A
higher q pushes harder on small products, a higher p on large ones.
"""

from typing import NamedTuple

import numpy as np

from lpsolve_cli.core.options import Options
from lpsolve_cli.core.sparse import Vector


class SelfRegular(NamedTuple):
    family: str = "gamma"
    growth: float = 1.0
    barrier: float = 1.0

    @classmethod
    def chosen_by(cls, options: Options) -> "SelfRegular":
        """A dynamic barrier degree starts at 1."""
        degree = options.barrier_degree
        return cls(options.kernel, options.growth_degree, 1.0 if degree == "dynamic" else degree)

    @property
    def is_logarithmic(self) -> bool:
        return self.growth == self.barrier == 1

    def value(self, v: Vector) -> Vector:
        """ψ(v)."""
        p, q = self.growth, self.barrier
        growth = (v ** (p + 1) - 1) / (p + 1)
        barrier = -np.log(v) if q == 1 else (v ** (1 - q) - 1) / (q - 1)
        if self.family == "gamma":
            return growth + barrier
        return growth / p + barrier / q + (1 / q - 1 / p) * (v - 1)

    def derivative(self, v: Vector) -> Vector:
        """ψ′(v)."""
        p, q = self.growth, self.barrier
        if self.family == "gamma":
            return v**p - v**-q
        return (v**p - 1) / p - (v**-q - 1) / q

    def product_change(self, products: Vector, target: float) -> Vector:
        """−μ v ψ′(v), at μ = `target`."""
        if self.family == "gamma":  # in v², the usual degrees need no general power
            squares = products / target
            barrier, growth = (1 - self.barrier) / 2, (1 + self.growth) / 2
            return target * (squares**barrier - squares**growth)
        v = np.sqrt(products / target)
        return -target * v * self.derivative(v)
