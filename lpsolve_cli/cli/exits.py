"""Exit codes, and the failures that end a command with a message."""

from enum import IntEnum
from typing import IO, Any, NoReturn

import click

from lpsolve_cli.report.console.streams import complain


class Exit(IntEnum):
    OK = 0
    DOES_NOT_HOLD = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    UNBOUNDED = 4
    NO_VERDICT = 5
    INTERRUPTED = 130
    PIPE_CLOSED = 141  # what a shell reports for SIGPIPE

    @classmethod
    def for_status(cls, status: str) -> "Exit":
        codes = {
            "optimal": cls.OK,
            "infeasible": cls.INFEASIBLE,
            "unbounded": cls.UNBOUNDED,
            "interrupted": cls.INTERRUPTED,
        }
        return codes.get(status, cls.NO_VERDICT)


class Failure(click.ClickException):
    """Ends the command. The message has no prefix, so that editors find its `FILE:LINE:`."""

    def __init__(self, message: str, code: Exit = Exit.BAD_INPUT) -> None:
        super().__init__(message)
        self.exit_code = int(code)  # type: ignore[misc]

    def show(self, file: IO[Any] | None = None) -> None:
        complain(self.message)


def leave(code: Exit) -> NoReturn:
    raise click.exceptions.Exit(int(code))


def require_extra(module: str, extra: str, option: str) -> None:
    """Fail before the work, if an option needs a package that is not installed."""
    from importlib.util import find_spec

    if find_spec(module) is None:
        raise Failure(
            f"{option} needs {module}, which is not installed. "
            f"In a clone of lpsolve-cli, run: pip install '.[{extra}]'"
        )
