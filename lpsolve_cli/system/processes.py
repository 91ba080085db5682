"""The processes that are ours: their environment, and how to start one."""

import os
import sys

# For the processes that are ours: the command and its batch workers, never a caller of the library.
# BLAS starts its threads as it loads, which costs more than a small solve, and they would compete
# with the factorization's own.
ONE_BLAS_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def command_for(module: str) -> list[str]:
    return [sys.executable, "-P", "-m", module]


def environment() -> dict[str, str]:
    """With `command_for`, the child imports from where we do, and nowhere else."""
    # Programs put all sorts of things on sys.path. Import heeds only the strings.
    places = (place or os.curdir for place in sys.path if isinstance(place, str))
    return os.environ | {"PYTHONPATH": os.pathsep.join(places)}
