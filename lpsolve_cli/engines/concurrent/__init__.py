"""Concurrent solve: the simplex and interior-point methods, side by side on one model."""

import sys

from lpsolve_cli.core.certificates import unchanged
from lpsolve_cli.core.options import Options
from lpsolve_cli.engines.concurrent.schedule import merged_steps
from lpsolve_cli.engines.protocol import Engine


def engine(options: Options) -> Engine:
    """Each worker makes its own form of the model, and has its own cap."""
    return Engine(lambda model: (model, unchanged), merged_steps, lambda model: sys.maxsize)
