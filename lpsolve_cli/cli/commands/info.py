"""lpsolve info"""

import sys

import click

from lpsolve_cli.cli.options.parameters import Command
from lpsolve_cli.cli.options.reading import Reading, load_model, reading_options
from lpsolve_cli.report.console.overview import print_overview
from lpsolve_cli.report.console.streams import screen_on

EXAMPLES = """\b
Examples:
  lpsolve info plan.mps.gz
  lpsolve demo --mps | lpsolve info -
"""


@click.command("info", cls=Command, epilog=EXAMPLES, short_help="Describe a model; do not solve.")
@click.argument("model")
@reading_options
def command(model: str, reading: Reading) -> None:
    """Show MODEL's sizes, the range of its numbers, and what presolve removes."""
    print_overview(screen_on(sys.stdout), load_model(model, reading))
