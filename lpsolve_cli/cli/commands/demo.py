"""lpsolve demo"""

from pathlib import Path
from typing import Any

import click

from lpsolve_cli.cli.commands.solve import output_options, solve_file
from lpsolve_cli.cli.exits import leave
from lpsolve_cli.cli.options.changing import changing_options
from lpsolve_cli.cli.options.parameters import Command
from lpsolve_cli.cli.options.reading import reading_options
from lpsolve_cli.cli.options.solving import solving_options

MODEL = Path(__file__).with_name("island.mps")

STORY = (
    "How much solar, wind and battery should an island build, and how should it run them beside "
    "its diesel plant, for the least cost (thousand euros a year) under a cap on CO2?"
)

EXAMPLES = """\b
Examples:
  lpsolve demo --show
  lpsolve demo --ranging
  lpsolve demo --set rhs:co2_cap=10
  lpsolve demo --method potential
  lpsolve demo --mps > island.mps
"""


@click.command("demo", cls=Command, epilog=EXAMPLES, short_help="Solve a model that is built in.")
@click.option("--mps", is_flag=True, help="Print the model's file instead of solving it.")
@output_options
@changing_options
@reading_options
@solving_options
def command(mps: bool, **arguments: Any) -> None:
    """Plan an island's power supply. Every option of `lpsolve solve` applies."""
    if mps:
        click.echo(MODEL.read_text(encoding="ascii"), nl=False)
        return
    leave(solve_file(str(MODEL), story=STORY, **arguments))
