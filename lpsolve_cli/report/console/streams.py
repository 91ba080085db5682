"""The kind of screen that suits a stream, and what is said on standard error."""

import os
import sys
from collections.abc import Iterable
from typing import IO

from lpsolve_cli.report.console.screen import Screen
from lpsolve_cli.system.text import printable


def screen_on(stream: IO[str] | None) -> Screen:
    """A silent one for None."""
    if stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb":
        from lpsolve_cli.report.console.terminal import Terminal

        return Terminal(stream)
    return Screen(stream)


def complain(message: str) -> None:
    """Print an error on standard error. Its first line is the cause; any others quote the file."""
    screen = screen_on(sys.stderr)
    cause, *details = message.split("\n")
    for line in _fitted(screen, cause):
        screen.line((line, "bad"))
    for detail in details:
        screen.line(detail.expandtabs())


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        screen, label = screen_on(sys.stderr), "warning: "
        for line in _fitted(screen, warning, len(label)):
            screen.line((label, "caution"), line)
            label = " " * len(label)


def _fitted(screen: Screen, text: str, indent: int = 0) -> list[str]:
    """One line for a pipe. A terminal would break a long one anywhere, even inside a number."""
    if not screen.is_terminal:
        return [text]
    from textwrap import wrap

    room = max(screen.width - indent, 20)
    return wrap(printable(text), room, break_long_words=False, break_on_hyphens=False)
