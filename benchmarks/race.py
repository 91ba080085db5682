"""Race lpsolve against HiGHS and Clp, file by file, in one run. This is `make bench`.

    python -m benchmarks.race [netlib] [large] [--csv FILE] [--profile FILE]

docs/performance.md has the method.
"""

import argparse
import csv
import math
import shutil
import sys

from benchmarks.contestants import Lap, run
from benchmarks.timing import shifted_mean
from lpsolve_cli.files import atomic_write
from tests.support import data

LIMIT = 30.0  # seconds; also what a miss counts as
OUR_ERROR, PEER_ERROR = 1e-7, 1e-6  # of the objective
HIGHS = ("simplex", "IPX", "HiPO")
FIELDS = {
    "netlib": (("netlib",), ("lpsolve", *HIGHS, "Clp dual", "lpsolve --vertex", "IPX + crossover")),
    "large": (("kennington", "large"), ("lpsolve", *HIGHS, "Clp dual", "lpsolve, one thread")),
}


def race(solver, entry):
    """The solver's lap, with infinite seconds unless its answer is right and in time."""
    lap = run(solver, entry.path, LIMIT)
    if solver in ("IPX", "HiPO") and not is_right(solver, lap, entry) and lap.seconds < LIMIT:
        lap = run(f"{solver} + crossover", entry.path, LIMIT)
    if is_right(solver, lap, entry) and lap.seconds <= LIMIT:
        return lap
    return lap._replace(seconds=math.inf)


def is_right(solver, lap, entry):
    allowed = (OUR_ERROR if solver.startswith("lpsolve") else PEER_ERROR) * max(
        1, abs(entry.objective)
    )
    return lap.objective is not None and abs(lap.objective - entry.objective) <= allowed


def run_field(collections, solvers):
    """laps[solver][model], printing each model's row as it ends."""
    laps = {solver: {} for solver in solvers}
    print(f"{'seconds':<14}" + "".join(f"{solver[:16]:>17}" for solver in solvers))
    for entry in (entry for name in collections for entry in data.entries(name)):
        for solver in solvers:
            laps[solver][entry.name] = race(solver, entry)
        cells = (f"{laps[solver][entry.name].seconds:>17.4f}" for solver in solvers)
        print(f"{entry.name:<14}{''.join(cells)}", flush=True)
    return laps


def summarise(laps):
    seconds = {
        solver: {name: min(lap.seconds, LIMIT) for name, lap in each.items()}
        for solver, each in laps.items()
    }
    means = {solver: shifted_mean(each.values()) for solver, each in seconds.items()}
    ours = laps["lpsolve"]
    print("\n| Solver | Solved | Mean, s | lpsolve's ratio to it | Fastest on |")
    print("|---|--:|--:|--:|--:|")
    rivals = [solver for solver in ("lpsolve", *HIGHS, "Clp dual") if solver in laps]
    winners = [min(rivals, key=lambda solver: seconds[solver][name]) for name in ours]
    for solver, each in laps.items():
        solved = sum(lap.seconds < math.inf for lap in each.values())
        ratio = means["lpsolve"] / means[solver]
        wins = winners.count(solver) if solver in rivals else ""
        print(
            f"| {solver} | {solved} of {len(each)} | {means[solver]:.4f} | {ratio:.2f} | {wins} |"
        )

    print(f"\nOf the best HiGHS mode's mean: {means['lpsolve'] / min(map(means.get, HIGHS)):.2f}")
    ratio, name = max((seconds["lpsolve"][name] / seconds["IPX"][name], name) for name in ours)
    print(f"Worst time against IPX: {ratio:.2f}, on {name}")
    ratio, name = max(
        (ours[name].megabytes / lap.megabytes, name)
        for name, lap in laps["HiPO"].items()
        if lap.megabytes
    )
    peaks = [max(lap.megabytes for lap in laps[solver].values()) for solver in ("lpsolve", "HiPO")]
    print(f"Worst peak memory against HiPO: {ratio:.2f}, on {name}")
    print("Largest peak: {:.0f} MiB, and HiPO's {:.0f} MiB\n".format(*peaks))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("fields", nargs="*", metavar="netlib|large", default=list(FIELDS))
    parser.add_argument("--csv", help="write every lap here")
    parser.add_argument("--profile", help="draw a performance profile of all the models here")
    arguments = parser.parse_args()
    if data.DATA is None:
        parser.error(data.REASON)
    if unknown := set(arguments.fields) - set(FIELDS):
        parser.error(f"no such field: {unknown.pop()}")
    absent = set() if shutil.which("clp") else {"Clp dual"}
    if absent:
        print("Clp is not installed (Debian: coinor-clp), so it is left out.")

    everything = {}
    for collections, solvers in map(FIELDS.get, arguments.fields):
        laps = run_field(collections, [solver for solver in solvers if solver not in absent])
        summarise(laps)
        for solver, each in laps.items():
            everything.setdefault(solver, {}).update(each)
    if arguments.csv:
        with atomic_write(arguments.csv) as stream:
            writer = csv.writer(stream)
            writer.writerow(["solver", "name", *Lap._fields])
            for solver, each in everything.items():
                writer.writerows([solver, name, *lap] for name, lap in each.items())
    if arguments.profile:
        from lpsolve_cli.report.plots import draw_profile

        # Clp's clock ticks in hundredths of a second, too coarse for a ratio on each model.
        costs = {
            solver if solver == "lpsolve" else f"HiGHS {solver}": {
                name: lap.seconds for name, lap in everything[solver].items()
            }
            for solver in ("lpsolve", *HIGHS)
        }
        draw_profile(costs, arguments.profile)
    return all(lap.seconds < math.inf for lap in everything["lpsolve"].values())


if __name__ == "__main__":
    sys.exit(not main())
