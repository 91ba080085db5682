"""What every finishing step is given besides the answer."""

from typing import NamedTuple

from lpsolve_cli.core.options import Options
from lpsolve_cli.pipeline.budget import Budget
from lpsolve_cli.pipeline.log import Log
from lpsolve_cli.verify import Check


class Task(NamedTuple):
    check: Check
    options: Options
    budget: Budget
    log: Log
