"""What a model is like before it is solved: its shape, its numbers, and what presolve removes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lpsolve_cli import verify
from lpsolve_cli.core.limits import LimitReached, Limits
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.presolve import presolve
from lpsolve_cli.presolve.rounding import uncrossed
from lpsolve_cli.report.console.reporter import Reporter
from lpsolve_cli.report.console.screen import Screen
from lpsolve_cli.report.console.table import print_table
from lpsolve_cli.system.text import count, number

# A double has sixteen digits and an answer needs eight, which leaves eight for the model's spread.
WIDE_RATIO = 1e8
HUGE = 1e10
TINY = 1e-9


class Extreme(NamedTuple):
    magnitude: float
    place: str


class Spread(NamedTuple):
    """The smallest and largest magnitudes among some numbers, leaving out 0 and infinity."""

    label: str
    smallest: Extreme
    largest: Extreme

    @property
    def ratio(self) -> float:
        return self.largest.magnitude / self.smallest.magnitude


def print_overview(screen: Screen, model: Model) -> None:
    Reporter(screen).model(model)
    screen.field("Rows", _kinds(model.row_lower, model.row_upper, "equality", "ranged"))
    screen.field("Columns", _kinds(model.column_lower, model.column_upper, "fixed", "boxed"))
    if model.nonzeros:
        screen.field("Density", _density(model))
    if found := spreads(model):
        screen.line()
        rows = (
            [label, number(low.magnitude, 3), number(high.magnitude, 3), f"{spread.ratio:.0e}"]
            for spread in found
            for label, low, high in [spread]
        )
        print_table(screen, ("Magnitudes", "Smallest", "Largest", "Ratio"), rows)
    if troubles := [text for spread in found if (text := _trouble(spread))]:
        screen.line()
        for trouble in troubles:
            screen.field("Warning", trouble, "caution")
    screen.line()
    _print_presolve(screen, model)


def spreads(model: Model) -> list[Spread]:
    rows, columns, matrix = model.row_names, model.column_names, model.matrix

    def entry(k: int) -> str:
        column = int(np.searchsorted(matrix.indptr, k, side="right")) - 1
        return f"column {columns[column]}, row {rows[matrix.indices[k]]}"

    def row(k: int) -> str:
        return f"row {rows[k % model.rows]}"

    def column(k: int) -> str:
        return f"column {columns[k % model.columns]}"

    found = (
        _spread("coefficients", matrix.data, entry),
        _spread("costs", model.cost, column),
        _spread("right-hand sides", np.append(model.row_lower, model.row_upper), row),
        _spread("bounds", np.append(model.column_lower, model.column_upper), column),
    )
    return [spread for spread in found if spread]


def _spread(label: str, values: Vector, place: Callable[[int], str]) -> Spread | None:
    sizes = np.abs(values)
    counted = np.flatnonzero((sizes > 0) & (sizes < np.inf))
    if not len(counted):
        return None
    ends = counted[[sizes[counted].argmin(), sizes[counted].argmax()]].tolist()
    return Spread(label, *(Extreme(float(sizes[k]), place(k)) for k in ends))


def _trouble(spread: Spread) -> str | None:
    label, smallest, largest = spread
    low, high = (f"{end.magnitude:.3g} ({end.place})" for end in (smallest, largest))
    if largest.magnitude >= HUGE and label in ("bounds", "right-hand sides"):
        return f"{label} reach {high}; if that stands for no limit, leave it out or write 1e30"
    if spread.ratio > WIDE_RATIO:
        return (
            f"{label} run from {low} to {high}, which costs accuracy; other units may narrow that"
        )
    if largest.magnitude >= HUGE:
        return f"{label} reach {high}; larger units would be safer"
    if smallest.magnitude <= TINY:
        return f"{label} go down to {low}, which a tolerance cannot tell from zero"
    return None


def _kinds(lower: Vector, upper: Vector, equal: str, between: str) -> str:
    below, above = np.isfinite(lower), np.isfinite(upper)
    kinds = {
        equal: below & (lower == upper),
        "bounded below": below & ~above,
        "bounded above": ~below & above,
        between: below & above & (lower != upper),
        "free": ~below & ~above,
    }
    parts = [f"{int(mask.sum()):,} {kind}" for kind, mask in kinds.items() if mask.any()]
    return ", ".join(parts) or "none"


def _density(model: Model) -> str:
    share = 100 * model.nonzeros / (model.rows * model.columns)
    row, column = np.bincount(model.matrix.indices).max(), model.matrix.column_lengths().max()
    return f"{share:.3g}%; at most {count(int(row), 'nonzero')} in a row, {column:,} in a column"


def _print_presolve(screen: Screen, model: Model) -> None:
    if crossed := verify.crossed_bounds(model, forgiving=True):
        screen.field("Presolve", f"not run, since {crossed}", "caution")
        return
    try:
        with np.errstate(all="ignore"):
            presolved = presolve(uncrossed(model.minimizing()), Limits())
    except LimitReached as limit:
        screen.field("Presolve", f"not run: {limit.message}", "caution")
        return
    screen.field("Presolve", presolved.summary())
    if presolved.removed:
        screen.line()
        rows = ([rule, *(f"{n:,}" for n in taken)] for rule, taken in presolved.removed.items())
        print_table(screen, ("Removed as", "Rows", "Columns"), rows)
