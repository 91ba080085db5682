"""What more cores gain for the interior-point method, and whether they change a bit.

    python -m benchmarks cores [--threads N] [MODEL ...]

The serial share is the one that Amdahl's law infers from the speed-up, so it includes the time that
threads lose to each other and to the memory that they share.
"""

import argparse
from functools import partial
from statistics import geometric_mean

import numpy as np

from benchmarks.tables import Table
from benchmarks.timing import timed
from lpsolve_cli import read_mps, solve
from lpsolve_cli.system.resources import usable_cores
from testbed import collections as data

# Those that take over two seconds on one core.
SLOW = ("pds-20", "pds-40", "dbir2", "world", "dbic1", "from-lp-file", "genx-1", "lpl1", "ps")
SLOW += ("tulipa-1-672h",)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("models", nargs="*", default=SLOW)
    parser.add_argument("--threads", type=int, default=usable_cores())
    arguments = parser.parse_args()
    if data.DATA is None:
        parser.error(data.REASON)
    threads = min(arguments.threads, usable_cores())
    if threads < 2:
        parser.error("this takes at least two cores")
    collections = ("netlib", "kennington", "large", "heavy")
    paths = {entry.name: entry.path for name in collections for entry in data.entries(name)}
    if unknown := set(arguments.models) - set(paths):
        parser.error(f"no such model: {unknown.pop()}")

    headings = "One core, s", f"{threads} cores, s", "Speed-up", "Serial share", "Same bits"
    table = Table("Model", *headings)
    gains = []
    for name in arguments.models:
        model = read_mps(paths[name])
        (one, slow), (many, fast) = (
            timed(partial(solve, model, threads=n, relax=True, vertex=False)) for n in (1, threads)
        )
        gains.append(slow / fast)
        serial = (threads / gains[-1] - 1) / (threads - 1)
        same = "yes" if np.array_equal(one.x, many.x) else "NO"
        table.row(name, f"{slow:.2f}", f"{fast:.2f}", f"{gains[-1]:.2f}", f"{serial:.0%}", same)
    print(f"\nGeometric mean of the speed-ups: {geometric_mean(gains):.2f}")
