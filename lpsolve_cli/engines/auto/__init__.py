"""A race of the simplex method against the interior-point method. The method is our own."""

import sys

from lpsolve_cli.certificates import unchanged
from lpsolve_cli.engines.auto.race import merged_steps
from lpsolve_cli.engines.protocol import Engine
from lpsolve_cli.options import Options


def engine(options: Options) -> Engine:
    """Each runner makes its own form of the model, and has its own cap."""
    return Engine(lambda model: (model, unchanged), merged_steps, lambda model: sys.maxsize)
