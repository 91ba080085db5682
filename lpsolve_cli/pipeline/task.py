"""What every finishing step is given besides the answer."""

from typing import NamedTuple

from lpsolve_cli.core.options import Options
from lpsolve_cli.pipeline.budget import Budget
from lpsolve_cli.pipeline.log import Log
from lpsolve_cli.verify import Check

SETUP_PASSES = 100  # presolve and the forms take about as long as this many matrix products
# The work allowed for showing that a verdict is true: times the solve's, and in rough nanoseconds.
# A small model needs far less, however sensitive it is.
URGENT, ROUTINE = (10.0, 1e10), (1.0, 2e9)


class Task(NamedTuple):
    check: Check
    options: Options
    budget: Budget
    log: Log

    def allowance(self, factor: float, least: float) -> float:
        """The work allowed to a finishing step: `factor` times that of the solve, or `least`.

        Presolve, and the methods that count no work, are reckoned by their passes over the matrix.
        """
        model, budget = self.check.model, self.budget
        one_pass = model.nonzeros + 5 * (model.rows + model.columns)
        return max(factor * (budget.work + one_pass * (SETUP_PASSES + budget.matvecs)), least)

    def allowance_to_certify(self, urgent: bool) -> float:
        """It is `urgent` unless a refined basis already vouches for the verdict."""
        return self.allowance(*(URGENT if urgent else ROUTINE))
