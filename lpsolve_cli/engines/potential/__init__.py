"""First-order potential reduction: one method built for speed, and the published ones for study."""

from functools import partial

from lpsolve_cli.engines.protocol import Engine
from lpsolve_cli.options import Options
from lpsolve_cli.transform.scaling import scaled_standard_form
from lpsolve_cli.transform.standard_form import standardise

STEP_LIMIT = 1_000_000
STUDY_STEP_LIMIT = 20_000


def engine(options: Options) -> Engine:
    if options.chosen_variant == "accelerated":
        from lpsolve_cli.engines.potential.accelerated.method import reduce_potential

        form_of = partial(scaled_standard_form, keep_zeros=True)  # see `Conditions.measure`
        return Engine(form_of, reduce_potential, lambda form: STEP_LIMIT)
    from lpsolve_cli.engines.potential.study.linear import study

    return Engine(standardise, study, lambda form: STUDY_STEP_LIMIT)  # these scale for themselves
