"""The stable primal-dual method, with its direct and its iterative variant.

After Gonzalez-Lima, Wei and Wolkowicz, "A stable primal-dual approach for linear programming under
nondegeneracy assumptions".
"""

from functools import partial

from lpsolve_cli.core.options import Options
from lpsolve_cli.engines.protocol import Engine
from lpsolve_cli.forms.scaling import scaled_standard_form

ITERATION_LIMIT = 200


def engine(options: Options) -> Engine:
    from lpsolve_cli.study.stable.method import stable_method

    if options.chosen_variant == "lu":
        from lpsolve_cli.study.stable.factored import Factored

        steps = partial(stable_method, Factored)
        return Engine(scaled_standard_form, steps, lambda form: ITERATION_LIMIT)

    from lpsolve_cli.study.stable.iterative import Iterative

    # LSQR, unlike a factorization, feels the column scaling, and one tiny entry skews a geometric
    # mean. That can cost thirty times the iterations.
    form = partial(scaled_standard_form, geometric=False)
    return Engine(form, partial(stable_method, Iterative), lambda form: ITERATION_LIMIT)
