"""What presolve leaves beside what HiGHS's leaves, and what it saves in a whole solve.

python -m benchmarks presolve sizes [--collections netlib kennington large]
python -m benchmarks presolve solves [--collections infeasible] [--maximize] [--without SWEEP]
"""

import argparse
import math
from functools import partial
from statistics import geometric_mean
from unittest.mock import patch

from benchmarks.engines import ALONE
from benchmarks.tables import Table
from benchmarks.timing import shifted_mean, timed
from lpsolve_cli import read_mps, solve
from lpsolve_cli.core.limits import Limits
from lpsolve_cli.presolve import presolve, schedule
from testbed import collections as data
from testbed.peers import highs

best_of_three = partial(timed, cpu=True, quick=0.3)


def our_reduction(model):
    presolved, seconds = best_of_three(lambda: presolve(model, Limits()))
    return presolved.model.rows, presolved.model.columns, presolved.model.nonzeros, seconds


def highs_reduction(model):
    def reduce(solver):
        solver.presolve()
        return solver

    # Without crossover HiGHS needs no basis, and so uses more of its rules.
    load = partial(highs.load, model, solver="ipx", run_crossover="off")
    solver, seconds = best_of_three(reduce, prepare=load)
    lp = solver.getPresolvedLp()
    return lp.num_row_, lp.num_col_, len(lp.a_matrix_.value_), seconds


def compare_sizes(models):
    highs.quiet_highs()  # the first instance prints a banner, which would split the table
    rest = ("columns", "entries")
    table = Table("Model", "Rows", *rest, "We leave: rows", *rest, "ms", "HiGHS: rows", *rest, "ms")
    ratios = []
    for name, model in models:
        ours, theirs = our_reduction(model.minimizing()), highs_reduction(model)
        left = (cell for *size, t in (ours, theirs) for cell in (*size, f"{1e3 * t:.1f}"))
        table.row(name, model.rows, model.columns, model.nonzeros, *left)
        sizes = [(a + 1) / (b + 1) for a, b in zip(ours[:3], theirs[:3], strict=True)]
        ratios.append([*sizes, ours[3] / theirs[3]])
    means = map(geometric_mean, zip(*ratios, strict=True))
    print(
        "ours / HiGHS's: rows {:.2f}, columns {:.2f}, nonzeros {:.2f}, time {:.2f}".format(*means)
    )
    return True


def timed_solve(model, **settings):
    """Seconds, iterations, and the status if it is no verdict."""
    run = partial(solve, model, threads=1, relax=True, **ALONE, **{"method": "ipm"} | settings)
    result, seconds = best_of_three(run)
    return seconds, result.iterations, "" if result.status.is_verdict else str(result.status)


def compare_solves(models, without):
    """Solve with all of presolve, and with none of it or all but one sweep."""
    others = {sweep: share for sweep, share in schedule.SWEEPS.items() if sweep.__name__ != without}
    table = Table("Model", "Seconds", "without", "Iterations", "without", "Trouble")
    full, reduced = [], []
    for name, model in models:
        full.append(timed_solve(model))
        with patch.object(schedule, "SWEEPS", others):
            reduced.append(timed_solve(model, presolve=without is not None))
        (seconds, iterations, trouble), other = full[-1], reduced[-1]
        table.row(name, f"{seconds:.3f}", f"{other[0]:.3f}", iterations, other[1], trouble)
    for label, runs in (("with presolve", full), (f"without {without or 'presolve'}", reduced)):
        seconds, iterations, troubles = zip(*runs, strict=True)
        mean = shifted_mean(seconds)
        print(
            f"{label}: shifted mean {mean:.4f} s, {sum(iterations)} iterations, "
            f"{sum(map(bool, troubles))} unsolved"
        )
    return not any(trouble for _, _, trouble in full)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("task", choices=["sizes", "solves"])
    parser.add_argument("--collections", nargs="+", default=["netlib"])
    parser.add_argument("--most-nonzeros", type=int, default=math.inf)
    parser.add_argument("--maximize", action="store_true")
    parser.add_argument("--without", choices=[sweep.__name__ for sweep in schedule.SWEEPS])
    arguments = parser.parse_args()
    if data.DATA is None:
        parser.error(data.REASON)
    changes = {"sense": "maximize"} if arguments.maximize else {}
    models = (
        (entry.name, read_mps(entry.path).replace(**changes))
        for collection in arguments.collections
        for entry in data.entries(collection)
        if entry.nonzeros <= arguments.most_nonzeros
    )
    if arguments.task == "sizes":
        return compare_sizes(models)
    return compare_solves(models, arguments.without)
