"""Noticing that the path is going nowhere, and recovering when rounding is the cause."""

import math

import numpy as np

from lpsolve_cli.engines.ipm.newton import NewtonSystem
from lpsolve_cli.engines.protocol import Figures, Run
from lpsolve_cli.linalg.kkt.system import Errors
from lpsolve_cli.linalg.vectors import assign

RUINOUS = 10  # times the error allowed in a Newton system
SOUND = 0.98  # of each residual, the most that a sound step leaves
STRIKES = 3  # ruinous steps that gain nothing, before going back
LAST_STRIKE = 10  # or before giving up, if there is nothing better to go back with


class Safeguard:
    """Answers inaccurate steps in two ways, the cheap one first: with damping, and if the steps
    then stop gaining, by going back to where they began, with a more accurate factorization."""

    def __init__(self, newton: NewtonSystem, run: Run, patience: int) -> None:
        self._residuals, self._kkt, self._damping = newton.residuals, newton.kkt, newton.damping
        self._run, self._patience = run, patience
        self._vectors = self._residuals.point.vectors
        self._checkpoint = [vector.copy() for vector in self._vectors]
        self._gone_back = False
        self._begin()

    def _begin(self) -> None:
        self._damping.release()
        self._strikes = self._idle = 0
        self._tainted = self.stalled = False
        self._least_error = math.inf
        self._lows = [math.inf] * 3
        self._peaks = math.inf, math.inf

    def observe(self, figures: Figures, solve_errors: Errors) -> None:
        """Judge a step by the new point's error and the Newton system's."""
        error = figures.error
        gained = error < 0.5 * self._least_error
        if gained:
            self._least_error = error
        residuals = self._residuals
        size = max(residuals.primal_size, residuals.dual_size)  # merely shrinking is no progress
        before = self._peaks
        self._peaks = (residuals.primal_peak / size, residuals.dual_peak / size)
        if self._damping.is_forced or not max(solve_errors) <= RUINOUS:
            self._tainted = True
            # On a plateau the error stands still, but sound steps still lower both residuals.
            sound = all(new < SOUND * old for new, old in zip(self._peaks, before, strict=True))
            self._strikes += not (gained or sound)
        elif math.isfinite(error) and (gained or not self._tainted):
            self._tainted, self._strikes = False, 0
            for saved, vector in zip(self._checkpoint, self._vectors, strict=True):
                assign(saved, 1.0, vector, self._kkt.team)

        if not self._gone_back:
            self._damping.respond(figures, solve_errors)
        self.stalled = self._is_stalled() or self._strikes >= LAST_STRIKE or error == math.inf

    @property
    def spoilt(self) -> bool:
        """Whether inaccurate steps have stopped the progress."""
        return self._tainted and (self.stalled or self._strikes >= STRIKES)

    def go_back(self) -> None:
        """Return to the last sound point, if there is another way on from it."""
        if self._kkt.raise_precision():
            self._run.note("Factor", f"rounding has spoilt the steps; now {self._kkt.kind}")
        elif not self._damping.is_forced:
            return
        for saved, vector in zip(self._checkpoint, self._vectors, strict=True):
            np.copyto(vector, saved)
        self._residuals.update()
        self._gone_back = True
        self._begin()

    def _is_stalled(self) -> bool:
        """Progress is a new low, by a tenth, in a residual or in μ, while above rounding."""
        residuals = self._residuals
        self._idle += 1
        for k, value in enumerate((residuals.primal_peak, residuals.dual_peak, residuals.mu)):
            if 1e-30 < value < 0.9 * self._lows[k]:
                self._lows[k], self._idle = value, 0
        return self._idle > self._patience or not residuals.mu > 1e-60
