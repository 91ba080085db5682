"""A matrix and its bounds, from libraries that keep a model as one expression for each row."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from lpsolve_cli.core.sparse import SparseMatrix


class RowGatherer:
    """Takes linear expressions over another library's variables, and numbers those as they come.

    `key` tells variables apart, because their == builds a constraint.
    """

    def __init__(self, key: Callable[[Any], int] = id) -> None:
        self.variables: list[Any] = []
        self._key, self._numbers = key, dict[int, int]()
        self._starts, self._columns, self._values = [0], list[int](), list[float]()

    def number(self, variable: Any) -> int:
        number = self._numbers.setdefault(self._key(variable), len(self.variables))
        if number == len(self.variables):
            self.variables.append(variable)
        return number

    def add_row(self, terms: Iterable[tuple[Any, float]]) -> None:
        """A variable may appear once at most. A row with none is kept, for the solver to judge."""
        for variable, coefficient in terms:
            column = self.number(variable)
            if coefficient != 0:
                self._columns.append(column)
                self._values.append(coefficient)
        self._starts.append(len(self._columns))

    def matrix(self) -> SparseMatrix:
        shape = (len(self.variables), len(self._starts) - 1)
        starts, columns = np.array(self._starts, np.int32), np.array(self._columns, np.int32)
        return SparseMatrix(shape, starts, columns, np.array(self._values, np.float64)).transpose()

    def vector(self, terms: Iterable[tuple[Any, float]]) -> list[float]:
        """Dense coefficients. This may number new variables, so it comes before `matrix`."""
        given = {self.number(variable): coefficient for variable, coefficient in terms}
        return [given.get(column, 0.0) for column in range(len(self.variables))]


def limits(pairs: Iterable[tuple[float | None, float | None]]) -> tuple[list[float], list[float]]:
    """Lower and upper bounds, from pairs in which None is no bound."""
    listed = list(pairs)
    return (
        [-np.inf if lower is None else lower for lower, _ in listed],
        [np.inf if upper is None else upper for _, upper in listed],
    )
