"""The centre of a feasible region, on the screen and as JSON."""

from typing import IO, NamedTuple

from lpsolve_cli.convex import Center
from lpsolve_cli.core.changes import Change
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.result import Status
from lpsolve_cli.core.version import SCHEMA
from lpsolve_cli.report.console.screen import Screen, status_style
from lpsolve_cli.report.console.table import print_table
from lpsolve_cli.report.files.json_result import change_records, write_document
from lpsolve_cli.system.text import count, number, scientific

MOST_COLUMNS = 50  # on the screen
DIGITS = 7  # the volumetric centre has no more


class Centred(NamedTuple):
    """`status` is `optimal` if there is a centre. If not, `message` says why."""

    model: Model
    kind: str
    status: Status
    message: str
    center: Center | None = None


def show_center(screen: Screen, outcome: Centred) -> None:
    model, found = outcome.model, outcome.center
    screen.line()
    if found is None:
        screen.outcome("Centre", f"none: {outcome.status}", status_style(outcome.status))
        screen.field("Reason", outcome.message)
        return
    shown = range(min(model.columns, MOST_COLUMNS))
    rows = [(model.column_names[j], number(found.x[j], DIGITS)) for j in shown]
    print_table(screen, ("Column", "Value"), rows)
    if model.columns > MOST_COLUMNS:
        screen.line((f"and {model.columns - MOST_COLUMNS:,} more, which --json lists", "faint"))
    screen.line()
    relaxed = ", of the LP relaxation" * model.relaxed
    screen.outcome("Centre", f"{outcome.kind}{relaxed}", "good")
    if found.forced:
        forced = f"{found.forced:,} of {found.inequalities:,}"
        screen.field("Forced", f"{forced} inequalities have no slack anywhere, and are left out")
    steps = count(found.steps, "Newton step")
    screen.field("Accuracy", f"about {scientific(found.error)} of each slack, after {steps}")


def write_center(
    outcome: Centred, changes: list[Change], within: float | None, stream: IO[str]
) -> None:
    model, found = outcome.model, outcome.center
    document = {
        "schema": SCHEMA,
        "status": outcome.status,
        "message": outcome.message,
        "kind": outcome.kind,
        "error": found and found.error,
        "forced": found and found.forced,
        "columns": {"name": model.column_names, "value": found and found.x},
        "rows": {"name": model.row_names, "activity": found and model.matrix.matvec(found.x)},
        "relaxed": model.relaxed,
        "within": within,
        "changes": change_records(changes),
    }
    write_document(document, stream)
