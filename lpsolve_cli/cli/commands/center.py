"""lpsolve center"""

from time import perf_counter

import click
import numpy as np

from lpsolve_cli.cli import guard, outputs
from lpsolve_cli.cli.exits import Exit, leave
from lpsolve_cli.cli.options.changing import Settings, changing_options, load_solvable, point_to
from lpsolve_cli.cli.options.common import ANALYSIS
from lpsolve_cli.cli.options.parameters import Command, amount, option, section
from lpsolve_cli.cli.options.reading import Reading, reading_options
from lpsolve_cli.core.limits import LimitReached
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.result import Status
from lpsolve_cli.report.console.reporter import Reporter
from lpsolve_cli.report.console.streams import screen_on
from lpsolve_cli.system.text import duration, number

EXAMPLES = """\b
Examples:
  lpsolve center plan.mps
  lpsolve center plan.mps --volumetric --json centre.json
  lpsolve center plan.mps --within 1e6
"""

center_options = section(
    "Centring",
    option(
        "--volumetric",
        is_flag=True,
        help="Find the volumetric centre, which repeated rows sway less. Default: the analytic.",
    ),
    option(
        "--within",
        type=amount,
        metavar="R",
        help="Put R and -R in place of the columns' infinite bounds, to close an unbounded region.",
    ),
    *ANALYSIS,
)


@click.command("center", cls=Command, epilog=EXAMPLES, short_help="Find the region's centre.")
@click.argument("model")
@center_options
@changing_options
@reading_options
def command(
    model: str,
    reading: Reading,
    settings: Settings,
    volumetric: bool,
    within: float | None,
    json: str | None,
    relax: bool,
    time_limit: float | None,
    quiet: bool,
) -> None:
    """Find the centre of MODEL's feasible region: the point with the largest product of slacks.

    The objective is ignored. Exits 0 with a centre, 3 if the region is empty, 4 if it is unbounded
    and 5 if time ran out.
    """
    from lpsolve_cli.convex import NoCenter, center
    from lpsolve_cli.report.center import Centred, show_center, write_center

    guard.require_writable({"--json": json}, [model])
    screen = outputs.screen_beside(json, quiet=quiet)
    commentary = screen_on(None) if quiet else screen
    loaded, changes = load_solvable(model, reading, settings, relax)
    Reporter(commentary).model(loaded, changes)
    if within is not None:
        loaded = _closed(loaded, within)
        commentary.field("Within", f"{number(within)} stands for each infinite bound of a column")
    started, kind = perf_counter(), "volumetric" if volumetric else "analytic"
    try:
        found = center(loaded, volumetric=volumetric, relax=relax, time_limit=time_limit)
        outcome = Centred(loaded, kind, Status.OPTIMAL, "", found)
    except (NoCenter, LimitReached) as refusal:
        outcome = Centred(loaded, kind, refusal.status, refusal.message)
    show_center(screen, outcome)
    commentary.field("Time", f"{duration(perf_counter() - started)} s")
    if outcome.status == Status.UNBOUNDED and within is None:
        commentary.field("Next", "bound the columns with --within R, or one by one with --set")
    elif outcome.status == Status.INFEASIBLE and within is None and model != "-":
        job = "names the rows in conflict"
        point_to(commentary, job, ("explain", model), reading, settings, relax)
    write_json = outputs.as_text(write_center, outcome, changes, within)
    written = outputs.write_each(commentary, (json, write_json))
    leave(Exit.for_status(outcome.status) if written else Exit.BAD_INPUT)


def _closed(model: Model, reach: float) -> Model:
    lower, upper = model.column_lower, model.column_upper
    return model.replace(
        column_lower=np.where(np.isinf(lower), -reach, lower),
        column_upper=np.where(np.isinf(upper), reach, upper),
    )
