"""Exact optima of NETLIB, beside QSopt_ex (`esolver`, from Debian's qsopt-ex).

python -m benchmarks exact [NAME ...] [--peer-limit SECONDS] [--alone]

Both are timed in processor seconds on one thread, from the plain file to the proof. Ours is timed
inside this process, so Python's start-up is left out. A run that reaches its limit counts at the
limit. A file that QSopt_ex cannot read is left out of both means.
"""

import argparse
import csv
import gzip
import os
import resource
import shutil
import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from benchmarks.tables import Table
from benchmarks.timing import Stopwatch, child_seconds, shifted_mean
from lpsolve_cli import Model, solve
from lpsolve_cli.rational.numerals import digit_count
from testbed import collections as data

OUR_LIMIT = 60.0
DIGITS = 28  # to which the objective must match the reference
MOST_MISSES, MOST_RATIO = 2, 0.5


def ours(path):
    """The exact objective, or None, and the seconds."""
    with Stopwatch(cpu=True) as watch:
        exact = solve(path, exact=True, threads=1, time_limit=OUR_LIMIT).exact
    return (exact.objective, watch.seconds) if exact else (None, OUR_LIMIT)


def qsopt_ex(path, limit):
    """The seconds, or None if it cannot read the file. Raises if it fails in any other way."""
    started = child_seconds()
    run = subprocess.run(
        ["esolver", path],
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (limit, limit)),
        check=False,
    )
    seconds, log = child_seconds() - started, run.stdout + run.stderr
    if b"Could not read" in log:
        return None
    if b"Problem Solved Exactly" in log:
        return seconds
    if seconds < 0.9 * limit:
        raise RuntimeError(f"esolver failed on {path}: {log[-300:]}")
    return limit


def exact_references():
    with (data.DATA / "netlib" / "index.csv").open() as index:
        rows = [row for row in csv.DictReader(index) if row["reference"] == "exact"]
    return {row["name"]: Fraction(row["objective"]) for row in rows}


def compare(entries, peer_limit, folder):
    references, matches, our_times, pairs = exact_references(), [], [], []
    table = Table("Model", "Digits", "lpsolve", "QSopt_ex", "Remark")
    for entry in entries:
        path = Path(folder, f"{entry.name}.mps")
        path.write_bytes(gzip.decompress(entry.path.read_bytes()))
        objective, seconds = ours(path)
        theirs = qsopt_ex(path, peer_limit) if peer_limit else None
        our_times.append(seconds)
        if theirs is not None:
            pairs.append((seconds, theirs))
        remark = "no proof" if objective is None else ""
        if reference := references.get(entry.name):
            matches.append(not remark and abs(objective / reference - 1) * 10**DIGITS <= 1)
            remark = remark or ("" if matches[-1] else "differs from the reference")
        digits = "-" if objective is None else digit_count(objective.denominator)
        peer = "-" if theirs is None else f"{'>' * (theirs == peer_limit)}{theirs:.3f}"
        table.row(entry.name, digits, f"{seconds:.3f}", peer, remark)

    print(f"{sum(matches)} of {len(matches)} match their references to {DIGITS} digits")
    print(f"lpsolve: {sum(our_times):.1f} s in all, and {max(our_times):.1f} s at most")
    ratio = _summarise(pairs, peer_limit) if pairs else 0.0
    return matches.count(False) <= MOST_MISSES and ratio <= MOST_RATIO


def _summarise(pairs, peer_limit):
    our_mean, their_mean = map(shifted_mean, zip(*pairs, strict=True))
    print(
        f"shifted geometric means of {len(pairs)}: lpsolve {our_mean:.3f} s, "
        f"QSopt_ex {their_mean:.3f} s, ratio {our_mean / their_mean:.2f}\n"
        f"lpsolve is faster on {sum(own < theirs for own, theirs in pairs)}; "
        f"QSopt_ex reached its limit on {sum(theirs == peer_limit for _, theirs in pairs)}"
    )
    return our_mean / their_mean


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help="only these models")
    parser.add_argument("--peer-limit", type=int, default=15, metavar="SECONDS")
    parser.add_argument("--alone", action="store_true", help="without QSopt_ex")
    given = parser.parse_args()
    if data.DATA is None:
        parser.error(data.REASON)
    if not (given.alone or shutil.which("esolver")):
        parser.error("esolver is not installed; install qsopt-ex, or pass --alone")
    entries = [e for e in data.entries("netlib") if e.name in given.names or not given.names]
    if not entries:
        parser.error("netlib has no such model")
    solve(Model([[1, 2], [3, 1]], [-1, -1], row_upper=4), presolve=False, exact=True)  # imports
    with tempfile.TemporaryDirectory() as folder:
        return compare(entries, 0 if given.alone else given.peer_limit, folder)
