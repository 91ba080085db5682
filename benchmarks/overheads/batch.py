"""What a second worker gains, and what a tiny model costs, in whole `lpsolve batch` processes.

python -m benchmarks batch
"""

import argparse
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from time import sleep

import psutil

from benchmarks.tables import Table
from benchmarks.timing import Stopwatch
from lpsolve_cli import read_mps, write_mps
from lpsolve_cli.netlib import read_index
from testbed.collections import DATA, REASON

MOST_NONZEROS = 100_000
ROUNDS = 2


def run_batch(*arguments: object, watch: bool = False) -> tuple[float, float]:
    """Wall seconds and, if watched, the peak MiB of the batch and all its processes."""
    command = [sys.executable, "-m", "lpsolve_cli", "batch", *map(str, arguments)]
    peak = 0
    with Stopwatch() as clock:
        batch = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while watch and batch.poll() is None:
            with suppress(psutil.Error):
                processes = batch, *batch.children(recursive=True)
                peak = max(peak, sum(each.memory_info().rss for each in processes))
            sleep(0.05)
        batch.wait()
    if batch.returncode:
        sys.exit(f"the batch did not hold: {' '.join(command)}")
    return clock.seconds, peak / 2**20


def second_worker(netlib: Path) -> None:
    files = [netlib / entry.filename for entry in read_index() if entry.nonzeros <= MOST_NONZEROS]
    settings = ("--jobs 1", "--jobs 2", "--jobs 1 --threads 2")
    rounds = [[run_batch(*files, *flags.split())[0] for flags in settings] for _ in range(ROUNDS)]
    best = [min(times) for times in zip(*rounds, strict=True)]
    print(f"{len(files)} NETLIB models, best of {ROUNDS}:")
    table = Table("Flags", "Seconds", "Ratio", width=20)
    for flags, seconds in zip(settings, best, strict=True):
        table.row(flags, f"{seconds:.1f}", f"{seconds / best[0]:.2f}")
    print("target: at most 0.65 for --jobs 2")


def tiny_models(netlib: Path) -> None:
    afiro = read_mps(netlib / "afiro.mps.gz")
    table = Table("Tiny models", "Each, ms", "Peak MiB", labels=0)
    for copies in (100, 1000, 4000):
        with tempfile.TemporaryDirectory() as folder:
            for copy in range(copies):
                write_mps(afiro.replace(cost=afiro.cost * (1 + copy)), f"{folder}/m{copy}.mps")
            seconds, peak = run_batch(folder, "--jobs=1", f"--csv={folder}/run.csv", watch=True)
        table.row(copies, f"{1e3 * seconds / copies:.1f}", f"{peak:.0f}")
    print("target: under 10 ms each for 1000, in flat memory")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.parse_args()
    if DATA is None:
        parser.error(REASON)
    second_worker(DATA / "netlib")
    tiny_models(DATA / "netlib")
