"""`--method hybrid` beside `ipm`, model by model.

python -m benchmarks.hybrid [--collections netlib kennington large]
"""

import argparse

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
    print(f"{'':<14}{'factorizations':>16}{'seconds':>18}")
    print(f"{'model':<14}{'ipm':>8}{'hybrid':>8}{'ipm':>9}{'hybrid':>9}{'ratio':>7}")
    times, solved = [], 0
    for entry in (entry for name in collections for entry in data.entries(name)):
        model = read_mps(entry.path)
        (cold, base), (warm, seconds) = (
            timed(solve, model, method=method, relax=True) for method in METHODS
        )
        times.append((base, seconds))
        solved += warm.status == "optimal"
        print(
            f"{entry.name:<14}{cold.factorizations:>8}{warm.factorizations:>8}"
            f"{base:>9.3f}{seconds:>9.3f}{seconds / base:>7.2f}",
            flush=True,
        )
    base, mean = map(shifted_mean, zip(*times, strict=True))
    faster = sum(seconds < base for base, seconds in times)
    print(f"hybrid: {solved} of {len(times)} optimal, faster on {faster}")
    print(f"shifted geometric mean: {mean:.4f} s, {mean / base:.2f} times ipm's")


if __name__ == "__main__":
    main()
