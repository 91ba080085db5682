"""Twelve digits: how the interior-point methods finish, and the stable primal-dual method.

After Gonzalez-Lima, Wei and Wolkowicz, "A stable primal-dual approach for linear programming under
nondegeneracy assumptions".
"""

from lpsolve_cli.engines import interior
from lpsolve_cli.engines.protocol import Engine
from lpsolve_cli.options import Options

ITERATION_LIMIT = 200


def engine(options: Options) -> Engine:
    if options.chosen_variant == "direct":
        # The interior-point method, at a tolerance that calls for `finish`.
        return interior.engine(options)
    from lpsolve_cli.engines.stable.iterative import iterative_steps

    # LSQR, unlike a factorization, feels the column scaling, and one tiny entry skews a geometric
    # mean. That can cost thirty times the iterations.
    return Engine(iterative_steps, lambda form: ITERATION_LIMIT, geometric_scaling=False)
