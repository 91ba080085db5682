"""Our verdicts and HiGHS's on small awkward models, judged in rational arithmetic.

    python -m benchmarks.verdicts [--models 5000] [--first-seed 0] [WAY ...]

The families are those of tests/support/awkward_lps.py. HiGHS runs with its default settings.
"""

import argparse
from collections import Counter
from functools import partial

from lpsolve_cli import solve
from testbed.generators.awkward_lps import FAMILIES, awkward_lp, judge
from testbed.peers import highs

MISSES = ("false verdict", "wrong objective", "no verdict")
TIME_LIMIT = 10.0  # seconds; these models take milliseconds


def ours(model, **settings):
    result = solve(model, time_limit=TIME_LIMIT, **settings)
    return result.status, result.objective


def theirs(model, **settings):
    peer = highs.load(model, time_limit=TIME_LIMIT, **settings)
    peer.run()
    return highs.VERDICTS.get(peer.getModelStatus()), peer.getObjectiveValue()


WAYS = {
    "default": ours,
    "no-presolve": partial(ours, presolve=False),
    "vertex": partial(ours, vertex=True),
    "simplex": partial(ours, method="simplex"),
    "highs": theirs,
    "highs-ipm": partial(theirs, solver="ipm"),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("ways", nargs="*", metavar="WAY", help=f"of {', '.join(WAYS)}")
    parser.add_argument("--models", type=int, default=5000)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    ways = arguments.ways or ["default", "simplex", "highs"]
    if unknown := set(ways) - set(WAYS):
        parser.error(f"no such way: {', '.join(sorted(unknown))}")

    highs.quiet_highs()  # the first instance prints a banner, which would split the table
    print(f"Each cell: {' / '.join(MISSES)}\n")
    print("| Family | Models |", " | ".join(ways), "|\n|---|" + "--:|" * (1 + len(ways)))
    totals, missed = Counter(), []
    for place, family in enumerate(FAMILIES):
        share = len(range(place, arguments.models, len(FAMILIES)))
        counts = Counter()
        for seed in range(arguments.first_seed, arguments.first_seed + share):
            model, truth = awkward_lp(family, seed)
            for way in ways:
                finding = judge(*WAYS[way](model), truth)
                counts[way, finding] += 1
                if finding in MISSES and not way.startswith("highs"):
                    missed.append(f"{model.name}, {way}: {finding}")
        print_row(family, share, counts, ways)
        totals += counts
    print_row("all", arguments.models, totals, ways)
    print("", *missed, sep="\n")


def print_row(label, models, counts, ways):
    cells = (" / ".join(str(counts[way, miss]) for miss in MISSES) for way in ways)
    print(f"| {label} | {models:,} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
