"""The model as exact pivoting sees it: rows scaled to integers, and a variable for each row."""

from typing import Any, NamedTuple

import numpy as np

from lpsolve_cli.core.sparse import Mask
from lpsolve_cli.exact.ratios import IntegerMatrix, Ratios, whole_rows
from lpsolve_cli.rational.model import RationalModel


class IntegerForm(NamedTuple):
    """Minimise `cost` · (x, s) subject to `matrix` · x = s, and to the bounds that exist.

    Each variable is `scale` times the model's: 1 for a column, and for a row whatever makes its
    entries whole.
    """

    matrix: IntegerMatrix
    scale: Any
    cost: Ratios
    lower: Ratios
    upper: Ratios
    has_lower: Mask
    has_upper: Mask
    is_fixed: Mask

    @classmethod
    def of(cls, model: RationalModel) -> "IntegerForm":
        m, n = len(model.row_lower), len(model.cost)
        matrix, multiples = whole_rows((m, n), *model.matrix)
        scale = np.array([1] * n + multiples, dtype=object)

        sides = (model.column_lower + model.row_lower, model.column_upper + model.row_upper)
        lower, upper = (Ratios.of(side).times(scale) for side in sides)
        has_lower, has_upper = (np.array([b is not None for b in side], bool) for side in sides)
        equal = (lower.numerators == upper.numerators) & (lower.denominators == upper.denominators)
        return cls(
            matrix,
            scale,
            Ratios.of([*model.cost, *[None] * m]).times(model.sign),
            *(lower, upper, has_lower, has_upper),
            is_fixed=has_lower & has_upper & equal,
        )

    @property
    def structurals(self) -> int:
        return self.matrix.shape[1]

    def crossed_bounds(self) -> Any:
        """The variables whose lower bound is above their upper."""
        boxed = np.flatnonzero(self.has_lower & self.has_upper & ~self.is_fixed)
        return boxed[(self.upper[boxed] - self.lower[boxed]).signs() < 0]
