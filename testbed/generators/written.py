"""Models put together from exact numbers, and handed over as arrays or as a file would be."""

import math
from fractions import Fraction

import numpy as np
from scipy.sparse import coo_array

from lpsolve_cli import Model
from lpsolve_cli.core.decimals import Decimals, Spelling
from lpsolve_cli.core.model import INFINITE_BOUND


class Draft:
    """A minimisation in the making. Its numbers are integers or terminating fractions."""

    def __init__(self):
        self.columns, self.rows = [], []

    def column(self, cost=0, lower=0, upper=math.inf):
        """Add a column, and return its position."""
        self.columns.append({"cost": cost, "column_lower": lower, "column_upper": upper})
        return len(self.columns) - 1

    def row(self, entries, lower=-math.inf, upper=math.inf):
        """Add a row, from its coefficients by column."""
        self.rows.append((entries, lower, upper))

    def equation(self, entries, total):
        self.row(entries, total, total)

    def model(self, maximize=False, negate_rows=False, as_file=True):
        """The objective, or each row, may be negated: the model is the same in another form.

        Unless `as_file`, a model whose numbers are all doubles comes as plain arrays.
        """
        numbers = list(self._numbers(-1 if maximize else 1, negate_rows))
        parts = {}
        for part, _, _, number in numbers:
            parts.setdefault(part, []).append(float(number))
            if part.endswith(("lower", "upper")):
                assert not INFINITE_BOUND <= abs(number) < math.inf, "it would be no bound"
        places = np.array([(i, j) for part, i, j, _ in numbers if part == "matrix"]).T
        shape = len(self.rows), len(self.columns)
        parts["matrix"] = coo_array((parts["matrix"], tuple(places)), shape=shape)

        finite = [each for each in numbers if abs(each[-1]) < math.inf]
        if as_file or any(float(number) != number for *_, number in finite):
            spellings = [
                Spelling(part, i, j, float(number), (decimal_text(number),))
                for part, i, j, number in finite
                if Fraction(repr(float(number))) != number
            ]
            parts["decimals"] = Decimals(spellings=spellings)
        return Model(**parts, sense="maximize" if maximize else "minimize")

    def _numbers(self, sign, negate_rows):
        for j, column in enumerate(self.columns):
            for part, number in column.items():
                yield part, 0, j, sign * number if part == "cost" else number
        for i, (entries, lower, upper) in enumerate(self.rows):
            yield "row_lower", i, 0, -upper if negate_rows else lower
            yield "row_upper", i, 0, -lower if negate_rows else upper
            for j, entry in entries.items():
                if entry:
                    yield "matrix", i, j, -entry if negate_rows else entry


def decimal_text(number):
    """Every digit of a terminating fraction."""
    places = number.denominator.bit_length()
    digits, rest = divmod(number.numerator * 10**places, number.denominator)
    assert not rest, f"{number} does not terminate"
    while places and digits % 10 == 0:
        digits, places = digits // 10, places - 1
    return f"{digits}e-{places}"
