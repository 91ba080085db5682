"""A generated capacity-expansion model: how `ipm` scales, and beside HiGHS.

    python -m benchmarks expansion [--hours 8760] [--zones 11] [--peers SOLVER ...]

The model is solved with a tenth of the hours and then with all, each time in a fresh process. Each
HiGHS mode is stopped at `--patience` times our time. All modes run on the short model, and the one
that did best there on the whole.
"""

import argparse
import math
import tempfile
from pathlib import Path

from benchmarks.race.contestants import run
from benchmarks.tables import Table
from lpsolve_cli import write_mps
from testbed.generators.expansion import YEAR, expansion_model

LIMIT = 3600.0  # seconds
PEERS = ("HiPO", "IPX", "HiGHS simplex")


def race(table, hours, zones, peers, patience):
    """Our lap and the peers', which are printed as they end."""
    model = expansion_model(hours, zones)
    size = f"{hours:,}", f"{model.rows:,}", f"{model.nonzeros:,}"
    laps = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "expansion.mps")
        write_mps(model, path)
        for solver in ("lpsolve ipm", *peers):
            limit = patience * laps["lpsolve ipm"].seconds if laps else LIMIT
            lap = laps[solver] = run(solver, path, limit)
            answer = "none" if lap.objective is None else f"{lap.objective:.8e}"
            costs = f"{lap.iterations:,}", f"{lap.seconds:.1f}", f"{lap.megabytes:,.0f}"
            table.row(solver, *size, answer, *costs)
    return laps


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--hours", type=int, default=YEAR)
    parser.add_argument("--zones", type=int, default=11, help="each has 11 rows an hour")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS, help="none skips HiGHS")
    parser.add_argument("--patience", type=float, default=3.0)
    arguments = parser.parse_args()
    if arguments.hours < 20 or arguments.zones < 2:
        parser.error("the model needs at least 20 hours and 2 zones")
    costs = "Iterations", "Seconds", "Peak MiB"
    table = Table("Solver", "Hours", "Rows", "Nonzeros", "Optimum", *costs)
    # The short model is quick, so the peers get long enough to show which is best.
    short = race(
        table, arguments.hours // 10, arguments.zones, arguments.peers, 3 * arguments.patience
    )
    ranked = sorted(
        arguments.peers, key=lambda peer: short[peer].seconds if short[peer].objective else math.inf
    )
    whole = race(table, arguments.hours, arguments.zones, ranked[:1], arguments.patience)
    before, after = short["lpsolve ipm"], whole["lpsolve ipm"]
    print(
        f"\nTen times the hours cost {after.seconds / before.seconds:.1f} times the time "
        f"and {after.megabytes / before.megabytes:.1f} times the memory."
    )
