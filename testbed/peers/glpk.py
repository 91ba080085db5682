"""GLPK as a second reader of LP format."""

import subprocess


def glpk_answer(path, *options):
    """The optimum that glpsol finds for an LP file, or None if it finds none."""
    solution = path.with_suffix(".glpk")
    command = ["glpsol", "--lp", path, "--write", solution, *options]
    subprocess.run(command, check=True, capture_output=True)
    line = next(line for line in solution.read_text().splitlines() if line.startswith("s "))
    *_, primal, dual, objective = line.split()
    return float(objective) if primal == dual == "f" else None
