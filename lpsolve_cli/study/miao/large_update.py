"""The large-update method with a self-regular proximity, as Miao's thesis states it."""

import math

import numpy as np

from lpsolve_cli.core.options import Options
from lpsolve_cli.engines.ipm.newton import NewtonSystem
from lpsolve_cli.engines.ipm.self_regular import SelfRegular
from lpsolve_cli.engines.protocol import Engine
from lpsolve_cli.linalg.vectors import dot
from lpsolve_cli.study.ye_lectures.path_following import ClassicalRule, engine_of, line_minimum


class LargeUpdate(ClassicalRule):
    """Cut the target tenfold whenever the proximity Ψ = Σψ(√(xs / target)) is below N.

    Each step is one inner iteration: steepest descent on Ψ, as far as Ψ falls. A dynamic barrier
    degree is log N, which gives the best bound on their number.
    """

    CUT = 0.1

    def __init__(self, newton: NewtonSystem, options: Options) -> None:
        super().__init__(newton, options)
        self.function = SelfRegular.chosen_by(options)
        if options.barrier_degree == "dynamic":
            self.function = self.function._replace(barrier=max(1.0, math.log(self.point.pairs)))
        self.target = self.point.mu()

    @staticmethod
    def pace(size: int) -> float:
        return math.sqrt(size) * max(1.0, math.log(size))

    def proximity(self) -> float:
        return float(self.function.value(np.sqrt(self.products() / self.target)).sum())

    def step(self) -> tuple[float, float]:
        while self.proximity() < self.point.pairs:
            self.target *= self.CUT

        def slope(length: float) -> float:
            products, rates = self._along(length)
            v = np.sqrt(products / self.target)
            return dot(self.function.derivative(v), rates / v)

        longest = self._aim(self.function.product_change(self.products(), self.target))
        return self._move(line_minimum(slope, longest))


def engine(options: Options) -> Engine:
    return engine_of(LargeUpdate)
