"""Tools for declaring options: groups that commands share, sections in --help, value types."""

import math
import re
from collections.abc import Callable
from functools import wraps
from typing import Any

import click

Decorator = Callable[[Any], Any]
Declaration = tuple[tuple[str, ...], dict[str, Any]]  # the arguments of `click.option`


def parsed_by(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """An option's type whose ValueError is shown. Click before 8.4 would show only the value."""

    @wraps(parse)
    def convert(text: str) -> Any:
        try:
            return parse(text)
        except ValueError as error:
            raise click.BadParameter(str(error)) from None

    return convert


class Option(click.Option):
    def __init__(self, *arguments: Any, section: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.section = section


class Command(click.Command):
    """Lists its options under the headings that `section` gave them."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                sections.setdefault(getattr(parameter, "section", "Options"), []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records, col_max=24)


def option(*names: str, help: str, **settings: Any) -> Declaration:
    """An option for `section`, declared as for `click.option`."""
    return names, {"help": help, **settings}


def section(heading: str, *options: Declaration) -> Decorator:
    """A decorator that gives a command these options, under one heading."""

    def decorate(function: Any) -> Any:
        for names, settings in reversed(options):
            function = click.option(*names, cls=Option, section=heading, **settings)(function)
        return function

    return decorate


@parsed_by
def size(text: str) -> int:
    """Bytes, from 512M, 1.5 GB or 4GiB. Every unit is a power of 1024."""
    match = re.fullmatch(r"(\d+\.?\d*(?:e\d\d?)?|\.\d+) *(?:([kmgt])i?)?b?", text.strip().lower())
    if not match or len(text) > 50:
        raise ValueError(f"{text!r} is not a size such as 512M or 4G")
    return int(float(match[1]) * 1024 ** " kmgt".index(match[2] or " "))


@parsed_by
def degree(text: str) -> float | str:
    if text == "dynamic":
        return text
    try:
        return float(text)
    except ValueError:
        raise ValueError(f"{text!r} is neither a number nor 'dynamic'") from None


@parsed_by
def amount(text: str) -> float:
    """A finite number that is not negative. Click's own ranges let NaN through."""
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise ValueError(f"{text!r} is not a number of at least 0")


@parsed_by
def percentage(text: str) -> float:
    """A fraction, from 10 or 10%."""
    return amount(text.strip().removesuffix("%")) / 100
