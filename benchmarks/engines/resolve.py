"""Loops that change a model and solve it again: `Solver` beside highspy with hot starts.

python -m benchmarks resolve [LOOP ...]
python -m benchmarks resolve --memory

Each loop is run once on HiGHS and recorded. Both solvers then replay the same changes, and read
what the loop reads, so neither pays for the loop's own work. HiGHS gets its arguments ready-made,
and the better of its default simplex strategy and its own choice between primal and dual.
"""

import argparse
import math
from collections import Counter
from functools import partial
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import psutil
from scipy.sparse import csr_array

from benchmarks.tables import Table
from benchmarks.timing import REPEATS, Stopwatch
from examples import benders, cutting_stock
from lpsolve_cli import Solver, read_mps
from testbed.collections import DATA
from testbed.peers.highs import VERDICTS, load, quiet_highs

STRATEGIES = ({}, {"simplex_strategy": 0})
SOLVE = "solve"


class Recorder:
    """Stands in for a Solver, does the work in HiGHS, and notes each call in both dialects."""

    def __init__(self, tapes, model):
        self.model, self.ours, self.theirs, self._highs = model, [], [], load(model)
        self._row_bounds = np.array([model.row_lower, model.row_upper])
        tapes.append(self)

    def solve(self):
        self._note((SOLVE,), ("run",))
        highs, solution = self._highs, self._highs.getSolution()
        return SimpleNamespace(
            status=VERDICTS[highs.getModelStatus()],
            objective=highs.getObjectiveValue(),
            x=np.array(solution.col_value),
            y=np.array(solution.row_dual),
        )

    def set_cost(self, column, value):
        self._note(("set_cost", column, value), ("changeColCost", column, value))

    def set_column_bounds(self, *change):
        self._note(("set_column_bounds", *change), ("changeColBounds", *change))

    def set_row_bounds(self, rows, lower=None, upper=None):
        chosen = np.array(rows, dtype=np.int32)
        for side, values in enumerate((lower, upper)):
            if values is not None:
                self._row_bounds[side, chosen] = values
        native = ("changeRowsBounds", len(chosen), chosen, *self._row_bounds[:, chosen].copy("C"))
        self._note(("set_row_bounds", rows, lower, upper), native)

    def add_columns(self, column, cost):
        rows = np.flatnonzero(column).astype(np.int32)
        native = ("addCol", cost, 0, math.inf, len(rows), rows, column[rows])
        self._note(("add_columns", column, cost), native)

    def add_rows(self, rows, lower):
        block, lower = csr_array(np.array(rows)), np.array(lower)
        entries = (block.nnz, block.indptr[:-1], block.indices, block.data)
        native = ("addRows", len(lower), lower, lower + math.inf, *entries)
        self._note(("add_rows", np.array(rows), lower), native)

    def _note(self, ours, theirs):
        self.ours.append(ours)
        self.theirs.append(theirs)
        getattr(self._highs, theirs[0])(*theirs[1:])


def netlib(name):
    return read_mps(DATA / "netlib" / f"{name}.mps.gz")


def cut_stock(widths, recorder):
    rng = np.random.default_rng(1)
    with patch.object(cutting_stock, "Solver", recorder):
        sizes = rng.choice(np.arange(50, 450), widths, replace=False)
        cutting_stock.fewest_rolls(1000, sizes, rng.integers(10, 200, widths))


def decompose(shape, recorder):
    with patch.object(benders, "Solver", recorder):
        benders.size_depots(*benders.random_case(*shape))


def vary_fluxes(name, recorder, most=150):
    """The least and the most of each column, with the objective within 5% of its optimum."""
    model = netlib(name)
    best = Recorder([], model).solve().objective - model.offset
    solver = recorder(
        model.replace(
            matrix=model.matrix.with_row(model.cost),
            row_lower=np.append(model.row_lower, -math.inf),
            row_upper=np.append(model.row_upper, best + 0.05 * abs(best)),
            row_names=None,
            cost=0,
        )
    )
    for column in range(0, model.columns, math.ceil(model.columns / most)):
        for cost in (1.0, -1.0):
            solver.set_cost(column, cost)
            solver.solve()
        solver.set_cost(column, 0.0)


def change_bounds(name, recorder, changes=150):
    """Halve a value that lies between its bounds, as a branch would, and then let it go again."""
    model, rng = netlib(name), np.random.default_rng(1)
    solver = recorder(model)
    x, lower, upper = solver.solve().x, model.column_lower, model.column_upper
    for column in rng.choice(np.flatnonzero((x / 2 > lower) & (x > 0)), changes).tolist():
        for bound in (x[column] / 2, upper[column]):
            solver.set_column_bounds(column, float(lower[column]), float(bound))
            solver.solve()


