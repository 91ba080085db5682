"""Where the interior-point method's time goes: each phase's share, averaged over the models.

python -m benchmarks phases
"""

import argparse
from collections import Counter
from contextlib import ExitStack
from unittest.mock import patch

from benchmarks.tables import Table
from benchmarks.timing import Stopwatch
from lpsolve_cli import read_mps, solve
from lpsolve_cli.forms import scaling
from lpsolve_cli.linalg.kkt.system import KKTSystem
from lpsolve_cli.pipeline import run
from lpsolve_cli.presolve import Presolved
from lpsolve_cli.verify import Check
from testbed import collections as data

PHASES = {
    "Presolve": [(run, "presolve")],
    "Standard form, scaling": [(scaling, "standardise"), (scaling, "equilibrate")],
    "Ordering, analysis": [(KKTSystem, "__init__")],
    "Factorizations": [(KKTSystem, "factorize")],
    "Solves, refinement": [(KKTSystem, "solve_into")],
    "Postsolve, check": [(Presolved, "undo"), (Check, "test")],
}
FIELDS = {"NETLIB": ("netlib",), "Kennington and large": ("kennington", "large")}


def shares(model):
    seconds = Counter()

    def clocked(phase, function):
        def call(*arguments, **named):
            with Stopwatch() as watch:
                result = function(*arguments, **named)
            seconds[phase] += watch.seconds
            return result

        return call

    with ExitStack() as patches:
        for phase, places in PHASES.items():
            for owner, name in places:
                wrapper = clocked(phase, getattr(owner, name))
                patches.enter_context(patch.object(owner, name, wrapper))
        total = solve(model, method="ipm", relax=True, vertex=False).seconds["total"]
    seconds["Vector work, Python"] = total - seconds.total()
    return {phase: spent / total for phase, spent in seconds.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.parse_args()
    if data.DATA is None:
        parser.error(data.REASON)
    means = []
    for collections in FIELDS.values():
        entries = [entry for name in collections for entry in data.entries(name)]
        means.append(Counter())
        for entry in entries:
            for phase, share in shares(read_mps(entry.path)).items():
                means[-1][phase] += share / len(entries)
    table = Table("Phase", *FIELDS, width=22)
    for phase in means[0]:
        table.row(phase, *(f"{mean[phase]:.0%}" for mean in means))
