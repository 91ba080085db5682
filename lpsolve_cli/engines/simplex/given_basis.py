"""Pivots from a given basis, with a cold start as insurance.

What a cold solve would cost is known only by making it. So once the pivots from the basis have
outlasted the shortest likely one, a cold start takes turns with them, and the first to end wins.
"""

from collections.abc import Callable, Iterator

import numpy as np

from lpsolve_cli.core.certificates import Statuses
from lpsolve_cli.engines.protocol import PAUSE, Run, Step
from lpsolve_cli.engines.simplex.simplex import Simplex
from lpsolve_cli.engines.simplex.steps import Stepper
from lpsolve_cli.forms.logical_form import LogicalForm

# The basis is usually the better start. It costs half as much again if so, and else three times.
COLD_SHARE = 0.5
LEAST_WORK = 5e6  # in rough nanoseconds; no start is worth insuring for less


def from_basis(
    form: LogicalForm, start: Statuses, run: Run, cold_steps: Callable[[], Iterator[Step]]
) -> Iterator[Step]:
    stepper = Stepper(run, form)
    simplex = Simplex(tableau := stepper.new_tableau(form))
    simplex.start_from(start)
    warm = stepper.solve(simplex)
    # From the logicals, each basic column of the optimum takes a pivot at least.
    head_start = np.count_nonzero(tableau.positions[: form.structurals] >= 0)
    for step in warm:
        yield step
        if tableau.pivots > head_start and tableau.work() > LEAST_WORK:
            break
    else:
        return
    run.note("Basis", "the pivots from it are many; a cold start takes turns with them")
    cold, lead = cold_steps(), COLD_SHARE * tableau.work()
    while True:
        is_cold, before = lead > 0, run.work
        try:
            step = next(cold if is_cold else warm)
        except StopIteration:
            yield from warm if is_cold else cold
            return
        lead += (run.work - before) * (-1 if is_cold else COLD_SHARE)
        is_last = step.converged or step.ray is not None or run.pivots >= run.iteration_limit
        # The table follows one of the two.
        yield step if is_last or not is_cold else PAUSE
