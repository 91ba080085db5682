"""Race `--method potential` against HiGHS's PDLP over NETLIB and Kennington.

    python -m benchmarks pdlp_race [--peer-cache FILE.json]

Each side presolves, runs on one thread and is timed by CPU, with the model already in memory.
Ours has no rescue, and counts as solved only if the check accepts it. PDLP is counted twice: by its
own verdict, and by whether the point it stopped at also passes our check.
"""

import argparse
import json
import multiprocessing
import signal
from pathlib import Path

import highspy

from benchmarks.engines import ALONE
from benchmarks.tables import Table
from benchmarks.timing import Stopwatch, shifted_mean
from lpsolve_cli import solve, verify
from testbed.collections import entries
from testbed.peers.highs import load, read_with_highs

TOL = 1e-4
SECONDS = 10.0
SHIFTS = (10.0, 0.1)  # the customary one, and one small enough for NETLIB's times to matter
UNSOLVED = {"solved": False, "checked": False, "seconds": SECONDS}


def ours(model):
    with Stopwatch(cpu=True) as watch:
        result = solve(model, method="potential", tol=TOL, threads=1, max_iter=10**9, **ALONE)
    solved = result.status == "optimal" and watch.seconds <= SECONDS
    return {"solved": solved, "checked": solved, "seconds": watch.seconds}


def pdlp(model):
    highs = load(model, solver="pdlp", kkt_tolerance=TOL, threads=1)
    with Stopwatch(cpu=True) as watch:
        highs.run()
    signal.setitimer(signal.ITIMER_PROF, 0)
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    point = highs.getSolution()
    measures = verify.measure(model, point.col_value, point.row_dual, point.col_dual)
    checked = solved and measures.holds(TOL)
    return {"solved": solved, "checked": checked, "seconds": watch.seconds}


def within_cpu_limit(solver, model):
    """Run in a child that the kernel stops, so that a busy machine costs neither side a model."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def child():
        signal.setitimer(signal.ITIMER_PROF, SECONDS)
        sender.send(solver(model))

    process = context.Process(target=child)
    process.start()
    process.join()
    return receiver.recv() if receiver.poll() else UNSOLVED


def halves():
    """Alternate models in order of size. Only the first half was used for tuning."""
    models = sorted(entries("netlib") + entries("kennington"), key=lambda e: (e.nonzeros, e.name))
    return {"tuning half": models[::2], "other half": models[1::2], "all": models}


def summary(outcomes, verdict):
    times = [outcome["seconds"] if outcome[verdict] else SECONDS for outcome in outcomes]
    means = [shifted_mean(times, shift) for shift in SHIFTS]
    solved = sum(outcome[verdict] for outcome in outcomes)
    return f"{solved} of {len(outcomes)}", *(f"{mean:.3f} s" for mean in means)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer-cache", type=Path, help="keep PDLP's results here, and reuse them")
    cache = parser.parse_args().peer_cache
    theirs = json.loads(cache.read_text()) if cache and cache.exists() else {}
    mine = {}
    groups = halves()
    if not groups["all"]:
        parser.error("set LPSOLVE_DATA to the folder that holds netlib/ and kennington/")
    ours(read_with_highs(groups["all"][0].path))  # so that no child pays for imports
    table = Table("Model", "Ours, s", "PDLP, s")
    for entry in groups["all"]:
        model = read_with_highs(entry.path)
        if entry.name not in theirs:
            theirs[entry.name] = within_cpu_limit(pdlp, model)
            if cache:
                cache.write_text(json.dumps(theirs))
        mine[entry.name] = within_cpu_limit(ours, model)
        cells = [
            f"{outcome['seconds']:.3f}" if outcome["solved"] else "-"
            for outcome in (mine[entry.name], theirs[entry.name])
        ]
        table.row(entry.name, *cells)

    table = Table("Models", "Solver", "Solved", *(f"Shift {s:g} s" for s in SHIFTS), labels=2)
    for group, models in groups.items():
        for label, outcomes, verdict in (
            ("`accelerated`, by our check", mine, "checked"),
            ("PDLP, by its own verdict", theirs, "solved"),
            ("PDLP, by our check", theirs, "checked"),
        ):
            table.row(group, label, *summary([outcomes[e.name] for e in models], verdict))
