"""The order in which the rules run."""

from lpsolve_cli.presolve.rules import columns, dominance, parallel, rows, substitution
from lpsolve_cli.presolve.workspace import Workspace

SWEEPS = (
    substitution.doubleton_equations,
    substitution.implied_free_columns,
    columns.absorb_slacks,
    dominance.dominated_columns,
    dominance.implied_rows,
    parallel.parallel_rows,
    parallel.parallel_columns,
    substitution.sparsify,
)
LEAST_GAIN = 0.02  # the share of lines that a round must remove to earn another


def reduce(work: Workspace) -> None:
    _settle(work)
    while not work.finished:
        before = work.live_rows + work.live_columns
        for sweep in SWEEPS:
            sweep(work)
            _settle(work)
        if work.live_rows + work.live_columns >= (1 - LEAST_GAIN) * before:
            break


def _settle(work: Workspace) -> None:
    """Apply the cheap rules to every line that has changed, and to those that this changes."""
    work.queue_long_lines()
    while work.has_queued_lines() and not work.finished:
        columns.visit_queued(work)
        rows.visit_queued(work)
