"""Have a release write the files that all later versions must still serve.

    python -m tests.released.record

They go to the folder named after the version of lpsolve_cli that is imported. That folder
must be new, since a version keeps its number for a while after its release.
"""

import os
from pathlib import Path

import lpsolve_cli
from tests.released.surface import surface
from tests.support.command import ROOT, lpsolve

HERE = Path(__file__).parent
# One of each verdict and of each kind of certificate, and one that warns.
SOLVED = {
    "max_duals_ranged": ["--ranging"],
    "marker_relaxed": ["--relax"],
    "free_variables": ["--method=potential", "--no-presolve"],
    "utf8_names": ["--method=stable", "--no-presolve"],
    "crossed_bounds": [],
    "dependent_inconsistent": [],
    "unbounded_ray": [],
}
BATCH = [f"tests/data/cases/{name}.mps" for name in (*SOLVED, "bad_nan")]


def write_files(folder):
    """Run from the root of the project."""
    for name, flags in SOLVED.items():
        lpsolve(f"tests/data/cases/{name}.mps", *flags, "--json", folder / f"{name}.json")
    for flag, ending in (("--solution", "csv"), ("--solution", "sol"), ("--basis", "bas")):
        name = "max_duals_ranged"
        lpsolve(f"tests/data/cases/{name}.mps", "--ranging", flag, folder / f"{name}.{ending}")
    lpsolve("convert", f"tests/data/cases/{name}.mps", folder / f"{name}.lp")
    name = "dependent_inconsistent"
    lpsolve("explain", f"tests/data/cases/{name}.mps", "--json", folder / f"{name}-explain.json")
    files = ("--csv", folder / "batch.csv", "--json", folder / "batch.json")
    lpsolve("batch", *BATCH, "-j1", "--relax", *files)


if __name__ == "__main__":
    os.chdir(ROOT)
    release = HERE / lpsolve_cli.__version__
    release.mkdir()
    (release / "surface.txt").write_text("".join(f"{line}\n" for line in sorted(surface())))
    write_files(release)
