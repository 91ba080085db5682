"""Proximal regularisation: terms added to the diagonals of the Newton system, and not refined away.

Near the optimum the ratios x/s span more than a double can add up, so the small variables that must
still move are lost beside large ones that have arrived. A term on the columns caps the ratios. It
leaves an error of its own in the dual equations, but only in proportion to the step. Errors in
those equations are met likewise, with a term on the rows.
"""

from lpsolve_cli.engines.protocol import Figures
from lpsolve_cli.linalg.kkt.system import Errors

ONSET = 0.1  # a solve's error over that allowed; errors grow as μ falls, so refinement is near
MOST_AUTOMATIC = 1e-6  # more would hold back a step far longer than the last

# A larger term suits only the last steps, which are short.
LAST_STEPS = 1e-6  # the point's error, below which the terms may be raised
FIRST, GROWTH, MOST = 1e-6, 100, 1e-2  # in a form scaled to 1
NEGLIGIBLE = 1e-4  # an infeasibility that may stay, relative to the point's error


class Regularisation:
    def __init__(self) -> None:
        self.primal = self.dual = 0.0  # the raised terms, on the columns and on the rows
        self.is_active = False  # whether the primal equations have come near to needing refinement
        self.last_step = 0.0  # ‖dx‖∞ of the last direction, once active

    @property
    def is_raised(self) -> bool:
        return bool(self.primal or self.dual)

    def on_columns(self, unrefined: Errors, allowed: float) -> float:
        """The term ρ, at least so large that its dual error ρ‖dx‖∞ is the `allowed` one."""
        self.is_active |= unrefined.primal > ONSET
        automatic = min(allowed / self.last_step, MOST_AUTOMATIC) if self.last_step else 0.0
        return max(self.primal, automatic)

    def respond(self, figures: Figures, solve_errors: Errors) -> None:
        """Adapt both terms to the step that has led to `figures`."""
        if figures.error < LAST_STEPS:
            primal, dual, least = figures.pinfeas, figures.dinfeas, NEGLIGIBLE * figures.error
            self.primal = adapt(self.primal, solve_errors.primal, primal, dual, least)
            self.dual = adapt(self.dual, solve_errors.dual, dual, primal, least)

    def release(self) -> None:
        self.primal = self.dual = 0.0


def adapt(term: float, solve_error: float, own: float, other: float, least: float) -> float:
    """One side's next term, which moves error from its `own` infeasibility to the `other`."""
    if own < other:
        return term / GROWTH if term > FIRST else 0.0
    if solve_error > 1 and own > least:
        return min(max(GROWTH * term, FIRST), MOST)
    return term
