"""From the keywords that a host library passes on, to `Options`."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from lpsolve_cli.core.options import SWITCHES, OptionError, Options

FIELDS = frozenset(field.name for field in fields(Options))
FASTEST = "race"  # the variant of `auto` that goes straight to pivots on a tiny model
# Who sets these has the interior-point method in mind. Pivots are far more than its iterations.
MEANT_FOR_IPM = frozenset({"max_iter", "kernel", "barrier_degree", "growth_degree"})
# Other solvers spell their switches so, and in an options string there is no other way.
WORDS = {"on": True, "yes": True, "true": True, "off": False, "no": False, "false": False}


def switch(name: str, value: object) -> bool:
    """The truth of `value`, where a word counts for what it says."""
    if not isinstance(value, str):
        return bool(value)
    if value.lower() not in WORDS:
        raise OptionError(name, f"must be True or False, not {value!r}")
    return WORDS[value.lower()]


def with_relax(settings: Mapping[str, Any]) -> dict[str, Any]:
    """`settings`, with `relax_integrality`, Pyomo's word for it, turned into `relax`."""
    given = dict(settings)
    if switch("relax_integrality", given.pop("relax_integrality", False)):
        given["relax"] = True
    return given


def options_from(settings: Mapping[str, Any]) -> Options:
    """A vertex by the fastest method, unless `settings` name a method or decline the vertex.

    None leaves a setting at its default. So does `threads=0`, as in HiGHS, Gurobi and CPLEX.
    """
    given: dict[str, Any] = {
        name: switch(name, value) if name in SWITCHES and isinstance(value, str) else value
        for name, value in settings.items()
        if value is not None and (name, value) != ("threads", 0)
    }
    if unknown := sorted(given.keys() - FIELDS):
        raise TypeError(
            f"lpsolve has no option {', '.join(unknown)}; it has {', '.join(sorted(FIELDS))}"
        )
    if not given.keys() & {"method", "variant"} and given.setdefault("vertex", True):
        given |= {"method": "ipm"} if given.keys() & MEANT_FOR_IPM else {"variant": FASTEST}
    return Options(**given)
