"""The simplex method in fractions, with Bland's rule: a judge with no tolerance, for small models.

The variables are the columns and then the rows' activities. The tableau gives each basic variable,
and the objective, as a sparse combination of the others.
"""

import math
from fractions import Fraction

import numpy as np

OBJECTIVE = -1


def solve_exactly(model):
    """The status of the model's doubles, taken literally, and the optimum if there is one."""
    tableau = _Tableau(model)
    if not tableau.make_feasible():
        return "infeasible", None
    if not tableau.minimise():
        return "unbounded", None
    return "optimal", model.sign * float(tableau.value[OBJECTIVE]) + model.offset


class _Tableau:
    def __init__(self, model):
        self.lower = _fractions(model.column_lower, model.row_lower)
        self.upper = _fractions(model.column_upper, model.row_upper)
        lines = dict(enumerate(np.asarray(model.matrix), model.columns))
        lines[OBJECTIVE] = model.sign * model.cost
        self.rows = {
            basic: {j: Fraction(entry) for j, entry in enumerate(line.tolist()) if entry}
            for basic, line in lines.items()
        }
        self.value = {j: min(max(0, self.lower[j]), self.upper[j]) for j in range(model.columns)}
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


def _fractions(*bounds):
    return [Fraction(b) if math.isfinite(b) else b for b in np.concatenate(bounds).tolist()]
