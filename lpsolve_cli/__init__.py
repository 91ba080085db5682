"""A linear programming solver that checks every answer on the model as written.

>>> from lpsolve_cli import read_model, solve
>>> result = solve(read_model("afiro.mps"))  # doctest: +SKIP

Names load on first use, so that the command can configure BLAS before numpy starts.
"""

from lpsolve_cli.version import __version__ as __version__

TYPE_CHECKING = False  # importing typing would delay the command's handling of Ctrl-C

if TYPE_CHECKING:
    from typing import Any

    from lpsolve_cli.adapters.scipy import linprog
    from lpsolve_cli.convex import minimize_on_simplex
    from lpsolve_cli.diagnosis.explanation import Explanation, explain
    from lpsolve_cli.diagnosis.repairs import Repair, repair
    from lpsolve_cli.formats.errors import MpsError
    from lpsolve_cli.formats.reading import read_model, read_mps
    from lpsolve_cli.formats.writing import write_model, write_mps
    from lpsolve_cli.incremental.solver import Solver
    from lpsolve_cli.incremental.sweeps import Sweep, sweep
    from lpsolve_cli.limits import LimitReached
    from lpsolve_cli.model import Model
    from lpsolve_cli.options import Options
    from lpsolve_cli.pipeline import solve
    from lpsolve_cli.result import Iteration, Result, Status

_HOMES = {
    "Explanation": "diagnosis.explanation",
    "Iteration": "result",
    "LimitReached": "limits",
    "Model": "model",
    "MpsError": "formats.errors",
    "Options": "options",
    "Repair": "diagnosis.repairs",
    "Result": "result",
    "Solver": "incremental.solver",
    "Status": "result",
    "Sweep": "incremental.sweeps",
    "linprog": "adapters.scipy",
    "explain": "diagnosis.explanation",
    "minimize_on_simplex": "convex",
    "read_model": "formats.reading",
    "read_mps": "formats.reading",
    "repair": "diagnosis.repairs",
    "solve": "pipeline",
    "write_model": "formats.writing",
    "sweep": "incremental.sweeps",
    "write_mps": "formats.writing",
}

__all__ = [
    "Explanation",
    "Iteration",
    "LimitReached",
    "Model",
    "MpsError",
    "Options",
    "Repair",
    "Result",
    "Solver",
    "Status",
    "Sweep",
    "explain",
    "linprog",
    "minimize_on_simplex",
    "read_model",
    "read_mps",
    "repair",
    "solve",
    "sweep",
    "write_model",
    "write_mps",
]


def __getattr__(name: str) -> "Any":
    from importlib import import_module

    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
