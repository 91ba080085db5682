"""What a second worker gains, and what a tiny model costs, in whole `lpsolve batch` processes.

python -m benchmarks.batch
"""

import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from time import perf_counter, sleep

import psutil

from lpsolve_cli import read_mps, write_mps
from lpsolve_cli.netlib import read_index

MOST_NONZEROS = 100_000
ROUNDS = 2


def run_batch(*arguments: object, watch: bool = False) -> tuple[float, float]:
    """Wall seconds and, if watched, the peak MiB of the batch and its workers together."""
    command = [sys.executable, "-m", "lpsolve_cli", "batch", *map(str, arguments)]
    started, peak = perf_counter(), 0
    batch = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while watch and batch.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in (batch, *batch.children())))
        sleep(0.05)
    if batch.wait():
        sys.exit(f"the batch did not hold: {' '.join(command)}")
    return perf_counter() - started, peak / 2**20


def second_worker(netlib: Path) -> None:
    files = [netlib / entry.filename for entry in read_index() if entry.nonzeros <= MOST_NONZEROS]
    settings = ("--jobs 1", "--jobs 2", "--jobs 1 --threads 2")
    rounds = [[run_batch(*files, *flags.split())[0] for flags in settings] for _ in range(ROUNDS)]
    best = [min(times) for times in zip(*rounds, strict=True)]
    print(f"{len(files)} NETLIB models, best of {ROUNDS}:")
    for flags, seconds in zip(settings, best, strict=True):
        print(f"  {flags:<20} {seconds:5.1f} s  {seconds / best[0]:.2f}")
    print("  target: at most 0.65 for --jobs 2")


def tiny_models(netlib: Path) -> None:
    afiro = read_mps(netlib / "afiro.mps.gz")
    for copies in (100, 1000, 4000):
        with tempfile.TemporaryDirectory() as folder:
            for copy in range(copies):
                write_mps(afiro.replace(cost=afiro.cost * (1 + copy)), f"{folder}/m{copy}.mps")
            seconds, peak = run_batch(folder, "--jobs=1", f"--csv={folder}/run.csv", watch=True)
        print(f"{copies} tiny models: {1e3 * seconds / copies:.1f} ms each, {peak:.0f} MiB")
    print("  target: under 10 ms each for 1000, in flat memory")


if __name__ == "__main__":
    folder = Path(os.environ["LPSOLVE_DATA"], "netlib")
    second_worker(folder)
    tiny_models(folder)
