"""A start for a model that has to pay costs such as 1e30, beside which the others vanish.

With those costs merely large, the optimal basis is the same, and pivots can see it.
"""

from collections.abc import Iterator

import numpy as np

from lpsolve_cli.engines.protocol import PAUSE, Engine, Run, Step
from lpsolve_cli.forms.logical_form import LogicalForm
from lpsolve_cli.forms.magnitudes import COST_GAP, first_after_gap


def capping_costs(simplex: Engine) -> Engine:
    def steps(form: LogicalForm, run: Run) -> Iterator[Step]:
        if (capped := _capped(form)) is not None:
            for step in simplex.steps(capped, run):
                if step.converged or step.ray is not None:
                    run.start = (step.ray or step.point()).basis
                    break
                yield PAUSE
        yield from simplex.steps(form, run)

    return simplex._replace(steps=steps)


def _capped(form: LogicalForm) -> LogicalForm | None:
    sizes = np.abs(form.cost * form.z_unit)
    if (far := first_after_gap(sizes[sizes > 0], COST_GAP)) == np.inf:
        return None
    dear = sizes >= far
    cost = np.where(dear, form.cost * (COST_GAP * sizes[~dear].max() / far), form.cost)
    return form._replace(cost=cost / np.abs(cost[~dear]).max())
