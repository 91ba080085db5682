"""How every command reads a model.

A command decorated with `reading_options` gets one argument, `reading`: keywords for `read_mps`.
"""

from functools import wraps
from typing import Any

import click

from lpsolve_cli.cli.exits import Failure, describe
from lpsolve_cli.cli.parameters import option, section
from lpsolve_cli.model import Model
from lpsolve_cli.report.screen import warn

Reading = dict[str, Any]

_OPTIONS = section(
    "Reading",
    option("--maximize", is_flag=True, help="Maximise, whatever the file says."),
    option("--minimize", is_flag=True, help="Minimise, whatever the file says."),
    option(
        "--format",
        type=click.Choice(["fixed", "free"]),
        help="The MPS layout. Default: detect it.",
    ),
)
# The options above that `read_mps` takes under the same name.
_KEYWORDS = ("format",)


def reading_options(command: Any) -> Any:
    @wraps(command)
    def gather(*, maximize: bool, minimize: bool, **arguments: Any) -> Any:
        if maximize and minimize:
            raise click.UsageError("--maximize and --minimize exclude each other.")
        reading = {keyword: arguments.pop(keyword) for keyword in _KEYWORDS}
        reading["sense"] = "maximize" if maximize else "minimize" if minimize else None
        given = {keyword: value for keyword, value in reading.items() if value is not None}
        return command(reading=given, **arguments)

    return _OPTIONS(gather)


def load_model(path: str, reading: Reading) -> Model:
    """Read a file, or standard input for "-". Warnings go to standard error."""
    from lpsolve_cli.mps import MpsError, read_mps

    try:
        model = read_mps(path, **reading)
    except MpsError as error:
        raise Failure(str(error)) from None
    except OSError as error:
        raise Failure(describe(error, path)) from None
    warn(model.warnings)
    return model
