"""The stable method and the classical variants, each beside the default method.

python -m benchmarks stable digits [--collection kennington] [--most-nonzeros N]
python -m benchmarks stable family [--most-rows N]
python -m benchmarks stable devices
python -m benchmarks stable classical

Times are seconds after reading, with one thread. Each engine runs alone, with no rescue.
"""

import argparse
import sys
from collections import Counter
from functools import partial

from benchmarks.engines import ALONE
from benchmarks.tables import Table
from benchmarks.timing import shifted_mean, timed
from lpsolve_cli import read_mps, solve
from lpsolve_cli.core.methods import METHODS
from testbed import collections as data
from testbed.generators.well_conditioned import well_conditioned

MOST_MISSES, MOST_ERROR, MOST_RATIO = 2, 1e-10, 2.0
LSQR = {"method": "stable", "variant": "lsqr"}


def timed_solve(model, **settings):
    return timed(partial(solve, model, threads=1, **ALONE, **{"method": "ipm"} | settings))


def error_of(result, objective):
    return abs(result.objective - objective) / max(1, abs(objective))


def entries_of(collection, most_nonzeros):
    if data.DATA is None:
        sys.exit(data.REASON)
    return [entry for entry in data.entries(collection) if entry.nonzeros <= most_nonzeros]


def digits(arguments):
    entries = entries_of(arguments.collection, arguments.most_nonzeros)
    runs = ("Default: its", "Seconds", "Stable: its", "Seconds")
    table = Table("Model", *runs, "(4.1)", "Objective", "Status")
    laps, endings, errors = [], Counter(), []
    for entry in entries:
        model = read_mps(entry.path)
        default, base = timed_solve(model)
        result, seconds = timed_solve(model, method="stable")
        laps.append((default.iterations, base, result.iterations, seconds))
        summed = result.pinfeas + result.dinfeas + result.compl  # the paper's error, its (4.1)
        if result.status == "optimal":
            errors.append(error_of(result, entry.objective))
            endings[result.history[-1].phase if result.history else "presolve"] += 1
        table.row(
            entry.name,
            default.iterations,
            f"{base:.3f}",
            result.iterations,
            f"{seconds:.3f}",
            f"{summed:.0e}",
            f"{error_of(result, entry.objective):.0e}",
            result.status,
        )
    base_its, bases, its, times = zip(*laps, strict=True)
    ratio = shifted_mean(times) / shifted_mean(bases)
    print(f"Optimal at 1e-12: {len(errors)} of {len(entries)}, objectives within {max(errors):.0e}")
    print("Last phase:", ", ".join(f"{phase} {count}" for phase, count in endings.most_common()))
    print(f"Iterations: {sum(its)}; the default method's: {sum(base_its)}")
    print(f"Shifted geometric mean: {shifted_mean(times):.4f} s, {ratio:.2f} times the default's")
    missed = len(entries) - len(errors)
    return missed <= MOST_MISSES and max(errors) <= MOST_ERROR and ratio <= MOST_RATIO


def family(arguments):
    table = Table("Size", "lsqr: its", "Products", "Seconds", "ipm: its", "Seconds")
    rows, holds = 400, True
    while rows <= arguments.most_rows:
        model, optimum = well_conditioned(rows, 2 * rows)
        result, seconds = timed_solve(model, **LSQR)
        direct, base = timed_solve(model, tol=1e-12)
        holds &= all(
            found.status == "optimal" and error_of(found, optimum) <= MOST_ERROR
            for found in (result, direct)
        )
        stable = result.iterations, f"{result.matvecs:,}", f"{seconds:.2f}"
        table.row(f"{rows:,} x {2 * rows:,}", *stable, direct.iterations, f"{base:.2f}")
        rows *= 2
    return holds


def compare(models, contestants):
    table = Table("", "Optimal", "Its", "Factors", "Products", "Seconds", width=28)
    holds = True
    for label, settings in contestants.items():
        results, seconds = zip(*(timed_solve(model, **settings) for model in models), strict=True)
        solved = sum(result.status == "optimal" for result in results)
        counts = (
            f"{sum(getattr(result, count) for result in results):,}"
            for count in ("iterations", "factorizations", "matvecs")
        )
        table.row(label, f"{solved} of {len(models)}", *counts, f"{sum(seconds):.2f}")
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
    return sweeps[arguments.sweep](arguments)
