# cython: language_level=3
"""Pushes of many variables at once, which cost nothing for a variable that meets no obstacle.

All move along one line, as `end + s * slope`, while s falls from 1 to 0. The tableau holds the
ends. Where the line first leaves the bounds, a pivot swaps the obstacle for one of the pushed
variables, and the line turns. So there is still at most one pivot for each, and usually far fewer.

The slopes are kept in place of the edge weights, which no pricing needs yet, and which follow their
variables through a factorization. The caller sets the weights afterwards, and calls `load`.
"""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.lpsolve_cli.engines.simplex.ranking import Ranking, rank
from cython.cimports.lpsolve_cli.engines.simplex.ratio_tests import Block
from cython.cimports.lpsolve_cli.engines.simplex.tableau import (
    NONE,
    Tableau,
    nearer_bound,
    wrong_price,
)

from lpsolve_cli.engines.simplex import pushes

TOLERANCE = cython.declare(cython.double, pushes.PUSH_TOLERANCE)
LEAST_PIVOT = cython.declare(cython.double, pushes.LEAST_PUSH_PIVOT)
PIVOT_SHARE = cython.declare(cython.double, 0.1)  # of the largest on offer, as in the LU
# A variable that pulls away from the obstacle will itself leave its bounds, and cost another pivot.
WRONG_WAY = cython.declare(cython.double, 0.01)
# Narrowing the rows costs as much as so many passes over the matrix. It waits until pivots have.
NARROWING_PASSES = cython.declare(cython.double, 10.0)


class PrimalPush:
    """Brings every nonbasic variable to its nearer bound, or to zero if free, or makes it basic."""

    def __init__(self, tableau: Tableau) -> None:
        self.tableau, self.ranking = tableau, Ranking(tableau.size)
        slope, column = tableau.edge_weight, tableau.column
        with cython.nogil:
            for j in range(tableau.variables):
                if tableau.position[j] == NONE:
                    end = nearer_bound(tableau.x[j], tableau.lower[j], tableau.upper[j])
                    slope[j] = tableau.x[j] - end
                    if slope[j] != 0:
                        tableau.factors.add_column(j, slope[j])
                        tableau.place(j, end)
            tableau.factors.solve_added(column)
            for p in range(tableau.size):
                tableau.basics[p].weight = 0.0
            for k in range(column.length):
                basic = tableau.basics + column.index[k]
                basic.value, basic.weight = basic.value + column.value[k], -column.value[k]
            self._rank_all()
        tableau.count(0, tableau.pass_work)
        self.narrow_at = tableau.own_work + NARROWING_PASSES * tableau.pass_work

    def advance(self, work_limit: cython.double) -> bool:
        """Pivot until the tableau's work reaches the limit. Returns whether the push has ended."""
        with cython.nogil:
            position = self.ranking.best()
            while position != NONE and self.tableau.work() < work_limit:
                if self.tableau.own_work > self.narrow_at:
                    self._narrow()
                self._pivot(position)
                position = self.ranking.best()
        return position == NONE

    def _narrow(self) -> None:
        """From now on, form rows over only the variables that are pushed."""
        for j in range(self.tableau.variables):
            if self.tableau.edge_weight[j] == 0:
                self.tableau.rows.activate(j, False)
        self.narrow_at = INFINITY
        self.tableau.count(0, NARROWING_PASSES * self.tableau.pass_work)

    def _pivot(self, position: cython.int) -> cython.int:
        basics, column = self.tableau.basics, self.tableau.column
        x, slope = self.tableau.x, self.tableau.edge_weight
        basic, leaving = basics + position, self.tableau.basis[position]
        bound = min(max(basic.value, basic.lower), basic.upper)
        self.tableau.load_inverse_row(position)
        self.tableau.load_row()
        entering = self._choose(basic.value - bound, LEAST_PIVOT)
        if entering.at == NONE:
            basic.value = bound
            self._rank(position)
            return 0
        self.tableau.load_column(entering.at)
        step, turn = (basic.value - bound) / entering.pivot, basic.weight / entering.pivot
        for k in range(column.length):
            basic = basics + column.index[k]
            basic.value -= step * column.value[k]
            basic.weight -= turn * column.value[k]
            self._rank(column.index[k])
        x[entering.at] += step
        slope[entering.at] += turn
        if self.tableau.exchange(position, entering.at, entering.pivot, bound):
            self._rank_all()
        self._rank(position)
        slope[leaving] = 0.0
        self.tableau.rows.activate(leaving, False)
        return 0

    def _choose(self, excess: cython.double, floor: cython.double) -> Block:
        """The pushed variable that does most to drive the loaded row's out of its bounds."""
        row, slope = self.tableau.row, self.tableau.edge_weight
        block = cython.declare(Block)
        block.at, block.pivot = NONE, 0.0
        best = largest = 0.0
        for k in range(row.length):
            j, entry = row.index[k], row.value[k]
            merit = _merit(entry * slope[j] * excess)
            largest = max(largest, fabs(entry) if merit > 0 else 0.0)
            if merit > best and fabs(entry) >= floor:
                best, block.at, block.pivot = merit, j, entry
        if block.at != NONE and fabs(block.pivot) < PIVOT_SHARE * largest:
            return self._choose(excess, PIVOT_SHARE * largest)
        return block

    def _rank_all(self) -> None:
        for p in range(self.tableau.size):
            self._rank(p)

    def _rank(self, position: cython.int) -> None:
        basic = self.tableau.basics + position
        excess = max(basic.lower - basic.value, basic.value - basic.upper)
        rank(self.ranking, position, _way_left(excess, basic.weight))


