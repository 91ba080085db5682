"""Interior-point methods on the homogeneous self-dual embedding."""

from lpsolve_cli.core.options import Options
from lpsolve_cli.engines.ipm.path import follow_path
from lpsolve_cli.engines.protocol import Engine
from lpsolve_cli.forms.scaling import scaled_standard_form

ITERATION_LIMIT = 500  # five times what the hardest models take


def engine(options: Options) -> Engine:
    return Engine(scaled_standard_form, follow_path, lambda form: ITERATION_LIMIT)
