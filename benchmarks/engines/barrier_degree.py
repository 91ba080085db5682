"""Where a higher barrier degree saves the default method iterations, if anywhere.

    python -m benchmarks barrier_degree [starts] [handover] [long]

`starts` scatters the products of the starting point, on the NETLIB models of up to 5,000 nonzeros.
`handover` counts the hybrid's factorizations on those of up to 12,000. `long` takes models that
need many iterations. A failure counts as the limit, and their number follows in brackets.
"""

import argparse
from functools import partial
from itertools import islice

import numpy as np

from benchmarks.engines import ALONE
from benchmarks.tables import Table
from lpsolve_cli import Options, read_mps, solve
from lpsolve_cli.engines.ipm.path import follow_path
from lpsolve_cli.engines.ipm.start import least_squares_start
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.forms.scaling import scaled_standard_form
from testbed import collections as data

DEGREES = (1, 2, 3, "dynamic")
LIMIT = 200
LONG = {"large": ("world",), "heavy": ("dbah00",)}


def netlib(most_nonzeros):
    entries = data.entries("netlib")
    return [read_mps(entry.path) for entry in entries if entry.nonzeros <= most_nonzeros]


def scattered(digits, share, form, kkt, run):
    """The usual start, with a share of its products lowered by up to so many digits."""
    point, rng = least_squares_start(form, kkt, run), np.random.default_rng(0)
    chosen = rng.random(point.pairs - 1) < share
    for side in (point.left, point.right):
        side[:-1] *= 10 ** (chosen * rng.uniform(-digits / 2, 0, point.pairs - 1))
    return point


@np.errstate(all="ignore")
def from_start(start, form, degree):
    steps = follow_path(form, Run(Options(barrier_degree=degree)), start=start)
    return next((count for count, step in enumerate(islice(steps, LIMIT)) if step.converged), None)


def solved(model, degree, count="iterations", **settings):
    result = solve(model, barrier_degree=degree, threads=1, **ALONE, **{"method": "ipm"} | settings)
    return getattr(result, count) if result.status == "optimal" else None


def figures(label, measure, cases):
    cells = []
    for degree in DEGREES:
        counts = [measure(case, degree) for case in cases]
        failures = f" ({counts.count(None)})" * (None in counts)
        cells.append(f"{sum(LIMIT if count is None else count for count in counts):,}{failures}")
    return label, *cells


def starts():
    forms = [scaled_standard_form(model.minimizing())[0] for model in netlib(5000)]
    yield figures(
        f"{len(forms)} models, from the usual start",
        partial(from_start, least_squares_start),
        forms,
    )
    for share, which in ((0.05, "a twentieth of the"), (1.0, "all")):
        for digits in (6, 12):
            label = f"With {which} products lowered by up to 1e{digits}"
            yield figures(label, partial(from_start, partial(scattered, digits, share)), forms)


def handover():
    models = netlib(12_000)
    measure = partial(solved, count="factorizations", method="hybrid")
    yield figures(f"The hybrid's factorizations on {len(models)} models", measure, models)


def long():
    for collection, names in LONG.items():
        for entry in data.entries(collection):
            if entry.name in names:
                yield figures(entry.name, partial(solved, max_iter=LIMIT), [read_mps(entry.path)])


def main():
    sweeps = {sweep.__name__: sweep for sweep in (starts, handover, long)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sweeps", nargs="*", metavar="SWEEP", help=", ".join(sweeps))
    chosen = parser.parse_args().sweeps or sweeps
    if data.DATA is None:
        parser.error(data.REASON)
    if unknown := set(chosen) - set(sweeps):
        parser.error(f"there is no sweep named {unknown.pop()}")
    table = Table("Case", "q = 1", "q = 2", "q = 3", "dynamic", width=56)
    for name in chosen:
        for row in sweeps[name]():
            table.row(*row)
