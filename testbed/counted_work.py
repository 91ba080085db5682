"""A solve that also gives its counted work, which a Result does not hold."""

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.options import Options
from lpsolve_cli.pipeline.budget import Budget
from lpsolve_cli.pipeline.log import Log
from lpsolve_cli.pipeline.result import make_result
from lpsolve_cli.pipeline.solve import find_answer
from lpsolve_cli.pipeline.task import Task
from lpsolve_cli.verify import Check


def counted(model):
    """The simplex method's result, and its work."""
    options = Options(method="simplex")
    task = Task(Check(model, options.tolerance), options, Budget(Limits(threads=1)), Log())
    return make_result(find_answer(task), task), task.budget.work
