"""A start for a model whose pivots would be sparse but for a few dense rows and columns.

Once such a column is basic, or such a row binds, each pivot changes every value or every reduced
cost, and the time is quadratic. With the columns fixed and the rows priced, as in Benders's and
Lagrange's relaxations, the pivots are sparse again. That optimum is convex in the columns' values
and concave in the rows' prices, and cutting planes find its saddle point in a few dozen solves.
What they find is only a start: the whole model has the last word.
"""

from collections.abc import Generator, Iterator

import numpy as np

from lpsolve_cli.core.certificates import DualRay, PrimalRay, Statuses
from lpsolve_cli.core.sparse import Indices, Vector
from lpsolve_cli.engines.protocol import PAUSE, Run, Step
from lpsolve_cli.engines.simplex.localisation import Localisation
from lpsolve_cli.engines.simplex.pushes import push_duals, push_primals
from lpsolve_cli.engines.simplex.simplex import SHORTEST_RUN, Simplex
from lpsolve_cli.engines.simplex.solution import read_statuses
from lpsolve_cli.engines.simplex.steps import Stepper
from lpsolve_cli.forms.logical_form import LogicalForm

DENSE_SHARE = 0.1  # of a line's entries, and it is dense
MOST_LINES, SOLVES_PER_LINE = 4, 50  # the solves that it needs grow faster than the lines
# The search ends within about this many pivots of the optimum, if each row has one on the way.
PIVOTS_LEFT = 2.0
SMALLEST = 0.01  # in scaled units; a smaller value or price is sought no more exactly than this one
APPROACH = 1 / 3  # of the distance to a root, what each step leaves
SNAP = 10.0  # widths of Dikin's ellipsoid, which is that much smaller than what is left to search
# Work, in passes over the model. A search takes about 1,500, and a dense pivot one or two.
PATIENCE, DENSE_PIVOT = 500, 0.1
PASSES_PER_SOLVE, SPARE_PASSES = 25, 100  # beside its pivots
# The search takes about four times the pivots, so each must be this much cheaper for it to pay.
LEAST_GAIN = 8
SPARSE_PIVOT, CUT_WORK = 4e3, 5e5  # in rough nanoseconds


def with_border_search(
    form: LogicalForm, run: Run, steps: Iterator[Step], cold: str
) -> Iterator[Step]:
    """The `steps` of a cold start, until its pivots have shown that a search is worth a try."""
    first = work = run.work
    pivots, one_pass = run.pivots, _one_pass(form)
    for step in steps:
        yield step
        pivot_work = (run.work - work) / max(run.pivots - pivots, 1)
        is_dense = pivot_work > max(DENSE_PIVOT * one_pass, LEAST_GAIN * SPARSE_PIVOT)
        if step.converged or (is_dense and run.work - first > PATIENCE * one_pass):
            break
        work, pivots = run.work, run.pivots
    else:
        return
    if not step.converged and (lines := dense_lines(form)) is not None:
        run.note("Simplex", "a few dense lines make the pivots costly; setting them aside")
        start = yield from Border(form, lines, run).search(cold, pivot_work / LEAST_GAIN)
        if start is not None:
            stepper = Stepper(run, form)
            simplex = Simplex(stepper.new_tableau(form))
            simplex.start_from(start)
            yield from stepper.solve(simplex)
    yield from steps


def _one_pass(form: LogicalForm) -> float:
    return form.matrix.nnz + 5.0 * len(form.cost)


def dense_lines(form: LogicalForm) -> Indices | None:
    """The variables of the dense columns and rows, if they are few."""
    matrix, n, rows = form.matrix, form.structurals, form.matrix.shape[0]
    columns = matrix.column_lengths()[:n] > DENSE_SHARE * rows
    is_dense = np.append(columns, np.bincount(matrix.indices, minlength=rows) > DENSE_SHARE * n)
    is_dense[:n] &= (form.lower < form.upper)[:n]
    is_dense[n:] &= (np.isfinite(form.lower) | np.isfinite(form.upper))[n:]
    lines = np.flatnonzero(is_dense).astype(np.int32)
    return lines if 0 < len(lines) <= MOST_LINES else None


