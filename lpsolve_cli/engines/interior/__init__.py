"""Interior-point methods on the homogeneous self-dual embedding."""

from lpsolve_cli.engines.interior.path import follow_path
from lpsolve_cli.engines.protocol import Engine
from lpsolve_cli.options import Options

ITERATION_LIMIT = 500


def engine(options: Options) -> Engine:
    if options.chosen_variant in ("short-step", "mty", "tty", "large-update"):
        from lpsolve_cli.engines.interior.classical import classical_engine

        return classical_engine(options.chosen_variant)
    return Engine(follow_path, lambda form: ITERATION_LIMIT)
