"""The check as a solve uses it: a pure function of a certificate, and the best point so far."""

import math
from typing import NamedTuple

import numpy as np

from lpsolve_cli.core.certificates import Certificate, DualRay, Point, PrimalRay
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.verify.measures import SHARP_TOLERANCE, Measures, feasibility_fault, measure
from lpsolve_cli.verify.rays import dual_ray, primal_ray_fault

FAR_OFF = 1e3  # times a value's size: no multiplier that matters leans on a bound so far away
# Errors that pass every test can still cancel in the gap, and hide a wrong objective. A solve goes
# on while they could move its seventh digit. No NETLIB model comes within a sixth of this.
MOST_DOUBT = 2e-7
ZERO = np.zeros(())  # numpy adds this sooner than a float


class CheckReport(NamedTuple):
    """The certificate, in the model's own sense, and whether it proves its verdict.

    A point has its `measures`, and `excess`, the factor by which the worst misses its limit.
    A ray `is_slight` if it proves a conflict so slight that rounding could have made it.
    """

    certificate: Certificate
    passed: bool
    measures: Measures | None = None
    excess: float = math.inf
    is_slight: bool = False

    @property
    def rank(self) -> tuple[float, float]:
        """It ranks points: those within every limit by their doubt."""
        return max(self.excess, 1.0), self.measures.doubt if self.measures else 0.0


class Check(NamedTuple):
    """Takes certificates about `model.minimizing()`, and holds them to `model`."""

    model: Model
    tol: float
    feasibility_only: bool = False  # any feasible point will do

    def without_objective(self) -> "Check":
        """The second half of the proof that a model is unbounded."""
        return Check(self.model.replace(cost=0.0, offset=0.0), self.tol, feasibility_only=True)

    def as_minimising(self, point: Certificate) -> Point:
        """A point from a report, back in the terms of the minimising model."""
        assert isinstance(point, Point)
        return point._replace(y=self.model.sign * point.y, z=self.model.sign * point.z)

    def test(self, certificate: Certificate) -> CheckReport:
        if isinstance(certificate, DualRay):
            ray = dual_ray(self.model, certificate.y)
            return CheckReport(certificate, not ray.fault(self.model), is_slight=ray.is_slight)
        if isinstance(certificate, PrimalRay):
            return CheckReport(certificate, not primal_ray_fault(self.model, certificate.d))
        if self.feasibility_only:
            return CheckReport(certificate, feasibility_fault(self.model, certificate.x) is None)
        report = self.measure(certificate)
        assert report.measures is not None
        if report.measures.compl <= self.tol or certificate.basis is not None:
            return report
        tidied = self.measure(_without_idle_multipliers(self.model, certificate, report.measures))
        return tidied if tidied.rank < report.rank else report

    def measure(self, point: Point) -> CheckReport:
        """Measure a point just as it is."""
        x, y, z, basis, activity = point
        # Starting from zero turns −0 into 0, which is what people expect to read.
        signed = np.add if self.model.sense == "minimize" else np.subtract
        x, y, z = ZERO + x, signed(ZERO, y), signed(ZERO, z)
        measures = measure(self.model, x, y, z)
        excess = measures.excess(self.tol)
        passed = excess <= 1 and (measures.doubt <= MOST_DOUBT or self.tol > SHARP_TOLERANCE)
        return CheckReport(Point(x, y, z, basis, activity), passed, measures, excess)


class Incumbent:
    """The measured point that has come nearest to passing."""

    def __init__(self) -> None:
        self.best: CheckReport | None = None

    def offer(self, report: CheckReport | None) -> None:
        if report and report.measures and (not self.best or report.rank < self.best.rank):
            self.best = report


def _without_idle_multipliers(model: Model, point: Point, measures: Measures) -> Point:
    """Zero the multipliers of far-off bounds, whose rounding those bounds magnify into a gap."""

    def tidied(multipliers: Vector, values: Vector, lower: Vector, upper: Vector) -> Vector:
        distance = np.abs(np.where(multipliers > 0, lower, upper) - values)
        return np.where(distance > FAR_OFF * (1 + np.abs(values)), 0.0, multipliers)

    y = tidied(point.y, measures.activity, model.row_lower, model.row_upper)
    return Point(point.x, y, tidied(point.z, point.x, model.column_lower, model.column_upper))
