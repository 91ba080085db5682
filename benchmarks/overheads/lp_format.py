"""How fast LP format is read, against HiGHS, and whether other solvers agree with our files.

python -m benchmarks lp_format              # speed; CPU time, the best of a few runs
python -m benchmarks lp_format --agreement  # every model in $LPSOLVE_DATA; needs glpsol
"""

import argparse
import math
import subprocess
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.overheads import reading
from lpsolve_cli import read_model, solve, write_model
from testbed.collections import DATA, REASON, entries
from testbed.comparison import differences
from testbed.peers.glpk import glpk_answer
from testbed.peers.highs import load, quiet_highs, read_with_highs

SOLVED = ("netlib", "infeasible")
ONLY_READ = ("kennington", "large", "heavy")
MOST_SOLVED = 30_000  # nonzeros; GLPK takes minutes on some beyond it


def race(path):
    def convert(source, path):
        write_model(read_model(source), path)

    reading.race(path, convert, read_model, their_runs=3)


def readings(model, path):
    """The model is in `path`. Yields each claim about reading it, and whether it holds."""
    yield "reads back with equal numbers", not differences(model, read_model(path), names=False)
    theirs = read_with_highs(path)
    kept = theirs.matrix.take_columns(np.arange(model.columns))
    is_equal = all(map(np.array_equal, kept, model.matrix))
    yield "HiGHS reads ours to the same matrix", is_equal
    check = subprocess.run(["glpsol", "--lp", path, "--check"], capture_output=True, check=False)
    yield "GLPK reads ours", check.returncode == 0


def optima(entry, model, path):
    def agrees(objective):
        if objective is None or entry.objective is None:
            return objective is entry.objective
        return math.isclose(objective, entry.objective, rel_tol=1e-7, abs_tol=1e-7)

    def ours(file):
        result = solve(file)
        return result.objective if result.status == "optimal" else None

    highs, other = quiet_highs(), path.with_stem("other")
    highs.readModel(str(path))
    highs.run()
    is_optimal = highs.getModelStatus().name == "kOptimal"
    yield "HiGHS solves ours alike", agrees(highs.getObjectiveValue() if is_optimal else None)
    yield "GLPK solves ours alike", agrees(glpk_answer(path))
    load(model).writeModel(str(other))
    yield "we solve HiGHS's alike", agrees(ours(other))
    subprocess.run(["glpsol", "--lp", path, "--check", "--wlp", other], capture_output=True)
    yield "we solve GLPK's alike", agrees(ours(other))


def agreement(path):
    tried, held = Counter(), Counter()
    for collection in (*SOLVED, *ONLY_READ):
        for entry in entries(collection):
            model = read_model(entry.path)
            write_model(model, path)
            claims = list(readings(model, path))
            if collection in SOLVED and entry.nonzeros <= MOST_SOLVED:
                claims += optima(entry, model, path)
            for claim, holds in claims:
                tried[claim] += 1
                held[claim] += holds
                if not holds:
                    print(f"{collection}/{entry.name}: it is not so that {claim}", flush=True)
    for claim, count in tried.items():
        print(f"{held[claim]} of {count}: {claim}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--agreement", action="store_true", help="compare with HiGHS and GLPK")
    arguments = parser.parse_args()
    if DATA is None:
        sys.exit(REASON)
    with TemporaryDirectory() as folder:
        (agreement if arguments.agreement else race)(Path(folder, "model.lp"))
