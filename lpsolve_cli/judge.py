"""Puts the solver's claims to the independent check, and keeps the best that it has seen."""

from collections.abc import Callable

import numpy as np

from lpsolve_cli import verify
from lpsolve_cli.evidence import DualRay, Evidence, Point, PrimalRay
from lpsolve_cli.model import Model
from lpsolve_cli.sparse import Vector

FAR_OFF = 1e3


class Judge:
    """Takes evidence about `model.minimizing()` and holds it in the model's own sense."""

    def __init__(self, model: Model, tol: float) -> None:
        self.model, self.tol, self.sign = model, tol, model.sign
        self.on_refusal: Callable[[Evidence], None] | None = None
        self.proof: Evidence | None = None
        self.best: tuple[Point, verify.Measures] | None = None

    def accepts(self, evidence: Evidence) -> bool:
        match evidence:
            case Point():
                measures = self._weigh(evidence)
                if measures.compl > self.tol:
                    measures = self._weigh(
                        _without_idle_multipliers(self.model, evidence, measures)
                    )
                holds = measures.holds(self.tol)
            case DualRay(y):
                holds = verify.dual_ray_fault(self.model, y) is None
            case PrimalRay(d):
                holds = verify.primal_ray_fault(self.model, d) is None
        return self._rule(evidence, holds)

    def _rule(self, evidence: Evidence, holds: bool) -> bool:
        if holds:
            self.proof = evidence
        elif self.on_refusal:
            self.on_refusal(evidence)
        return holds

    def remember(self, point: Point) -> None:
        self._weigh(point)

    def _weigh(self, point: Point) -> verify.Measures:
        # Adding zero turns −0 into 0, which is what people expect to read.
        point = Point(point.x + 0.0, self.sign * point.y + 0.0, self.sign * point.z + 0.0)
        measures = verify.measure(self.model, *point)
        if self.best is None or measures.excess(self.tol) < self.best[1].excess(self.tol):
            self.best = point, measures
        return measures


def _without_idle_multipliers(model: Model, point: Point, measures: verify.Measures) -> Point:
    """Zero the multipliers of far-off bounds, whose rounding those bounds magnify into a gap."""

    def tidied(multipliers: Vector, values: Vector, lower: Vector, upper: Vector) -> Vector:
        distance = np.abs(np.where(multipliers > 0, lower, upper) - values)
        return np.where(distance > FAR_OFF * (1 + np.abs(values)), 0.0, multipliers)

    y = tidied(point.y, measures.activity, model.row_lower, model.row_upper)
    return Point(point.x, y, tidied(point.z, point.x, model.column_lower, model.column_upper))


class FeasibilityJudge(Judge):
    """Accepts any feasible point: the second half of the proof that a model is unbounded."""

    def __init__(self, model: Model, tol: float) -> None:
        super().__init__(model.replace(cost=np.zeros(model.columns), offset=0.0), tol)

    def accepts(self, evidence: Evidence) -> bool:
        if not isinstance(evidence, Point):
            return super().accepts(evidence)
        return self._rule(evidence, verify.feasibility_fault(self.model, evidence.x) is None)
