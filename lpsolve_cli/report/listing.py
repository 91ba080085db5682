"""The solution by name, for a person to read."""

import numpy as np

from lpsolve_cli.report.fields import Fields, column_fields, row_fields
from lpsolve_cli.report.screen import Screen, Span
from lpsolve_cli.report.table import print_table
from lpsolve_cli.result import Result, Status
from lpsolve_cli.sparse import Mask, Vector
from lpsolve_cli.text import count, number

MOST_LINES = 30  # in each table
HEADINGS = {
    "value": "Value",
    "reduced_cost": "Reduced cost",
    "activity": "Activity",
    "dual": "Dual",
    "status": "Status",
    "cost_low": "Cost low",
    "cost_high": "Cost high",
    "rhs_low": "RHS low",
    "rhs_high": "RHS high",
    "ray": "Ray",
}


def list_solution(screen: Screen, result: Result) -> None:
    """List the columns that are in use and the rows that have a price first, or a ray's entries."""
    columns, rows = column_fields(result), row_fields(result)
    # An interior point stands off its bounds by about the tolerance; that is not being in use.
    noise = 0.0 if result.basis else min(100 * result.tol, 1e-4)
    if result.ray is None:
        _list(screen, "column", columns, "value", noise)
        _list(screen, "row", rows, "dual", noise)
    elif result.status == Status.INFEASIBLE:
        _list(screen, "row", rows | {"ray": result.ray}, "ray", noise)
    else:
        _list(screen, "column", columns | {"ray": result.ray}, "ray", noise)


def _list(screen: Screen, noun: str, fields: Fields, key: str, noise: float) -> None:
    if fields[key] is None or not len(fields[key]):
        return
    shown = {name: values for name, values in fields.items() if values is not None}
    nonzero = _nonzero(fields[key], noise)
    order = np.argsort(~nonzero, kind="stable")
    digits = 6 if len(shown) > 4 else 9

    def cell(name: str, index: int) -> Span:
        value = shown[name][index]
        text = value if isinstance(value, str) else number(value, digits)
        return text, "" if nonzero[index] else "faint"

    screen.line()
    print_table(
        screen,
        [HEADINGS.get(name, noun.capitalize()) for name in shown],
        ([cell(name, index) for name in shown] for index in order[:MOST_LINES].tolist()),
    )
    if len(rest := order[MOST_LINES:]):
        more = f"{count(len(rest), f'more {noun}')}, {int(nonzero[rest].sum()):,} of them nonzero"
        option = "--json FILE" if key == "ray" else "--solution FILE.csv"
        screen.line((f"... and {more}; {option} writes all", "faint"))


def _nonzero(values: Vector, noise: float) -> Mask:
    sizes = np.abs(values)
    return sizes > noise * min(sizes.max(), 1.0)
