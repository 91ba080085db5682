"""How every command reads a model.

A command decorated with `reading_options` gets one argument, `reading`: keywords for `read_model`.
"""

from functools import wraps
from typing import Any

import click

from lpsolve_cli.cli.exits import Failure
from lpsolve_cli.cli.options.parameters import option, section
from lpsolve_cli.core.model import Model
from lpsolve_cli.formats.errors import MpsError
from lpsolve_cli.formats.reading import read_model
from lpsolve_cli.report.console.streams import warn
from lpsolve_cli.system.text import describe_error

Reading = dict[str, Any]

_OPTIONS = section(
    "Reading",
    option("--maximize", is_flag=True, help="Maximise, whatever the file says."),
    option("--minimize", is_flag=True, help="Minimise, whatever the file says."),
    option(
        "--format",
        type=click.Choice(["fixed", "free", "lp"]),
        help="Fixed MPS, free MPS or LP format. Default: detect it.",
    ),
    option("--objective", metavar="ROW", help="The N row to optimise. Default: the first."),
    option("--rhs-set", metavar="NAME", help="The RHS set to use. Default: the first."),
    option("--range-set", metavar="NAME", help="The RANGES set to use. Default: the first."),
    option("--bound-set", metavar="NAME", help="The BOUNDS set to use. Default: the first."),
    option(
        "--assume",
        type=click.Choice(["constant-is-rhs", "lower-stays-zero", "markers-unbounded"]),
        metavar="READING",
        multiple=True,
        help="Take the other reading of a disputed point, as a warning offers: constant-is-rhs, "
        "lower-stays-zero or markers-unbounded. May be repeated.",
    ),
    option("--strict", is_flag=True, help="Refuse a file that would be read with a warning."),
)
# The options above that `read_model` takes under the same name.
_KEYWORDS = ("format", "objective", "rhs_set", "range_set", "bound_set", "assume", "strict")


def reading_options(command: Any) -> Any:
    @wraps(command)
    def gather(*, maximize: bool, minimize: bool, **arguments: Any) -> Any:
        if maximize and minimize:
            raise click.UsageError("--maximize and --minimize exclude each other.")
        reading = {keyword: arguments.pop(keyword) for keyword in _KEYWORDS}
        reading["sense"] = "maximize" if maximize else "minimize" if minimize else None
        given = {keyword: value for keyword, value in reading.items() if value}
        return command(reading=given, **arguments)

    return _OPTIONS(gather)


def as_flags(reading: Reading) -> list[str]:
    """The words that would make another command read the model in the same way."""
    flags = []
    for keyword, given in reading.items():
        flag = f"--{given}" if keyword == "sense" else f"--{keyword.replace('_', '-')}"
        if keyword == "sense" or given is True:
            flags.append(flag)
        else:
            flags += [f"{flag}={value}" for value in ([given] if isinstance(given, str) else given)]
    return flags


def load_model(path: str, reading: Reading) -> Model:
    """Read a file, or standard input for "-". Warnings go to standard error."""
    try:
        model = read_model(path, **reading)
    except MpsError as error:
        raise Failure(str(error)) from None
    except OSError as error:
        raise Failure(describe_error(error, path)) from None
    warn(model.warnings)
    return model
