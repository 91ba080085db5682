"""A maximum-entropy problem and a portfolio QP, each beside an independent solver.

    python -m benchmarks convex [--size 10000]

Times are seconds of CPU, with one thread.
"""

import argparse

from benchmarks.tables import Table
from benchmarks.timing import Stopwatch
from lpsolve_cli.convex import minimize_on_polyhedron, solve_lcp
from testbed.generators.convex_problems import Entropy, Portfolio, entropy_by_scipy, moment_problem


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--size", type=int, default=10_000)
    size = parser.parse_args().size
    rows, portfolio = moment_problem(size), Portfolio(size)
    lcp, sectors = portfolio.as_lcp(), (portfolio.sectors, portfolio.shares)
    entropy, holdings = entropy_by_scipy(*rows), portfolio.by_scipy()
    runs = [
        ("Maximum entropy", Entropy(), entropy, minimize_on_polyhedron, (Entropy(), *rows)),
        ("Portfolio", portfolio, holdings, minimize_on_polyhedron, (portfolio, *sectors)),
        ("Portfolio", portfolio, holdings, solve_lcp, lcp),
    ]
    table = Table("Problem", "Function", "Steps", "Seconds", "Objective, less scipy's", labels=2)
    for label, objective, reference, function, arguments in runs:
        with Stopwatch(cpu=True) as watch:
            found = function(*arguments)
        excess = objective.value(found.x[:size]) - objective.value(reference)
        steps = len(found.potentials) - 1 if found.converged else found.message
        table.row(label, f"`{function.__name__}`", steps, f"{watch.seconds:.2f}", f"{excess:.0e}")
