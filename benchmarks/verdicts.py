"""Our verdicts and HiGHS's on awkward and sensitive models, judged in rational arithmetic.

    python -m benchmarks verdicts [--set awkward|sensitive] [--family TEXT] [--crowd] [WAY ...]

The families are those of awkward_lps.py and sensitive_lps.py in testbed/generators. HiGHS runs
with its default settings, and sees only the doubles of a model that is written in decimals.
"""

import argparse
from collections import Counter
from functools import partial

from benchmarks.tables import Table
from lpsolve_cli import Solver, solve
from testbed.generators import awkward_lps, sensitive_lps
from testbed.peers import highs

MISSES = ("false verdict", "wrong objective", "no verdict")
SETS = {  # the families, what makes a model and its truth, and how many models in all
    "awkward": (awkward_lps.FAMILIES, awkward_lps.awkward_lp, 5000),
    "sensitive": (sensitive_lps.FAMILIES, sensitive_lps.sensitive_lp, 2200),
}


def ours(model, **settings):
    result = solve(model, **settings)
    return result.status, result.objective


def by_a_solver(model, **settings):
    result = Solver(model, **settings).solve()
    return result.status, result.objective


def by_a_warm_solver(model, **settings):
    """The model is solved with no objective first, and then again from that basis."""
    solver = Solver(model.replace(cost=0.0), **settings)
    solver.solve()
    for column in model.cost.nonzero()[0].tolist():
        solver.set_cost(column, model.cost[column])
    result = solver.solve()
    return result.status, result.objective


def theirs(model, **settings):
    peer = highs.load(model, **settings)
    peer.run()
    return highs.VERDICTS.get(peer.getModelStatus()), peer.getObjectiveValue()


WAYS = {
    "default": ours,
    "ipm": partial(ours, method="ipm"),
    "no-presolve": partial(ours, presolve=False),
    "no-vertex": partial(ours, vertex=False),
    "vertex": partial(ours, vertex=True),
    "simplex": partial(ours, method="simplex"),
    "auto": partial(ours, method="auto"),
    "solver": by_a_solver,
    "warm": by_a_warm_solver,
    "exact": partial(ours, exact=True),
    "highs": theirs,
    "highs-ipm": partial(theirs, solver="ipm"),
}


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("ways", nargs="*", metavar="WAY", help=f"of {', '.join(WAYS)}")
    add("--set", choices=SETS, help="only this set of families")
    add("--family", action="append", metavar="TEXT", help="only families with this in their name")
    add("--models", type=int, help="in each set, shared among all its families")
    add("--seeds", type=int, help="models in each family, in place of --models")
    add("--first-seed", type=int, default=0)
    add("--crowd", action="store_true", help="set each model beside 20,000 benign columns")
    add("--time-limit", type=float, default=10.0, metavar="SECONDS", help="for each solve")
    arguments = parser.parse_args()
    arguments.ways = arguments.ways or ["default", "simplex", "highs"]
    if unknown := set(arguments.ways) - set(WAYS):
        parser.error(f"no such way: {', '.join(sorted(unknown))}")
    if not any(chosen_families(name, arguments) for name in SETS):
        parser.error("no family has such a name")
    return arguments


def chosen_families(name, arguments):
    """The families of one set that were asked for, each with its number of models."""
    families, _, models = SETS[name]
    return {
        family: arguments.seeds or len(range(place, arguments.models or models, len(families)))
        for place, family in enumerate(families)
        if arguments.set in (None, name) and any(t in family for t in arguments.family or [""])
    }


def judge_set(make, shares, arguments):
    ways = arguments.ways
    headings = (way.rjust(len("10 / 10 / 10")) for way in ways)
    table = Table("Family", "Models", *headings, width=max(map(len, shares)))
    totals, missed = Counter(), []
    for family, share in shares.items():
        counts = Counter()
        for seed in range(arguments.first_seed, arguments.first_seed + share):
            model, truth = make(family, seed)
            model = sensitive_lps.in_a_crowd(model) if arguments.crowd else model
            for way in ways:
                answer = WAYS[way](model, time_limit=arguments.time_limit)
                finding = awkward_lps.judge(*answer, truth)
                counts[way, finding] += 1
                if finding in MISSES and not way.startswith("highs"):
                    found, expected = (" ".join(map(str, each)) for each in (answer, truth))
                    missed.append(f"{model.name}, {way}: {finding}, {found} for {expected}")
        table.row(family, f"{share:,}", *cells(counts, ways))
        totals += counts
    table.row("all", f"{sum(shares.values()):,}", *cells(totals, ways))
    print("", *missed, sep="\n")


def cells(counts, ways):
    return (" / ".join(str(counts[way, miss]) for miss in MISSES) for way in ways)


def main():
    arguments = parse_arguments()
    highs.quiet_highs()  # the first instance prints a banner, which would split the table
    print(f"Each cell: {' / '.join(MISSES)}")
    for name, (_, make, _) in SETS.items():
        if shares := chosen_families(name, arguments):
            judge_set(make, shares, arguments)


if __name__ == "__main__":
    main()
