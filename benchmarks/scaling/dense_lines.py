"""How the simplex method and `sweep` grow on models with a dense row or column.

    python -m benchmarks dense_lines [--size 5000] [--periods 100]

Each model is solved at that size and at ten times it. A sweep checks each of its pieces on the
whole model, so what it should keep level is the time for each piece and period.
"""

import argparse

from benchmarks.tables import Table
from benchmarks.timing import Stopwatch
from lpsolve_cli import sweep
from testbed.counted_work import counted
from testbed.generators.bordered import MODELS, inventory

MOST_GROWTH = 20  # of the counted work, at ten times the size; the caches account for some


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--size", type=int, default=5000, help="rows of the smaller models")
    parser.add_argument("--periods", type=int, default=100, help="of the shorter sweep")
    arguments, held = parser.parse_args(), True
    table = Table("Model", "Rows", "Pivots", "Work, millions", "Seconds")
    for generator in MODELS:
        works = []
        for model in map(generator, (arguments.size, 10 * arguments.size)):
            with Stopwatch(cpu=True) as watch:
                result, work = counted(model)
            costs = f"{result.pivots:,}", f"{work / 1e6:,.0f}", f"{watch.seconds:.2f}"
            table.row(generator.__name__, f"{model.rows:,}", *costs)
            works.append(work)
            held &= result.status == "optimal" and work <= MOST_GROWTH * works[0]
    print()
    table = Table("Periods", "Pieces", "Seconds", "ns a piece and period")
    for periods in (arguments.periods, 10 * arguments.periods):
        with Stopwatch(cpu=True) as watch:
            pieces = len(sweep(inventory(periods), "rhs:budget", 0, 20 * periods).points) - 1
        each = 1e9 * watch.seconds / pieces / periods
        table.row(f"{periods:,}", f"{pieces:,}", f"{watch.seconds:.2f}", f"{each:,.0f}")
    return held
