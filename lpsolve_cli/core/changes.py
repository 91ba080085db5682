"""What-ifs: one cost or bound of a model, written KIND:NAME, and a new value for it."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from lpsolve_cli.core.model import INFINITE_BOUND, Model
from lpsolve_cli.core.names import find, position_in, suggestion
from lpsolve_cli.core.sparse import Vector

COLUMN_KINDS = {"cost": "cost", "lower": "column_lower", "upper": "column_upper"}
ROW_KINDS = {"rhs": "", "row-lower": "row_lower", "row-upper": "row_upper"}
KINDS = COLUMN_KINDS | ROW_KINDS  # each with its vector in a Model; that of rhs depends on the row


class Place(NamedTuple):
    """Where a parameter is kept: at `position` in each of these vectors of a Model."""

    vectors: tuple[str, ...]
    position: int


class Parameter(NamedTuple):
    """A cost or a bound, by name."""

    kind: str
    name: str

    @classmethod
    def parse(cls, text: str) -> "Parameter":
        kind, colon, name = text.partition(":")
        if not (colon and name):
            raise ValueError(f"{text!r} is not KIND:NAME, such as cost:chairs or rhs:labour")
        if kind not in KINDS:
            hint = suggestion(kind, KINDS)
            raise ValueError(f"the kind must be one of {', '.join(KINDS)}, not {kind!r}{hint}")
        return cls(kind, name)

    def place(self, model: Model) -> Place:
        """Raises ValueError if the model has no such thing."""
        rows = (model.row_names, "row", ROW_KINDS)
        columns = (model.column_names, "column", COLUMN_KINDS)
        (names, noun, _), (others, other_noun, other_kinds) = (
            (rows, columns) if self.kind in ROW_KINDS else (columns, rows)
        )
        if find(names, self.name) is None and find(others, self.name) is not None:
            kinds = ", ".join(other_kinds)
            raise ValueError(f"{self.name!r} is a {other_noun}, so its kinds are {kinds}")
        position = position_in(names, noun, self.name)
        if self.kind != "rhs":
            return Place((KINDS[self.kind],), position)
        lower, upper = model.row_lower[position], model.row_upper[position]
        if lower == upper:
            return Place(("row_lower", "row_upper"), position)
        if math.isfinite(lower) != math.isfinite(upper):
            return Place(("row_lower" if math.isfinite(lower) else "row_upper",), position)
        raise ValueError(
            f"row {self.name!r} runs from {lower:g} to {upper:g}, so it has no one right-hand "
            "side; use row-lower or row-upper"
        )

    def __str__(self) -> str:
        return f"{self.kind}:{self.name}"


class Setting(NamedTuple):
    """A change that is asked for, written KIND:NAME=VALUE."""

    parameter: Parameter
    value: float

    @classmethod
    def parse(cls, text: str) -> "Setting":
        target, equals, digits = text.rpartition("=")  # a name may hold = or :, a number cannot
        if not equals:
            raise ValueError(f"{text!r} is not KIND:NAME=VALUE, such as rhs:labour=40")
        parameter = Parameter.parse(target)
        try:
            value = float(digits)
        except ValueError:
            value = math.nan
        if math.isnan(value):
            raise ValueError(f"{digits!r}, in {text!r}, is not a number")
        if parameter.kind != "cost":
            return cls(parameter, value * math.inf if abs(value) >= INFINITE_BOUND else value)
        if math.isinf(value):
            raise ValueError(f"the cost in {text!r} must be finite")
        return cls(parameter, value)

    def __str__(self) -> str:
        return f"{self.parameter}={repr(self.value).removesuffix('.0')}"


class Change(NamedTuple):
    """A change that was made."""

    kind: str
    name: str
    old: float
    new: float


def apply_settings(model: Model, settings: Iterable[Setting]) -> tuple[Model, list[Change]]:
    """The changed model, and what was changed. `rhs` means the side that `model` has."""
    vectors: dict[str, Vector] = {}
    changes = []
    for parameter, value in settings:
        labels, position = parameter.place(model)
        for label in labels:
            if label not in vectors:
                vectors[label] = getattr(model, label).copy()
            old, vectors[label][position] = float(vectors[label][position]), value
        changes.append(Change(*parameter, old, value))
    return (model.replace(**vectors) if vectors else model), changes
