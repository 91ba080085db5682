"""Interior-point methods on the homogeneous self-dual embedding."""

from collections.abc import Iterator

from lpsolve_cli.core.options import Options
from lpsolve_cli.engines.ipm.path import analyse, follow_path
from lpsolve_cli.engines.ipm.work_model import InteriorWork
from lpsolve_cli.engines.protocol import Engine, Run, Step
from lpsolve_cli.forms.scaling import scaled_standard_form
from lpsolve_cli.forms.standard_form import StandardForm

ITERATION_LIMIT = 500  # five times what the hardest models take


def engine(options: Options) -> Engine:
    return Engine(scaled_standard_form, _steps, lambda form: ITERATION_LIMIT)


def _steps(form: StandardForm, run: Run) -> Iterator[Step]:
    kkt = analyse(form, run)
    work = InteriorWork(0.0, form.matrix, kkt, run)
    for step in follow_path(form, run, kkt):
        if step.converged or step.ray is not None:  # the run may end here
            work.catch_up()
            run.work, run.is_ill_conditioned = work.done, kkt.extended
        yield step
