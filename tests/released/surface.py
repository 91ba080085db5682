"""Every flag and name that scripts can rely on, one to a line."""

import inspect
from importlib import import_module

import click

import lpsolve_cli
from lpsolve_cli.cli.group import lpsolve

# Public, but not at the top of the package.
OTHER_NAMES = {
    "adapters.cvxpy": ["LPSOLVE"],
    "adapters.linopy": ["optimize", "solve", "solve_model", "to_model"],
    "adapters.pulp": ["Solver"],
    "adapters.pyomo": [],
    "convex": [
        *("NoCenter", "center", "cutting_planes", "fair_pareto_point", "solve_lcp"),
        *("minimize_on_box", "minimize_on_polyhedron", "minimize_on_simplex"),
    ],
    "formats.basis": ["read_basis"],
    "vertex": ["write_basis"],
}
# Users read these, and never make them.
RETURNED = ("Explanation", "Iteration", "MpsError", "Result", "Status")
RETURNED += ("LimitReached", "NoCenter")


def surface():
    lines = {*_command(lpsolve, "lpsolve")}
    for module, names in [("", lpsolve_cli.__all__), *OTHER_NAMES.items()]:
        path = f"lpsolve_cli.{module}".rstrip(".")
        home = import_module(path)
        lines.add(path)
        for name in names:
            lines.update(_value(getattr(home, name), f"{path}.{name}"))
    return lines


def _command(command, words):
    context = click.Context(command)
    yield words
    for option in command.get_params(context):
        if isinstance(option, click.Option):
            for flag in (*option.opts, *option.secondary_opts):
                yield f"{words} {flag}"
                yield from (f"{words} {flag} {c}" for c in getattr(option.type, "choices", ()))
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            yield from _command(command.get_command(context, name), f"{words} {name}")


def _value(value, path):
    yield path
    if inspect.isclass(value):
        ours = [base for base in value.__mro__ if base.__module__.startswith("lpsolve_cli")]
        members = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
        members |= {*getattr(value, "__members__", ())}
        yield from (f"{path}.{member}" for member in members if not member.startswith("_"))
    if callable(value) and value.__name__ not in RETURNED:
        for place, parameter in enumerate(inspect.signature(value).parameters.values()):
            if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
                yield f"{path}({parameter.name})"
            if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
                yield f"{path}({parameter.name}) is argument {place + 1}"
