"""The simplex method in fractions, with Bland's rule: a judge with no tolerance, for small models.

The variables are the columns and then the rows' activities. The tableau gives each basic variable,
and the objective, as a sparse combination of the others.
"""

import math
from decimal import Decimal

import numpy as np
from gmpy2 import mpq

OBJECTIVE = -1
VECTORS = ("cost", "row_lower", "row_upper", "column_lower", "column_upper")


def solve_exactly(model):
    """The status of the model, taken literally, and the double nearest its optimum, if any."""
    status, optimum = solve_in_fractions(model)
    if optimum is None:
        return status, None
    return status, int(optimum.numerator) / int(optimum.denominator)


def solve_in_fractions(model):
    """A model with `decimals` is taken as it was written, and any other as its doubles."""
    numbers = _numbers(model)
    tableau = _Tableau(model, numbers)
    if not tableau.make_feasible():
        return "infeasible", None
    if not tableau.minimise():
        return "unbounded", None
    return "optimal", int(model.sign) * tableau.value[OBJECTIVE] + numbers["offset"][0, 0]


def _numbers(model):
    """For each part of the model, its numbers by row and column, as a Spelling places them."""
    matrix = model.matrix
    columns = np.repeat(np.arange(model.columns), np.diff(matrix.indptr))
    places = zip(matrix.indices.tolist(), columns.tolist(), strict=True)
    doubles = {"matrix": dict(zip(places, matrix.data.tolist(), strict=True))}
    doubles["offset"] = {(0, 0): model.offset}
    for part in VECTORS:
        values = enumerate(getattr(model, part).tolist())
        doubles[part] = {(k, 0) if part.startswith("row") else (0, k): x for k, x in values}

    read = mpq if model.decimals is None else lambda double: _decimal(repr(double))
    numbers = {
        part: {place: read(x) if math.isfinite(x) else x for place, x in values.items()}
        for part, values in doubles.items()
    }
    for part, row, column, double, terms, _ in model.decimals.spellings if model.decimals else ():
        if math.isfinite(double) and doubles[part].get((row, column), 0.0) == double:
            numbers[part][row, column] = sum(map(_decimal, terms))
    return numbers


def _decimal(text):
    return mpq(*Decimal(text.upper().replace("D", "E")).as_integer_ratio())


class _Tableau:
    def __init__(self, model, numbers):
        self.lower = [*numbers["column_lower"].values(), *numbers["row_lower"].values()]
        self.upper = [*numbers["column_upper"].values(), *numbers["row_upper"].values()]
        self.rows = {model.columns + i: {} for i in range(model.rows)}
        for (i, j), entry in numbers["matrix"].items():
            if entry:
                self.rows[model.columns + i][j] = entry
        sign = int(model.sign)
        self.rows[OBJECTIVE] = {j: sign * cost for (_, j), cost in numbers["cost"].items() if cost}
        self.value = {
            j: min(max(mpq(0), self.lower[j]), self.upper[j]) for j in range(model.columns)
        }
        for basic, row in self.rows.items():
            self.value[basic] = sum(entry * self.value[j] for j, entry in row.items())

    def make_feasible(self):
        """Move the first violated variable to its bound, until one cannot be moved."""
        if any(lower > upper for lower, upper in zip(self.lower, self.upper, strict=True)):
            return False
        while violated := [k for k in self._basics() if self.value[k] != self._clipped(k)]:
            leaving = min(violated)
            change = self._clipped(leaving) - self.value[leaving]
            if (entering := self._first_to_move(leaving, change)) is None:
                return False
            self._move(entering, change / self.rows[leaving][entering])
            self._pivot(leaving, entering)
        return True

    def minimise(self):
        """Returns whether there is a minimum."""
        while (entering := self._first_to_move(OBJECTIVE, -1)) is not None:
            way = -1 if self.rows[OBJECTIVE][entering] > 0 else 1
            rates = {k: self.rows[k].get(entering) for k in self._basics()} | {entering: 1}
            step, leaving = min((self._room(k, way * rate), k) for k, rate in rates.items() if rate)
            if step == math.inf:
                return False
            self._move(entering, way * step)
            if leaving != entering:
                self._pivot(leaving, entering)
        return True

    def _basics(self):
        return self.rows.keys() - {OBJECTIVE}

    def _clipped(self, k):
        return min(max(self.value[k], self.lower[k]), self.upper[k])

    def _room(self, k, rate):
        """For how long variable k can change at that rate."""
        bound = self.upper[k] if rate > 0 else self.lower[k]
        return math.inf if abs(bound) == math.inf else (bound - self.value[k]) / rate

    def _first_to_move(self, basic, change):
        row = self.rows[basic]
        able = (j for j in sorted(row) if self._room(j, 1 if row[j] * change > 0 else -1) > 0)
        return next(able, None)

    def _move(self, j, step):
        self.value[j] += step
        for basic, row in self.rows.items():
            if j in row:
                self.value[basic] += row[j] * step

    def _pivot(self, leaving, entering):
        old = self.rows.pop(leaving)
        pivot = old.pop(entering)
        new = {j: -entry / pivot for j, entry in old.items()} | {leaving: 1 / pivot}
        for row in self.rows.values():
            if factor := row.pop(entering, None):
                for j, entry in new.items():
                    if total := row.pop(j, 0) + factor * entry:
                        row[j] = total
        self.rows[entering] = new
