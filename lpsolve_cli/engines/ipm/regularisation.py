"""Proximal terms: added to the diagonals of the Newton system, and not refined away.

Near the optimum the ratios x/s span more than a double can add up, so the small variables that must
still move are lost beside large ones that have arrived. A term on the columns caps the ratios. It
leaves an error of its own in the dual equations, but only in proportion to the step. Errors in
those equations are met likewise, with a term on the rows.
"""

from lpsolve_cli.engines.protocol import Figures
from lpsolve_cli.linalg.kkt.system import Errors

STRAIN = 0.1  # of the error allowed; errors grow as μ falls, so this one will soon need refinement
MOST_HARMLESS = 1e-6  # more would hold back a step far longer than the last

# More than is harmless suits only the last steps, which are short.
LAST_STEPS = 1e-6  # the point's error
FIRST, GROWTH, MOST = 1e-6, 100, 1e-2  # in a form scaled to 1
NEGLIGIBLE = 1e-4  # of the point's error: an infeasibility that the last steps may leave as it is


class Damping:
    def __init__(self) -> None:
        self.primal = self.dual = 0.0  # what the last steps force on the columns and on the rows
        self.strained = False  # whether the primal equations have come near to needing refinement
        self.stride = 0.0  # the largest entry of the last dx, once they have

    @property
    def is_forced(self) -> bool:
        return bool(self.primal or self.dual)

    def on_columns(self, unrefined: Errors, unnoticed: float) -> float:
        """At least as much as would leave a step like the last an `unnoticed` dual error."""
        self.strained |= unrefined.primal > STRAIN
        harmless = min(unnoticed / self.stride, MOST_HARMLESS) if self.stride else 0.0
        return max(self.primal, harmless)

    def respond(self, figures: Figures, solve_errors: Errors) -> None:
        """Adapt both terms to the step that has led to `figures`."""
        if figures.error < LAST_STEPS:
            primal, dual, least = figures.pinfeas, figures.dinfeas, NEGLIGIBLE * figures.error
            self.primal = adapt(self.primal, solve_errors.primal, primal, dual, least)
            self.dual = adapt(self.dual, solve_errors.dual, dual, primal, least)

    def release(self) -> None:
        self.primal = self.dual = 0.0


def adapt(damping: float, solve_error: float, own: float, other: float, least: float) -> float:
    """One side's next damping, which moves error from its `own` infeasibility to the `other`."""
    if own < other:
        return damping / GROWTH if damping > FIRST else 0.0
    if solve_error > 1 and own > least:
        return min(max(GROWTH * damping, FIRST), MOST)
    return damping
