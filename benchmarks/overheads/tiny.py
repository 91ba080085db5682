"""CPU time of many tiny LPs through `linprog`, beside SciPy's. Fixed costs decide it.

python -m benchmarks tiny [COUNT]
"""

import argparse

import numpy as np
from scipy import optimize

import lpsolve_cli
from benchmarks.tables import Table
from benchmarks.timing import Stopwatch

CONTESTANTS = {"SciPy": optimize.linprog, "lpsolve": lpsolve_cli.linprog}
TURN = 100  # models in a row for each contestant, so that both meet the machine in the same state


def blend(rng):
    """The cheapest mix of 4 to 20 ingredients that meets 2 to 12 requirements."""
    columns, rows = rng.integers(4, 21), rng.integers(2, 13)
    content = rng.uniform(-1, 1, (rows, columns)) * (rng.random((rows, columns)) < 0.7)
    mix = rng.dirichlet(np.ones(columns))
    return {
        "c": rng.uniform(1, 9, columns),
        "A_ub": content,
        "b_ub": content @ mix + rng.uniform(0, 0.1, rows),
        "A_eq": np.ones((1, columns)),
        "b_eq": [1],
        "bounds": [(0, most) for most in mix + rng.uniform(0.1, 0.5, columns)],
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("count", type=int, nargs="?", default=5000)
    count = parser.parse_args().count
    rng = np.random.default_rng(0)
    models = [blend(rng) for _ in range(count)]
    seconds, objectives = dict.fromkeys(CONTESTANTS, 0.0), {name: [] for name in CONTESTANTS}
    for linprog in CONTESTANTS.values():  # so that no one pays for imports
        linprog(**models[0])
    for first in range(0, count, TURN):
        for name, linprog in CONTESTANTS.items():
            with Stopwatch(cpu=True) as watch:
                objectives[name] += [linprog(**each).fun for each in models[first : first + TURN]]
            seconds[name] += watch.seconds
    np.testing.assert_allclose(objectives["lpsolve"], objectives["SciPy"], rtol=1e-6)
    table = Table("Solver", "Seconds", "Each, ms", "Share of SciPy's")
    for name, total in seconds.items():
        share = total / seconds["SciPy"]
        table.row(name, f"{total:.2f}", f"{1e3 * total / count:.2f}", f"{share:.2f}")