class Border:
    """The unknowns are the values of the dense `columns`, and then the prices of the `rows`."""

    def __init__(self, form: LogicalForm, lines: Indices, run: Run) -> None:
        self._form, self._run, self._stepper = form, run, Stepper(run, form)
        self._columns, self._rows = np.split(lines, [np.searchsorted(lines, form.structurals)])
        columns, rows = self._columns, self._rows
        self._lower = np.append(
            form.lower[columns], np.where(form.lower[rows] > -np.inf, -np.inf, 0)
        )
        self._upper = np.append(form.upper[columns], np.where(form.upper[rows] < np.inf, np.inf, 0))
        relaxed = form._replace(
            cost=form.cost.copy(), lower=form.lower.copy(), upper=form.upper.copy()
        )
        relaxed.lower[rows], relaxed.upper[rows] = -np.inf, np.inf
        self.tableau = self._stepper.new_tableau(relaxed)
        self._simplex = Simplex(self.tableau)
        self._simplex.start_from(None)
        self._most_work, self._pivot_work = SPARE_PASSES * _one_pass(form) + SHORTEST_RUN, 0.0

    def search(self, cold: str, pivot_work: float) -> Generator[Step, None, Statuses | None]:
        """A basis near the optimum; or None if none is seen, or pivots cost over `pivot_work`."""
        region, best, self._pivot_work = Localisation(self._lower, self._upper), None, pivot_work
        alike: list[tuple[Vector, Vector]] = []  # the latest centres with one basis, and their cuts
        root, widths = None, region.widths()
        for solves in range(SOLVES_PER_LINE * len(self._lower)):
            centre, pivots = region.centre, self.tableau.pivots
            ray = yield from self._solve(centre, None if solves else cold)
            if self._is_too_costly():
                return None
            if ray or self.tableau.pivots > pivots:
                alike, root = [], None
            normal = self._normal(centre, ray)
            best = (centre, widths) if ray is None else best
            near = PIVOTS_LEFT / self.tableau.size * (np.abs(centre) + SMALLEST)
            if (widths < near).all() or not 0 < (size := np.abs(normal).max()) < np.inf:
                break
            if root is None:
                region.cut(normal / size)
                self._stepper.spend(CUT_WORK)
                if region.is_spent():
                    break
                widths = region.widths()
                alike += [] if ray else [(centre, normal)]
                if len(alike) > len(centre):
                    root, alike = region.root(*map(np.array, zip(*alike, strict=True))), []
            # With one basis the optimum is bilinear. Its cuts meet at one root and leave a cone,
            # whose centre would only follow the walls outwards. So make for the root instead.
            if root is not None:
                region.move_to(root + APPROACH * (region.centre - root))
                widths = np.abs(region.centre - root)
        if best is None:
            return None
        for unknowns in (self._snapped(*best), best[0]):
            if (yield from self._solve(unknowns, None)) is None:
                has_room = self._run.pivots + len(unknowns) <= self._run.iteration_limit
                return self._basis(unknowns) if has_room and not self._is_too_costly() else None
        return None

    def _is_too_costly(self) -> bool:
        return self.tableau.work() >= self._simplex.give_up_at

    def _solve(
        self, unknowns: Vector, cold: str | None
    ) -> Generator[Step, None, DualRay | PrimalRay | None]:
        relaxed, columns = self.tableau.form, self._columns
        values, relaxed.cost[self._rows] = np.split(unknowns, [len(columns)])
        relaxed.lower[columns] = relaxed.upper[columns] = values
        self._most_work += PASSES_PER_SOLVE * _one_pass(relaxed)
        shift = self._form.cost - relaxed.cost  # a row's price is its dual
        steps = self._stepper.explore(self._simplex, cold, lambda x, z: (x, z + shift))
        while True:
            self._simplex.give_up_at = self._most_work + self._pivot_work * self.tableau.pivots
            try:
                yield next(steps)
            except StopIteration as end:
                self._stepper.count(self.tableau)
                yield PAUSE
                return end.value

    def _normal(self, unknowns: Vector, ray: DualRay | PrimalRay | None) -> Vector:
        """A direction from these unknowns in which the saddle point does not lie."""
        form, columns, rows = self._form, self._columns, self._rows
        if isinstance(ray, DualRay):
            return np.append(-form.matrix.rmatvec(ray.y)[columns], np.zeros(len(rows)))
        if isinstance(ray, PrimalRay):
            moves = form.matrix.matvec(np.pad(ray.d, (0, self.tableau.size)))
            return np.append(np.zeros(len(columns)), -moves[rows - form.structurals])
        room = self._leaned_on(unknowns) - self.tableau.values[rows]
        return np.append(self.tableau.reduced_costs[columns], room)

    def _leaned_on(self, unknowns: Vector) -> Vector:
        lower, upper = self._form.lower[self._rows], self._form.upper[self._rows]
        return np.where((unknowns[len(self._columns) :] > 0) | (lower == -np.inf), upper, lower)

    def _snapped(self, unknowns: Vector, widths: Vector) -> Vector:
        """A centre never quite reaches a column's bound, or the price of a slack row."""
        is_price = np.arange(len(unknowns)) >= len(self._columns)
        for side in (self._lower, self._upper):
            side = np.where(is_price, 0.0, side)
            unknowns = np.where(np.abs(unknowns - side) < SNAP * widths, side, unknowns)
        return unknowns

    def _basis(self, unknowns: Vector) -> Statuses:
        """Push the priced rows out of the basis, and the columns between their bounds into it."""
        form, tableau, columns, rows = self._form, self.tableau, self._columns, self._rows
        values, prices = np.split(unknowns, [len(columns)])
        tableau.lowers[:], tableau.uppers[:] = form.lower, form.upper
        tableau.lowers[columns] = tableau.uppers[columns] = values
        activities = np.clip(tableau.values[rows], form.lower[rows], form.upper[rows])
        tableau.values[rows] = np.where(prices != 0, self._leaned_on(unknowns), activities)
        tableau.reduced_costs[rows] = -prices
        tableau.load()
        push_duals(tableau, rows[prices != 0], np.inf)
        tableau.store()
        tableau.lowers[:], tableau.uppers[:] = form.lower, form.upper
        tableau.load()
        inside = (form.lower[columns] < values) & (values < form.upper[columns])
        push_primals(tableau, columns[inside], np.inf)
        self._stepper.count(tableau)
        return read_statuses(tableau)
