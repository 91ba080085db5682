"""The order in which the rules run, and how often."""

import math

from lpsolve_cli.presolve.rules import columns, dominance, parallel, rows, substitution
from lpsolve_cli.presolve.workspace import Workspace

# A sweep reads the whole model. It runs again once the model has shrunk by this share since it last
# began: little for those that feed on each other, much for those that find most at first sight.
# The sizes they see fall geometrically, which bounds the total time.
SWEEPS = {
    substitution.doubleton_equations: 0.003,
    substitution.implied_free_columns: 0.01,
    columns.absorb_slacks: 0.003,
    dominance.dominated_columns: 0.1,
    dominance.implied_rows: 0.1,
    parallel.parallel_rows: 0.1,
    parallel.parallel_columns: 0.05,
    parallel.sparsify: 0.1,
}
ROW_WEIGHT = 10  # nonzeros that an interior-point method would give to be rid of a row


def reduce(work: Workspace) -> None:
    _settle(work)
    due_below = dict.fromkeys(SWEEPS, math.inf)
    busy = True
    while busy:
        busy = False
        for sweep, share in SWEEPS.items():
            size = ROW_WEIGHT * work.live_rows + work.live_columns + work.nonzeros
            if size < due_below[sweep] and not work.finished:
                due_below[sweep], busy = (1 - share) * size, True
                sweep(work)
                _settle(work)


def _settle(work: Workspace) -> None:
    """Apply the cheap rules to every line that has changed, and to those that this changes."""
    work.queue_long_lines()
    while work.has_queued_lines() and not work.finished:
        columns.visit_queued(work)
        rows.visit_queued(work)
