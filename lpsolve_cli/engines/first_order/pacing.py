"""When a method of many cheap steps shows a row, and when it offers a candidate."""

from collections.abc import Callable

from lpsolve_cli.core.certificates import DualRay, Point, PrimalRay
from lpsolve_cli.engines.protocol import Figures, Step

PHASE = "first order"
ROW_GROWTH = 1.5  # a row is shown whenever the count of steps has grown by this factor
WORK_BETWEEN_ROWS = 1e9  # or after this many nonzeros and variables times steps: a few seconds
STEP_OVERHEAD = 1e5  # a step written in numpy costs about as much as this many nonzeros
CHECK_GROWTH = 1.05  # after a refusal, so that checks stay few and overshoot stays small
ERROR_FLOOR = 1e-14  # an error that more steps cannot lower


class Pacer:
    """Makes an engine's Steps. It counts work, not time, so that runs repeat exactly."""

    def __init__(self, tolerance: float, step_work: float) -> None:
        self._tolerance = tolerance
        self._longest_silence = WORK_BETWEEN_ROWS / (step_work + 1)
        self._steps = 0
        self._next_row = self._next_check = self._next_ray = 0.0
        self.exhausted = False

    def step(
        self,
        figures: Figures,
        error: float,
        point: Callable[[], Point],
        find_ray: Callable[[], DualRay | PrimalRay | None],
        taken: int,
    ) -> Step:
        """`error` is what must be within the tolerance before the point is worth a check."""
        self._steps = steps = self._steps + taken
        self.exhausted = error < ERROR_FLOOR and steps > 0
        converged = error <= self._tolerance and (steps >= self._next_check or self.exhausted)
        if converged:
            self._next_check = CHECK_GROWTH * steps
        ray = None
        if steps >= self._next_ray:
            ray, self._next_ray = find_ray(), CHECK_GROWTH * steps
        shown = steps >= self._next_row
        if shown:
            self._next_row = min(ROW_GROWTH * steps + 9, steps + self._longest_silence)
        return Step(PHASE, figures, point, converged, ray, iterations=taken, shown=shown)
