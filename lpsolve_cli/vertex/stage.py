"""The pipeline's last stage: swap an optimal point for a checked vertex, and add its ranges."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import NamedTuple

import numpy as np

from lpsolve_cli import verify
from lpsolve_cli.evidence import Point
from lpsolve_cli.limits import LimitReached, Limits
from lpsolve_cli.model import Model
from lpsolve_cli.result import Result
from lpsolve_cli.vertex.basic_solution import BasicSolution, read_solution
from lpsolve_cli.vertex.crossover import optimise, push_to_basis
from lpsolve_cli.vertex.logical_form import LogicalForm
from lpsolve_cli.vertex.ranging import find_ranges
from lpsolve_cli.vertex.simplex import Stalled
from lpsolve_cli.vertex.tableau import Tableau

PIVOTING_TOLERANCES = (1e-9, 1e-11, 1e-13)  # in scaled units; tightened until the check agrees
# However rough the point was allowed to be, a basis is optimal or it is not.
AIM, LOOSEST = 1e-10, 1e-7
BYTES_PER_NONZERO, BYTES_PER_VARIABLE = 80, 400


class Vertex(NamedTuple):
    solution: BasicSolution
    measures: verify.Measures
    tableau: Tableau
    push_pivots: int


def move_to_vertex(
    result: Result, limits: Limits, note: Callable[[str, str], None], *, ranging: bool
) -> None:
    """Change an optimal result in place. What cannot be done is left undone, with a warning."""

    @contextmanager
    def attempt(topic: str, consequence: str) -> Iterator[None]:
        try:
            with np.errstate(all="ignore"):
                yield
        except (Stalled, LimitReached, KeyboardInterrupt, MemoryError) as error:
            warning = f"{consequence}: {_cause(error)}"
            result.warnings.append(warning)
            note(topic, warning)

    assert result.x is not None and result.y is not None and result.z is not None
    vertex, started = None, perf_counter()
    with attempt("Crossover", "no vertex was found, so the interior answer stands"):
        vertex = find_vertex(result.model, Point(result.x, result.y, result.z), result.tol, limits)
    if vertex is None:
        return
    (point, activity, basis), measures, tableau, push_pivots = vertex
    vars(result).update(measures._asdict() | point._asdict(), activity=activity, basis=basis)
    note(
        "Crossover",
        f"a vertex after {push_pivots:,} push and {tableau.pivots - push_pivots:,} simplex pivots, "
        f"in {perf_counter() - started:.3f} s",
    )
    if ranging:
        with attempt("Ranging", "the ranges were not computed"):
            result.ranging = find_ranges(result.model, tableau)


def find_vertex(model: Model, point: Point, tol: float, limits: Limits) -> Vertex:
    """An optimal vertex near `point` that passes the check. Raises Stalled or LimitReached."""
    limits.check()
    limits.require_memory(
        BYTES_PER_NONZERO * model.nonzeros + BYTES_PER_VARIABLE * (model.rows + model.columns),
        "crossover",
    )
    form = LogicalForm.of(model)
    tableau = Tableau(form, limits)
    push_to_basis(tableau, *form.scale(model, point))
    push_pivots = tableau.pivots
    for tolerance in PIVOTING_TOLERANCES:
        optimise(tableau, tolerance)
        solution = read_solution(model, tableau)
        measures = verify.measure(model, *solution.point)
        if measures.holds(min(tol, AIM)):
            break
    if faults := measures.faults(min(tol, LOOSEST)):
        raise Stalled(f"at the last basis {faults[0]}")
    return Vertex(solution, measures, tableau, push_pivots)


def _cause(error: BaseException) -> str:
    match error:
        case LimitReached():
            return error.message
        case KeyboardInterrupt():
            return "the run was interrupted"
        case MemoryError():
            return "the machine ran out of memory"
    return str(error)