# Each with the vector that it reads after a solve.
LOOPS = {
    "stock-20": (partial(cut_stock, 20), "row_dual"),
    "stock-100": (partial(cut_stock, 100), "row_dual"),
    "benders-small": (partial(decompose, (4, 10, 5)), "row_dual"),
    "benders": (partial(decompose, (15, 40, 20)), "row_dual"),
    **{f"flux-{name}": (partial(vary_fluxes, name), None) for name in ("afiro", "e226", "25fv47")},
    **{
        f"bounds-{name}": (partial(change_bounds, name), "col_value")
        for name in ("afiro", "e226", "25fv47", "stocfor2")
    },
}


def replay_ours(tapes):
    answers = []
    for tape in tapes:
        solver = Solver(tape.model)
        for method, *arguments in tape.ours:
            result = getattr(solver, method)(*arguments)
            if method == SOLVE:
                answers.append((result.status, result.objective, result.iterations))
    return answers


def replay_theirs(tapes, vector, options):
    answers = []
    for tape in tapes:
        highs = load(tape.model, **options)
        for method, *arguments in tape.theirs:
            getattr(highs, method)(*arguments)
            if method == "run":
                answers.append((VERDICTS.get(highs.getModelStatus()), highs.getObjectiveValue()))
                if vector:
                    getattr(highs.getSolution(), vector)
    return answers


def race(table, name, repeats):
    """Print the loop's row, and say whether we were as quick and the answers agree."""
    (loop, vector), tapes = LOOPS[name], []
    loop(partial(Recorder, tapes))
    runs = [partial(replay_ours, tapes)]
    runs += [partial(replay_theirs, tapes, vector, options) for options in STRATEGIES]
    seconds, answers = [math.inf] * len(runs), [None] * len(runs)
    for k in [*range(len(runs))] * repeats:
        with Stopwatch(cpu=True) as watch:
            answers[k] = runs[k]()
        seconds[k] = min(seconds[k], watch.seconds)

    differ = sum(
        ours[0] != theirs[0]
        or (ours[0] == "optimal" and abs(ours[1] - theirs[1]) > 1e-6 * (1 + abs(theirs[1])))
        for ours, theirs in zip(answers[0], answers[1], strict=True)
    )
    solves, ours, theirs = len(answers[0]), seconds[0], min(seconds[1:])
    pivots = sum(answer[2] for answer in answers[0]) / solves
    each = (f"{1e6 * total / solves:.0f}" for total in (ours, theirs))
    table.row(name, solves, f"{pivots:.1f}", *each, f"{ours / theirs:.2f}", differ)
    return ours <= theirs and not differ


def memory_stays_flat(solves=100_000):
    """Bounds and costs change each time, and a cut comes or goes every tenth."""
    model, rng, statuses, sizes = netlib("afiro"), np.random.default_rng(1), Counter(), []
    solver = Solver(model)
    for step in range(1, solves + 1):
        column = step % model.columns
        solver.set_column_bounds(column, upper=rng.uniform(50, 500))
        solver.set_cost(column, model.cost[column] + rng.uniform(-1, 1))
        if step % 20 == 10:
            solver.add_rows(rng.random(model.columns), upper=900, names=f"cut{step}")
        elif step % 20 == 0:
            solver.remove_rows(f"cut{step - 10}")
        statuses[str(solver.solve().status)] += 1
        if step % (solves // 5) == 0:
            sizes.append(psutil.Process().memory_info().rss / 2**20)
            print(f"{step:>8,} solves {sizes[-1]:7.1f} MiB", dict(statuses))
    return sizes[-1] - sizes[0] < 1


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("loops", nargs="*", metavar="LOOP", help=", ".join(LOOPS))
    parser.add_argument("--memory", action="store_true", help="watch memory over 100,000 solves")
    parser.add_argument("--repeats", type=int, default=REPEATS, help="the best one counts")
    arguments = parser.parse_args()
    if DATA is None:
        parser.error("set LPSOLVE_DATA to the folder that holds netlib/")
    if unknown := set(arguments.loops) - set(LOOPS):
        parser.error(f"there is no loop named {unknown.pop()}")
    if arguments.memory:
        return memory_stays_flat()
    quiet_highs()  # the first instance prints a banner, which would split the table
    table = Table("Loop", "Solves", "Pivots", "Ours, µs", "HiGHS, µs", "Ratio", "Differ")
    held = [race(table, name, arguments.repeats) for name in arguments.loops or LOOPS]
    return all(held)
