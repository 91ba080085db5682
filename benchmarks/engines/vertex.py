"""Acceptance sweeps for crossover and `explain`, with HiGHS as the judge.

python -m benchmarks vertex bases [--collection kennington] [--method potential --tol 1e-4]
python -m benchmarks vertex conflicts
"""

import argparse
from collections import Counter
from statistics import median
from time import process_time

from benchmarks.tables import Table
from benchmarks.timing import Stopwatch
from lpsolve_cli import explain, read_mps, solve
from testbed import collections as data
from testbed.peers.bases import pivots_in_highs
from testbed.peers.conflicts import faults_of_conflict, is_irreducible_exactly
from testbed.peers.highs import quiet_highs

MOST_PIVOTS = 10
MOST_ERROR = 1e-9
BY_HIGHS, EXACTLY = "confirmed by HiGHS", "confirmed in exact arithmetic"


def sweep_bases(entries, **settings):
    """Solve each model to a vertex, and count the pivots that HiGHS needs from that basis."""
    table = Table("Model", "Solve, s", "Crossover, s", "Error", "HiGHS pivots")
    errors, pivots, shares = [], [], []
    for entry in entries:
        model, clock = read_mps(entry.path), []
        with Stopwatch(cpu=True) as watch:
            clock.append(process_time())
            result = solve(
                model,
                vertex=True,
                relax=True,
                progress=lambda _, clock=clock: clock.append(process_time()),
                **settings,
            )
            crossover = process_time() - clock[-1]
        total = watch.seconds
        if result.basis is None:
            print(f"{entry.name}: {result.status}", *result.warnings[len(model.warnings) :])
            continue
        errors.append(abs(result.objective - entry.objective) / max(1, abs(entry.objective)))
        pivots.append(pivots_in_highs(model, result.basis))
        shares.append(crossover / total)
        times = f"{total - crossover:.3f}", f"{crossover:.3f}"
        table.row(entry.name, *times, f"{errors[-1]:.0e}", pivots[-1])
    if errors:
        print(
            f"{len(errors)} of {len(entries)} bases; objectives within {max(errors):.0e}; "
            f"HiGHS pivots from {sum(map(bool, pivots))} of them, at most {max(pivots)} times; "
            f"the median share of the time after the last iteration is {median(shares):.0%}"
        )
    return len(errors) == len(entries) and max(errors) <= MOST_ERROR and max(pivots) <= MOST_PIVOTS


def sweep_conflicts(entries, time_limit):
    """Explain each model, and have HiGHS solve the set, whole and without each member."""
    table = Table("Model", "Rows", "Bounds", "Seconds", "Verdict")
    verdicts, seconds = Counter(), []
    for entry in entries:
        model = read_mps(entry.path)
        with Stopwatch(cpu=True) as watch:
            found = explain(model, time_limit=time_limit)
        seconds.append(watch.seconds)
        if not found.irreducible:
            verdict = f"not irreducible: {found.message or found.status}"
        elif not (faults := faults_of_conflict(found)):
            verdict = BY_HIGHS
        else:
            verdict = EXACTLY if is_irreducible_exactly(found.subsystem) else faults[0]
        verdicts[verdict] += 1
        table.row(entry.name, len(found.rows), len(found.columns), f"{seconds[-1]:.2f}", verdict)
    print(
        f"of {len(entries)} sets, {verdicts[BY_HIGHS]} {BY_HIGHS} "
        f"and {verdicts[EXACTLY]} {EXACTLY}; "
        f"median {median(seconds):.2f} s, longest {max(seconds):.2f} s"
    )
    return verdicts[BY_HIGHS] + verdicts[EXACTLY] == len(entries)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sweep", choices=["bases", "conflicts"])
    parser.add_argument("names", nargs="*", help="only these models")
    parser.add_argument("--collection", help="a folder of LPSOLVE_DATA")
    parser.add_argument("--method", default="ipm")
    parser.add_argument("--tol", type=float)
    parser.add_argument("--time-limit", type=float, default=60.0)
    given = parser.parse_args()
    if data.DATA is None:
        parser.error(data.REASON)
    collection = given.collection or ("netlib" if given.sweep == "bases" else "infeasible")
    entries = [e for e in data.entries(collection) if e.name in given.names or not given.names]
    if not entries:
        parser.error(f"{collection} has no such model")
    quiet_highs()  # the first instance prints a banner, which would split the table
    if given.sweep == "conflicts":
        return sweep_conflicts(entries, given.time_limit)
    return sweep_bases(entries, method=given.method, tol=given.tol, time_limit=given.time_limit)