class DualPush:
    """Brings every basic variable's reduced cost to zero, or else makes the variable nonbasic."""

    def __init__(self, tableau: Tableau) -> None:
        self.tableau, self.ranking = tableau, Ranking(tableau.variables)
        tableau.store()
        tableau.costs[:] = tableau.reduced_costs
        tableau.compute_prices()
        tableau.edge_weights[:] = tableau.costs - tableau.reduced_costs
        tableau.load()
        self._rank_all()

    def advance(self, work_limit: cython.double) -> bool:
        """Pivot until the tableau's work reaches the limit. Returns whether the push has ended."""
        with cython.nogil:
            entering = self.ranking.best()
            while entering != NONE and self.tableau.work() < work_limit:
                self._pivot(entering)
                entering = self.ranking.best()
        return entering == NONE

    def _pivot(self, entering: cython.int) -> cython.int:
        row, z, slope = self.tableau.row, self.tableau.z, self.tableau.edge_weight
        self.tableau.load_column(entering)
        leaving = self._choose(z[entering], LEAST_PIVOT)
        if leaving.at == NONE:
            z[entering] = 0.0
            self._rank(entering)
            return 0
        self.tableau.load_inverse_row(leaving.at)
        self.tableau.load_row()
        basic, variable = self.tableau.basics + leaving.at, self.tableau.basis[leaving.at]
        step, turn = z[entering] / leaving.pivot, slope[entering] / leaving.pivot
        for k in range(row.length):
            j = row.index[k]
            z[j] -= step * row.value[k]
            slope[j] -= turn * row.value[k]
            self._rank(j)
        z[entering] = slope[entering] = 0.0
        z[variable], slope[variable] = -step, basic.weight - turn
        if self.tableau.exchange(leaving.at, entering, leaving.pivot, basic.value):
            self._rank_all()
        self._rank(entering)
        self._rank(variable)
        return 0

    def _choose(self, excess: cython.double, floor: cython.double) -> Block:
        """The pushed position that does most to give the loaded column a wrong reduced cost."""
        column, basics = self.tableau.column, self.tableau.basics
        block = cython.declare(Block)
        block.at, block.pivot = NONE, 0.0
        best = largest = 0.0
        for k in range(column.length):
            basic, entry = basics + column.index[k], column.value[k]
            if basic.weight != 0:
                share = -entry * basic.weight * excess
                merit = fabs(share) if basic.lower == basic.upper else _merit(share)
                largest = max(largest, fabs(entry))
                if merit > best and fabs(entry) >= floor:
                    best, block.at, block.pivot = merit, column.index[k], entry
        if block.at != NONE and fabs(block.pivot) < PIVOT_SHARE * largest:
            return self._choose(excess, PIVOT_SHARE * largest)
        return block

    def _rank_all(self) -> None:
        for j in range(self.tableau.variables):
            self._rank(j)

    def _rank(self, variable: cython.int) -> None:
        excess = wrong_price(self.tableau.z[variable], self.tableau.move[variable])
        rank(self.ranking, variable, _way_left(excess, self.tableau.edge_weight[variable]))


def _way_left(excess: cython.double, slope: cython.double) -> cython.double:
    """The s at which a variable leaves its bounds, if it ends so far outside them; or else 0."""
    excess -= TOLERANCE
    return excess / max(fabs(slope), excess) if excess > 0 else 0.0


def _merit(share: cython.double) -> cython.double:
    return max(share, -WRONG_WAY * share)
