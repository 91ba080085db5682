"""Our iteration counts on NETLIB beside those in Miao's thesis, for each barrier degree.

    python -m benchmarks.iterations

The thesis's table is `published/self-regular-iterations.csv`, beside the LPSOLVE_DATA folder.
"""

import csv
import sys

from lpsolve_cli import read_mps, solve
from tests.support import data

DEGREES = (1, 2, 3, "dynamic")
PUBLISHED = {1: "iterations_q1", 2: "iterations_q2", 3: "iterations_q3"}


def main():
    if data.DATA is None:
        sys.exit(data.REASON)
    with (data.DATA.parent / "published" / "self-regular-iterations.csv").open() as table:
        thesis = {row["name"]: row for row in csv.DictReader(table)}
    print(f"{'degree':<10}" + "".join(f"{degree:>8}{'thesis':>7}" for degree in DEGREES))
    counts = {degree: [] for degree in DEGREES}
    for entry in data.entries("netlib"):
        model, line = read_mps(entry.path), f"{entry.name:<10}"
        for degree in DEGREES:
            result = solve(model, barrier_degree=degree)
            ours = result.iterations if result.status == "optimal" else None
            theirs = thesis.get(entry.name, {}).get(PUBLISHED.get(degree), "")
            counts[degree].append((ours, int(theirs) if theirs else None))
            line += f"{result.status if ours is None else ours:>8}{theirs:>7}"
        print(line, flush=True)

    print("\n| Barrier degree | Optimal | Iterations | Models in both | Ours | Thesis |")
    print("|---|--:|--:|--:|--:|--:|")
    for degree, pairs in counts.items():
        solved = [ours for ours, _ in pairs if ours is not None]
        both = [pair for pair in pairs if None not in pair]
        shared = (len(both), *map(sum, zip(*both, strict=True))) if both else ("", "", "")
        cells = degree, f"{len(solved)} of {len(pairs)}", sum(solved), *shared
        print("|", " | ".join(map(str, cells)), "|")


if __name__ == "__main__":
    main()
