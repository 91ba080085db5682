"""The stable method and the classical variants, each beside the default method.

python -m benchmarks.stable digits [--collection kennington] [--most-nonzeros N]
python -m benchmarks.stable family [--most-rows N]
python -m benchmarks.stable devices
python -m benchmarks.stable classical

Times are seconds after reading, with one thread.
"""

import argparse
import sys
from collections import Counter

from benchmarks import timing
from benchmarks.timing import shifted_mean
from lpsolve_cli import read_mps, solve
from lpsolve_cli.core.methods import METHODS
from testbed import collections as data
from testbed.generators.well_conditioned import well_conditioned

MOST_MISSES, MOST_ERROR, MOST_RATIO = 2, 1e-10, 2.0
LSQR = {"method": "stable", "variant": "lsqr"}


def timed(model, **settings):
    return timing.timed(solve, model, threads=1, **settings)


def error_of(result, objective):
    return abs(result.objective - objective) / max(1, abs(objective))


def entries_of(collection, most_nonzeros):
    if data.DATA is None:
        sys.exit(data.REASON)
    return [entry for entry in data.entries(collection) if entry.nonzeros <= most_nonzeros]


def digits(arguments):
    entries = entries_of(arguments.collection, arguments.most_nonzeros)
    print(f"{'':<10}{'default':>14}{'stable':>14}")
    print(f"{'model':<10}" + f"{'its':>6}{'s':>8}" * 2 + f"{'(4.1)':>9}{'objective':>11}{'':>9}")
    laps, endings, errors = [], Counter(), []
    for entry in entries:
        model = read_mps(entry.path)
        (default, base), (result, seconds) = timed(model), timed(model, method="stable")
        laps.append((default.iterations, base, result.iterations, seconds))
        summed = result.pinfeas + result.dinfeas + result.compl  # the paper's error, its (4.1)
        if result.status == "optimal":
            errors.append(error_of(result, entry.objective))
            endings[result.history[-1].phase if result.history else "presolve"] += 1
        line = f"{entry.name:<10}" + "{:>6}{:>8.3f}{:>6}{:>8.3f}".format(*laps[-1])
        line += f"{summed:>9.0e}{error_of(result, entry.objective):>11.0e}{result.status:>9}"
        print(line, flush=True)
    base_its, bases, its, times = zip(*laps, strict=True)
    ratio = shifted_mean(times) / shifted_mean(bases)
    print(f"Optimal at 1e-12: {len(errors)} of {len(entries)}, objectives within {max(errors):.0e}")
    print("Last phase:", ", ".join(f"{phase} {count}" for phase, count in endings.most_common()))
    print(f"Iterations: {sum(its)}; the default method's: {sum(base_its)}")
    print(f"Shifted geometric mean: {shifted_mean(times):.4f} s, {ratio:.2f} times the default's")
    missed = len(entries) - len(errors)
    return missed <= MOST_MISSES and max(errors) <= MOST_ERROR and ratio <= MOST_RATIO


def family(arguments):
    print(f"{'size':>16}{'lsqr its':>10}{'products':>10}{'s':>8}{'ipm its':>10}{'s':>8}")
    rows, holds = 400, True
    while rows <= arguments.most_rows:
        model, optimum = well_conditioned(rows, 2 * rows)
        (result, seconds), (direct, base) = timed(model, **LSQR), timed(model, tol=1e-12)
        holds &= all(
            found.status == "optimal" and error_of(found, optimum) <= MOST_ERROR
            for found in (result, direct)
        )
        print(
            f"{f'{rows:,} x {2 * rows:,}':>16}{result.iterations:>10}{result.matvecs:>10,}"
            f"{seconds:>8.2f}{direct.iterations:>10}{base:>8.2f}",
            flush=True,
        )
        rows *= 2
    return holds


def compare(models, contestants):
    print(f"{'':<28}{'optimal':>10}{'its':>8}{'factors':>9}{'products':>11}{'s':>8}")
    holds = True
    for label, settings in contestants.items():
        results, seconds = zip(*(timed(model, **settings) for model in models), strict=True)
        solved = sum(result.status == "optimal" and not result.pivots for result in results)
        its, factors, products = (
            sum(getattr(result, count) for result in results)
            for count in ("iterations", "factorizations", "matvecs")
        )
        print(
            f"{label:<28}{f'{solved} of {len(models)}':>10}{its:>8,}{factors:>9,}{products:>11,}"
            f"{sum(seconds):>8.2f}",
            flush=True,
        )
        holds &= solved == len(models)
    return holds


def devices(_):
    models = [
        well_conditioned(400, columns, seed)[0] for columns in (800, 3200) for seed in range(10)
    ]
    changes = {
        "defaults": {},
        "--no-pure-newton": {"pure_newton": False},
        "--no-purify": {"purify": False},
        "--no-backtrack": {"backtrack": False},
        "--preconditioner cholesky": {"preconditioner": "cholesky"},
        "--preconditioner incomplete": {"preconditioner": "incomplete"},
    }
    return compare(models, {label: LSQR | change for label, change in changes.items()})


def classical(_):
    models = [read_mps(entry.path) for entry in entries_of("netlib", 1000)]
    return compare(models, {variant: {"variant": variant} for variant in METHODS["ipm"].variants})


def main():
    sweeps = {sweep.__name__: sweep for sweep in (digits, family, devices, classical)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sweep", choices=sweeps)
    parser.add_argument("--collection", default="netlib")
    parser.add_argument("--most-nonzeros", type=float, default=float("inf"))
    parser.add_argument("--most-rows", type=int, default=12_800)
    arguments = parser.parse_args()
    sys.exit(not sweeps[arguments.sweep](arguments))


if __name__ == "__main__":
    main()
