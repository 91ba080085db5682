"""The whole process `lpsolve afiro.mps.gz`, piped, against `python -c "import numpy, click"`.

python -m benchmarks.startup [--runs N]
"""

import argparse
import os
import resource
import subprocess
import sys
from pathlib import Path
from statistics import median
from time import perf_counter

from lpsolve_cli.system.processes import ONE_BLAS_THREAD

TARGET = 1.5


def measure(command: list[str], env: dict[str, str]) -> tuple[float, float]:
    """Wall and CPU seconds."""
    before, started = resource.getrusage(resource.RUSAGE_CHILDREN), perf_counter()
    subprocess.run(command, env=env, stdout=subprocess.PIPE, check=True)
    wall, after = perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
    return wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=30)
    runs = parser.parse_args().runs
    afiro = Path(os.environ["LPSOLVE_DATA"], "netlib", "afiro.mps.gz")
    unset = {*ONE_BLAS_THREAD, "PYTHONDONTWRITEBYTECODE"}
    users = {name: value for name, value in os.environ.items() if name not in unset}
    imports = [sys.executable, "-c", "import numpy, click"]
    contestants = {
        "lpsolve afiro.mps.gz": ([sys.executable, "-m", "lpsolve_cli", str(afiro)], users),
        "import numpy, click": (imports, users),
        "the same, one BLAS thread": (imports, users | ONE_BLAS_THREAD),
    }
    # Taking turns spreads the machine's moods evenly. The first round only warms the caches.
    rounds = [[measure(*each) for each in contestants.values()] for _ in range(runs + 1)][1:]
    medians = [
        [median(times) for times in zip(*each, strict=True)] for each in zip(*rounds, strict=True)
    ]

    print(f"{f'median of {runs}':<26} wall ms  CPU ms  lpsolve's ratio (wall, CPU)")
    for label, (wall, cpu) in zip(contestants, medians, strict=True):
        ratios = f"{medians[0][0] / wall:.2f}, {medians[0][1] / cpu:.2f}"
        print(f"{label:<26} {1e3 * wall:7.0f} {1e3 * cpu:7.0f}  {ratios}")
    print(f"target: a wall ratio of at most {TARGET}")


if __name__ == "__main__":
    main()
