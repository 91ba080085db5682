"""How time and memory grow with the periods of a staircase model.

    python -m benchmarks.staircase [PERIODS ...]

The best of three fresh processes counts. Memory is the peak, less the interpreter's at the start.
"""

import argparse
import multiprocessing

import numpy as np
from scipy import sparse

from benchmarks.contestants import peak_megabytes
from benchmarks.timing import REPEATS
from lpsolve_cli import Model, solve

PRODUCTS, MACHINES = 20, 8


def staircase(periods):
    """Production planning: each period makes, stores or buys in products, on shared machines."""
    rng = np.random.default_rng(0)
    hours = rng.uniform(0.5, 2, (MACHINES, PRODUCTS)) * (rng.random((MACHINES, PRODUCTS)) < 0.4)
    each, same = sparse.identity(periods), sparse.identity(periods * PRODUCTS)
    stock = sparse.kron(sparse.eye(periods, k=-1) * 0.99 - each, sparse.identity(PRODUCTS))
    matrix = sparse.bmat([[same, stock, same], [sparse.kron(each, hours), None, None]])
    season = 1 + 0.5 * np.sin(np.arange(periods) / 4)[:, None]
    demand = (season * rng.uniform(5, 15, (periods, PRODUCTS))).ravel()
    capacity = (10.5 * hours.sum(axis=1) * rng.uniform(0.9, 1.1, (periods, MACHINES))).ravel()
    prices = (2, 4), (0.1, 0.3), (8, 12)
    return Model(
        matrix,
        np.concatenate([rng.uniform(*price, len(demand)) for price in prices]),
        np.concatenate([demand, np.full(len(capacity), -np.inf)]),
        np.concatenate([demand, capacity]),
        column_upper=np.repeat([np.inf, 40, np.inf], len(demand)),
    )


def measure(periods):
    solve(staircase(2))
    before = peak_megabytes()
    model = staircase(periods)
    result = solve(model)  # once, or only the small sizes would find their memory warm
    assert result.status == "optimal"
    return model.nonzeros, result.iterations, result.seconds["total"], peak_megabytes() - before


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("periods", type=int, nargs="*", default=[100, 1000, 10_000])
    print("| Periods | Nonzeros | Iterations | Seconds | Growth | MiB | Growth |")
    print("|--:" * 7 + "|")
    last = None
    for periods in parser.parse_args().periods:
        with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
            nonzeros, iterations, *costs = min(pool.map(measure, REPEATS * [periods], 1))
        growth = [f"× {a / b:.1f}" for a, b in zip(costs, last, strict=True)] if last else ["", ""]
        print(
            f"| {periods:,} | {nonzeros:,} | {iterations} | {costs[0]:.3f} | {growth[0]} "
            f"| {costs[1]:.0f} | {growth[1]} |"
        )
        last = costs


if __name__ == "__main__":
    main()
