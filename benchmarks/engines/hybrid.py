"""`--method hybrid` beside `ipm`, model by model.

python -m benchmarks hybrid [--collections netlib kennington large]
"""

import argparse
from functools import partial

from benchmarks.engines import ALONE
from benchmarks.tables import Table
from benchmarks.timing import shifted_mean, timed
from lpsolve_cli import read_mps, solve
from testbed import collections as data

METHODS = ("ipm", "hybrid")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--collections", nargs="+", default=["netlib"])
    collections = parser.parse_args().collections
    if data.DATA is None:
        parser.error(data.REASON)
    table = Table("Model", "Factorizations: ipm", "hybrid", "Seconds: ipm", "hybrid", "Ratio")
    times, solved = [], 0
    for entry in (entry for name in collections for entry in data.entries(name)):
        model = read_mps(entry.path)
        (cold, base), (warm, seconds) = (
            timed(partial(solve, model, method=method, relax=True, **ALONE)) for method in METHODS
        )
        times.append((base, seconds))
        solved += warm.status == "optimal"
        cells = f"{base:.3f}", f"{seconds:.3f}", f"{seconds / base:.2f}"
        table.row(entry.name, cold.factorizations, warm.factorizations, *cells)
    base, mean = map(shifted_mean, zip(*times, strict=True))
    faster = sum(seconds < base for base, seconds in times)
    print(f"hybrid: {solved} of {len(times)} optimal, faster on {faster}")
    print(f"shifted geometric mean: {mean:.4f} s, {mean / base:.2f} times ipm's")
