"""Reading a saved JSON result, of which nothing is taken for granted."""

import json
from dataclasses import dataclass, field
from typing import Any

from lpsolve_cli import verify
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.result import Status
from lpsolve_cli.core.version import SCHEMA

SavedResult = dict[str, Any]


class NotAResult(ValueError):
    """The file is not a JSON result at all. The message starts with its name."""


class Unproven(Exception):
    """The result lacks what the check needs to go on."""


@dataclass
class Findings:
    """The result holds if there are no faults."""

    tol: float
    measures: verify.Measures | None = None
    objective: str = ""  # of an exact optimum
    proof: str = ""
    faults: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)  # what it holds that is no part of a proof


def parse_result(contents: bytes, filename: str) -> SavedResult:
    try:
        saved = json.loads(contents, parse_int=float)
    except json.JSONDecodeError as error:
        cause = f"{error.msg.removesuffix(' at').lower()} at column {error.colno}"
        raise NotAResult(f"{filename}:{error.lineno}: this is not JSON: {cause}") from None
    except (ValueError, RecursionError):
        raise NotAResult(f"{filename}: this is not JSON; the result comes second") from None
    if not isinstance(saved, dict) or saved.get("status") not in tuple(Status):
        raise NotAResult(f"{filename}: this is not the result of a solve: it has no known status")
    if saved.get("schema", SCHEMA) != SCHEMA:
        raise NotAResult(f"{filename}: this version of lpsolve reads only schema {SCHEMA}")
    return saved


def require_same_model(model: Model, saved: SavedResult) -> None:
    sense = lookup(saved, "model.sense")
    if sense not in (None, model.sense):
        remedy = f"; if that was meant, pass --{sense}" if sense in ("minimize", "maximize") else ""
        raise Unproven(f"the result's sense is {sense}, but the model's is {model.sense}{remedy}")
    for size in ("rows", "columns", "nonzeros"):
        stated, true = lookup(saved, f"model.{size}"), getattr(model, size)
        if stated not in (None, true):
            raise Unproven(f"the result is for a model with {show(stated)} {size}, not {true}")
    for kind, names in (("column", model.column_names), ("row", model.row_names)):
        stated = lookup(saved, f"{kind}s.name")
        if stated is None:
            continue
        if not isinstance(stated, list) or len(stated) != len(names):
            raise Unproven(f"{kind}s.name does not list the model's {len(names)} {kind}s")
        for position, (theirs, ours) in enumerate(zip(stated, names, strict=True), 1):
            if theirs != ours:
                raise Unproven(f"{kind} {position} is {show(theirs)}, but the model's is {ours}")


def relaxation_fault(model: Model, saved: SavedResult) -> str | None:
    """The tests ignore integrality, so they vouch only for a result that states no more."""
    if saved.get("relaxed") is True or not (integer := model.integer_columns):
        return None
    return (
        f"column {model.column_names[integer[0]]} is integer, and the result does not say that it "
        "is for the LP relaxation; to test it as that, pass --relax"
    )


def unchecked_parts(saved: SavedResult) -> list[str]:
    extras = {"the basis": "columns.status", "the ranges": "columns.cost_low"}
    return [label for label, path in extras.items() if lookup(saved, path)]


def lookup(saved: SavedResult, path: str) -> Any:
    value: Any = saved
    for key in path.split("."):
        value = value.get(key) if isinstance(value, dict) else None
    return value


def show(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float) else json.dumps(value)[:60]
