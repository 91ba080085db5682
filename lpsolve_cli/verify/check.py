"""The check as a solve uses it: a pure function of a certificate, and the best point so far."""

import math
from typing import NamedTuple

import numpy as np

from lpsolve_cli.certificates import Certificate, DualRay, Point, PrimalRay
from lpsolve_cli.model import Model
from lpsolve_cli.sparse import Vector
from lpsolve_cli.verify.measures import SHARP_TOLERANCE, Measures, feasibility_fault, measure
from lpsolve_cli.verify.rays import dual_ray, primal_ray_fault

FAR_OFF = 1e3  # times a value's size: no multiplier that matters leans on a bound so far away
# Errors that pass every test can still cancel in the gap, and hide a wrong objective. A solve goes
# on while they could move its seventh digit. No NETLIB model comes within a sixth of this.
MOST_DOUBT = 2e-7
ZERO = np.zeros(())  # numpy adds this sooner than a float


class Ruling(NamedTuple):
    """The certificate, in the model's own sense, and whether it proves its verdict.

    A point has its `measures`, and `excess`, the factor by which the worst misses its limit.
    A ray `shows_residue` if it proves a conflict so slight that rounding could have made it.
    """

    certificate: Certificate
    holds: bool
    measures: Measures | None = None
    excess: float = math.inf
    shows_residue: bool = False

    @property
    def demerit(self) -> tuple[float, float]:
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

    def rule(self, certificate: Certificate) -> Ruling:
        if isinstance(certificate, DualRay):
            ray = dual_ray(self.model, certificate.y)
            return Ruling(certificate, not ray.fault(self.model), shows_residue=ray.shows_residue)
        if isinstance(certificate, PrimalRay):
            return Ruling(certificate, not primal_ray_fault(self.model, certificate.d))
        if self.feasibility_only:
            return Ruling(certificate, feasibility_fault(self.model, certificate.x) is None)
        ruling = self.weigh(certificate)
        assert ruling.measures is not None
        if ruling.measures.compl <= self.tol or certificate.basis is not None:
            return ruling
        tidied = self.weigh(_without_idle_multipliers(self.model, certificate, ruling.measures))
        return tidied if tidied.demerit < ruling.demerit else ruling

    def weigh(self, point: Point) -> Ruling:
        """Measure a point just as it is."""
        x, y, z, basis, activity = point
        # Starting from zero turns −0 into 0, which is what people expect to read.
        signed = np.add if self.model.sense == "minimize" else np.subtract
        x, y, z = ZERO + x, signed(ZERO, y), signed(ZERO, z)
        measures = measure(self.model, x, y, z)
        excess = measures.excess(self.tol)
        holds = excess <= 1 and (measures.doubt <= MOST_DOUBT or self.tol > SHARP_TOLERANCE)
        return Ruling(Point(x, y, z, basis, activity), holds, measures, excess)


class Incumbent:
    """The measured point that has come nearest to passing."""

    def __init__(self) -> None:
        self.best: Ruling | None = None

    def offer(self, ruling: Ruling | None) -> None:
        if ruling and ruling.measures and (not self.best or ruling.demerit < self.best.demerit):
            self.best = ruling


def _without_idle_multipliers(model: Model, point: Point, measures: Measures) -> Point:
    """Zero the multipliers of far-off bounds, whose rounding those bounds magnify into a gap."""

    def tidied(multipliers: Vector, values: Vector, lower: Vector, upper: Vector) -> Vector:
        distance = np.abs(np.where(multipliers > 0, lower, upper) - values)
        return np.where(distance > FAR_OFF * (1 + np.abs(values)), 0.0, multipliers)

    y = tidied(point.y, measures.activity, model.row_lower, model.row_upper)
    return Point(point.x, y, tidied(point.z, point.x, model.column_lower, model.column_upper))
