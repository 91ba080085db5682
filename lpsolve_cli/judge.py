"""Puts the solver's claims to the independent check, and keeps the best that it has seen."""

import numpy as np

from lpsolve_cli import verify
from lpsolve_cli.evidence import DualRay, Evidence, Point, PrimalRay
from lpsolve_cli.model import Model


class Judge:
    """Takes evidence about `model.minimizing()` and holds it in the model's own sense."""

    def __init__(self, model: Model, tol: float) -> None:
        self.model, self.tol, self.sign = model, tol, model.sign
        self.proof: Evidence | None = None
        self.best: tuple[Point, verify.Measures] | None = None

    def accepts(self, evidence: Evidence) -> bool:
        match evidence:
            case Point():
                holds = self._weigh(evidence).holds(self.tol)
            case DualRay(y):
                holds = verify.dual_ray_fault(self.model, y) is None
            case PrimalRay(d):
                holds = verify.primal_ray_fault(self.model, d) is None
        if holds:
            self.proof = evidence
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


class FeasibilityJudge(Judge):
    """Accepts any feasible point: the second half of the proof that a model is unbounded."""

    def __init__(self, model: Model, tol: float) -> None:
        super().__init__(model.replace(cost=np.zeros(model.columns), offset=0.0), tol)

    def accepts(self, evidence: Evidence) -> bool:
        if not isinstance(evidence, Point):
            return super().accepts(evidence)
        if verify.feasibility_fault(self.model, evidence.x) is None:
            self.proof = evidence
        return self.proof is not None
