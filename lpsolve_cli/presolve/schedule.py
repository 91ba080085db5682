"""The order in which the rules run."""

from lpsolve_cli.presolve.rules import columns, rows
from lpsolve_cli.presolve.workspace import Workspace


def reduce(work: Workspace) -> None:
    _settle(work)


def _settle(work: Workspace) -> None:
    """Apply the cheap rules to every line that has changed, and to those that this changes."""
    work.queue_long_lines()
    while work.has_queued_lines():
        columns.visit_queued(work)
        rows.visit_queued(work)
