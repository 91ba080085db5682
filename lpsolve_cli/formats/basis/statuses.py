"""The statuses that a basis file has given so far, and the names that solvers find them by."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np

from lpsolve_cli.core.model import Model
from lpsolve_cli.core.names import suggestion
from lpsolve_cli.core.result import Basis
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.formats.encoding import decode
from lpsolve_cli.formats.errors import Refusal, quote


class Statuses:
    """Those of the rows or of the columns, found by the model's names or by those we write."""

    def __init__(self, noun: str, names: Sequence[str], written: list[bytes], default: str) -> None:
        self.noun, self.names, self.words = noun, names, [default] * len(written)
        self.positions = {name: k for k, name in enumerate(names)}
        self.positions |= {decode(name): k for k, name in enumerate(written)}
        if any(" " in name for name in names):
            self.add_aliases(lambda name: name.replace(" ", "_"))  # HiGHS, and free MPS
            self.add_aliases(lambda name: name.replace(" ", ""))  # Clp

    def add_aliases(self, alias_of: Callable[[str], str]) -> None:
        """An alias counts unless it is a name already, or two names have it in common."""
        aliases = list(map(alias_of, self.names))
        counts = Counter(aliases)
        self.add_names((alias, k) for k, alias in enumerate(aliases) if counts[alias] == 1)

    def add_names(self, positions: Iterable[tuple[str, int]]) -> None:
        self.positions = dict(positions) | self.positions

    def set(self, name: str, status: str) -> None:
        position = self.positions.get(name)
        if position is None:
            hint = suggestion(name, self.names)
            raise Refusal(f"the model has no {self.noun} {quote(name)}{hint}")
        self.words[position] = status

    def within(self, lower: Vector, upper: Vector) -> list[str]:
        """The statuses, with each side that has no bound exchanged for one that has."""
        statuses = np.array(self.words, dtype=object)
        nonbasic = statuses != "basic"
        statuses[nonbasic & np.isinf(lower)] = "upper"
        statuses[nonbasic & np.isinf(upper)] = "lower"
        statuses[nonbasic & np.isinf(lower) & np.isinf(upper)] = "zero"
        return statuses.tolist()


class PartialBasis:
    """Starts with every row basic and every column at its lower bound."""

    def __init__(self, model: Model) -> None:
        from lpsolve_cli.formats.mps.names import writable_names  # a solve need not load it

        self.model, written = model, writable_names(model)
        self.rows = Statuses("row", model.row_names, written.rows, "basic")
        self.columns = Statuses("column", model.column_names, written.columns, "lower")

    @cached_property
    def unnamed_rows(self) -> list[int]:
        return [k for k, name in enumerate(self.model.row_names) if name in self.model.unnamed_rows]

    def number_unnamed_rows(self, prefix: str, first: int) -> None:
        """Accept the names that another solver makes up, such as cons0, cons1, …"""
        self.rows.add_names((f"{prefix}{first + k}", k) for k in self.unnamed_rows)

    def basis(self) -> Basis:
        model = self.model
        return Basis(
            self.columns.within(model.column_lower, model.column_upper),
            self.rows.within(model.row_lower, model.row_upper),
        )
