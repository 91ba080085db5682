"""A basis in rational arithmetic: its values, its reduced costs, and where they go wrong."""

from functools import cached_property
from typing import Any

import numpy as np

from lpsolve_cli.core.certificates import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, Statuses
from lpsolve_cli.core.sparse import Mask
from lpsolve_cli.exact.form import IntegerForm
from lpsolve_cli.exact.ratios import Ratios
from lpsolve_cli.exact.systems import LinearSystem
from lpsolve_cli.exact.watch import Watch

# Rough nanoseconds for the passes over vectors of fractions that a basis goes through.
BASIS_WORK, VARIABLE_WORK = 5e5, 2e3


class ExactBasis:
    """Takes any statuses. If they are no basis, it keeps as many basic columns as it can.

    A basic logical only records its row's activity, so the system to solve has just the other rows
    and the basic columns. Vectors are over all the variables: the columns, and then the rows.
    """

    def __init__(self, form: IntegerForm, statuses: Statuses, watch: Watch) -> None:
        self.form, self.watch = form, watch
        n, basic = form.structurals, statuses == BASIC
        watch.task = "factoring the basis"
        watch.check(BASIS_WORK + VARIABLE_WORK * len(statuses))
        self._rows, self._columns = np.flatnonzero(~basic[n:]), np.flatnonzero(basic[:n])
        while True:
            self._system = LinearSystem(form.matrix.part(self._rows, self._columns), watch)
            if self._system.is_regular:
                break
            rows, columns = self._system.pivots
            self._rows, self._columns = self._rows[rows], self._columns[columns]

        at_upper = form.has_upper & ((statuses == AT_UPPER) | ~form.has_lower)
        resting = np.where(at_upper, AT_UPPER, np.where(form.has_lower, AT_LOWER, AT_ZERO))
        self.statuses: Statuses = np.full(len(statuses), BASIC, dtype=np.int8)
        self.statuses[:n], self.statuses[n + self._rows] = resting[:n], resting[n + self._rows]
        self.statuses[self._columns] = BASIC

    def complete(self, nonbasic: Ratios) -> Ratios:
        """The solution of Ax = s with these nonbasic values, which are zero in the basic places."""
        n, matrix, values = self.form.structurals, self.form.matrix, nonbasic.copy()
        rhs = values[n + self._rows] - matrix.times(values[:n], self.watch)[self._rows]
        values[self._columns] = self._system.solve(rhs)
        loose = np.flatnonzero(self.statuses[n:] == BASIC)
        values[n + loose] = matrix.part(loose, np.arange(n)).times(values[:n], self.watch)
        return values

    def price(self, cost: Ratios) -> Ratios:
        """How fast `cost` rises with each nonbasic variable, as the basic ones follow it."""
        n, transposed = self.form.structurals, self.form.matrix.transposed()
        y = cost[n:].times(-1)
        y.numerators[self._rows] = 0
        rhs = cost[self._columns] - transposed.times(y, self.watch)[self._columns]
        y[self._rows] = self._system.solve_transposed(rhs)
        prices, idle = Ratios.zeros(len(cost)), np.flatnonzero(self.statuses[:n] != BASIC)
        prices[idle] = cost[idle] - transposed.part(idle, np.arange(len(y))).times(y, self.watch)
        prices[n:] = cost[n:] - y.times(-1)
        return prices

    @cached_property
    def values(self) -> Ratios:
        self.watch.task = "solving for the values"
        nonbasic = Ratios.zeros(len(self.statuses))
        for status, bounds in ((AT_LOWER, self.form.lower), (AT_UPPER, self.form.upper)):
            nonbasic[self.statuses == status] = bounds[self.statuses == status]
        return self.complete(nonbasic)

    @cached_property
    def reduced_costs(self) -> Ratios:
        self.watch.task = "solving for the duals"
        return self.price(self.form.cost)

    @cached_property
    def to_lower(self) -> Ratios:
        """The move that would take each variable to its lower bound, if it has one."""
        return self.form.lower - self.values

    @cached_property
    def to_upper(self) -> Ratios:
        return self.form.upper - self.values

    @cached_property
    def outside(self) -> Any:
        """1 where a value is above its upper bound, −1 where below its lower, and otherwise 0."""
        form, outside = self.form, np.zeros(len(self.statuses), dtype=np.int8)
        for side, bounds, exists in (
            (-1, form.lower, form.has_lower),
            (1, form.upper, form.has_upper),
        ):
            held = np.flatnonzero(exists & (self.statuses == BASIC))
            outside[held[(self.values[held] - bounds[held]).signs() == side]] = side
        return outside

    def violations(self) -> Ratios:
        violations = Ratios.zeros(len(self.statuses))
        for side, moves in ((-1, self.to_lower), (1, self.to_upper)):
            violations[self.outside == side] = moves[self.outside == side]
        return violations

    def improving(self, prices: Ratios) -> Mask:
        """The nonbasic variables that are free to move the way that these prices reward."""
        signs, statuses = prices.signs(), self.statuses
        movable = np.where(signs < 0, statuses != AT_UPPER, statuses != AT_LOWER)
        return (signs != 0) & movable & ~self.form.is_fixed

    @property
    def is_optimal(self) -> bool:
        return not (self.outside.any() or self.improving(self.reduced_costs).any())
