"""What the interior-point methods do when their own steps cannot reach the tolerance."""

import math
from collections.abc import Generator, Iterator

from lpsolve_cli.core.certificates import Point
from lpsolve_cli.engines.ipm.assessment import assess
from lpsolve_cli.engines.ipm.face_projection import project
from lpsolve_cli.engines.protocol import Run, Step
from lpsolve_cli.forms.standard_form import StandardForm
from lpsolve_cli.linalg.kkt.system import KKTSystem

PHASE = "projection"

# Thresholds on the iterate's error.
NEAR = 1e-4
FACE_IN_SIGHT = 1e-8  # earlier projections mostly fail, and each costs as much as an iteration
FACE_OVERDUE = 1e-10  # a projection that still fails here is tried again with the other indicator

ATTEMPTS = 10
REFUSALS = 3


class FaceProjector:
    """Projections on the optimal face, while the path goes on and once it has stalled."""

    def __init__(self, form: StandardForm, run: Run, kkt: KKTSystem) -> None:
        self._form, self._run, self._kkt = form, run, kkt
        self._least_error = math.inf
        self._refusals = 0

    @property
    def exhausted(self) -> bool:
        """The check keeps refusing points of the face, for rounding that no step removes."""
        return self._refusals >= REFUSALS

    def accompany(self, steps: Iterator[Step]) -> Iterator[Step]:
        """The path's steps, and near its end, their projections. The path is not disturbed."""
        attempts, earlier = 0, None
        for step in steps:
            yield step
            error = step.figures.error
            self._least_error = min(self._least_error, error)
            if not (step.shown and error < NEAR):
                continue
            point = step.point()
            if self._least_error <= FACE_IN_SIGHT:
                found = yield from self._projection(point)
                if not found and earlier is not None and error <= FACE_OVERDUE:
                    yield from self._projection(point, earlier)
                attempts += 1
                if attempts == ATTEMPTS or self.exhausted:
                    return
            earlier = point

    def rescue(self, near_miss: Point) -> Iterator[Step]:
        """Project a nearly optimal point of a path that has ended, if none was projected."""
        if self._least_error > FACE_IN_SIGHT:
            yield from self._projection(near_miss)

    def _projection(
        self, point: Point, earlier: Point | None = None
    ) -> Generator[Step, None, bool]:
        """The point's projection, unless it has failed."""
        form, run = self._form, self._run
        projected = assess(form, run, *project(form, run, self._kkt, point, earlier))
        if projected.converged:
            yield projected.step(PHASE)
            self._refusals += 1  # or the driver would not have come back
        return projected.converged
