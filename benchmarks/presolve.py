"""What presolve leaves beside what HiGHS's leaves, and what it saves in a whole solve.

python -m benchmarks.presolve sizes [--collections netlib kennington large]
python -m benchmarks.presolve solves [--collections infeasible] [--maximize] [--without SWEEP]
"""

import argparse
import math
import sys
from statistics import geometric_mean
from time import process_time
from unittest.mock import patch

from benchmarks.timing import shifted_mean
from lpsolve_cli import read_mps, solve
from lpsolve_cli.core.limits import Limits
from lpsolve_cli.presolve import presolve, schedule
from testbed import collections as data
from testbed.peers import highs


def timed(action, prepare=lambda: None):
    """The least CPU time of up to three runs, and the result."""
    least = math.inf
    for _ in range(3):
        prepared, started = prepare(), process_time()
        result = action(prepared)
        least = min(least, process_time() - started)
        if least > 0.3:
            break
    return least, result


def our_reduction(model):
    seconds, presolved = timed(lambda _: presolve(model, Limits()))
    return presolved.model.rows, presolved.model.columns, presolved.model.nonzeros, seconds


def highs_reduction(model):
    def reduce(solver):
        solver.presolve()
        return solver

    # Without crossover HiGHS needs no basis, and so uses more of its rules.
    seconds, solver = timed(reduce, lambda: highs.load(model, solver="ipx", run_crossover="off"))
    lp = solver.getPresolvedLp()
    return lp.num_row_, lp.num_col_, len(lp.a_matrix_.value_), seconds


def compare_sizes(models):
    print(f"{'':<14}{'given':>24}{'we leave':>24}{'':>8}{'HiGHS leaves':>24}")
    print(f"{'model':<14}{'rows':>8}{'columns':>8}{'entries':>8}", end="")
    print(f"{'rows':>8}{'columns':>8}{'entries':>8}{'ms':>8}" * 2)
    ratios = []
    for name, model in models:
        ours, theirs = our_reduction(model.minimizing()), highs_reduction(model)
        print(f"{name:<14}{model.rows:>8}{model.columns:>8}{model.nonzeros:>8}", end="")
        print("".join(f"{m:>8}{n:>8}{k:>8}{1e3 * t:>8.1f}" for m, n, k, t in (ours, theirs)))
        sizes = [(a + 1) / (b + 1) for a, b in zip(ours[:3], theirs[:3], strict=True)]
        ratios.append([*sizes, ours[3] / theirs[3]])
    means = map(geometric_mean, zip(*ratios, strict=True))
    print(
        "ours / HiGHS's: rows {:.2f}, columns {:.2f}, nonzeros {:.2f}, time {:.2f}".format(*means)
    )
    return True


def timed_solve(model, **settings):
    """Seconds, iterations, and what went wrong if anything did."""
    notes = []
    seconds, result = timed(
        lambda _: solve(model, notes=notes.append, threads=1, relax=True, **settings)
    )
    retried = any("without presolve" in note.text for note in notes)
    trouble = "" if result.status.is_verdict else str(result.status)
    return seconds, result.iterations, trouble or "retried" * retried


def compare_solves(models, without):
    """Solve with all of presolve, and with none of it or all but one sweep."""
    others = {sweep: share for sweep, share in schedule.SWEEPS.items() if sweep.__name__ != without}
    print(f"{'model':<14}{'seconds':>9}{'without':>9}{'iterations':>12}{'without':>9}")
    full, reduced = [], []
    for name, model in models:
        full.append(timed_solve(model))
        with patch.object(schedule, "SWEEPS", others):
            reduced.append(timed_solve(model, presolve=without is not None))
        (seconds, iterations, trouble), other = full[-1], reduced[-1]
        print(f"{name:<14}{seconds:>9.3f}{other[0]:>9.3f}{iterations:>12}{other[1]:>9} {trouble}")
    for label, runs in (("with presolve", full), (f"without {without or 'presolve'}", reduced)):
        seconds, iterations, troubles = zip(*runs, strict=True)
        mean = shifted_mean(seconds)
        print(
            f"{label}: shifted mean {mean:.4f} s, {sum(iterations)} iterations, "
            f"{sum(map(bool, troubles))} unsolved or retried"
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


if __name__ == "__main__":
    sys.exit(not main())
