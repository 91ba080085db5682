"""An explanation as constraints that people can read, and as JSON."""

from collections.abc import Iterator, Sequence
from typing import IO, Any

from lpsolve_cli.core.model import Model
from lpsolve_cli.core.result import Status
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.core.version import SCHEMA
from lpsolve_cli.diagnosis.explanation import Explanation, Member
from lpsolve_cli.report.console.screen import Screen, status_style
from lpsolve_cli.report.files.json_result import write_document
from lpsolve_cli.system.text import count, display_width, duration, number, printable

MOST_TERMS = 24  # of one row
MOST_UNPROVEN = 20  # members listed from a set that may be far from minimal
WIDEST_LABEL = 24
DIGITS = 15  # a conflict may hang on the last digit of a bound
RELATIONS = {"lower": ">=", "upper": "<="}


def show_explanation(screen: Screen, explanation: Explanation) -> None:
    status = explanation.status
    screen.line()
    screen.outcome("Status", _status_word(status), status_style(status))
    if status == Status.OPTIMAL:
        screen.field("Reason", "the model has an optimum, so there is nothing to explain")
    elif status == Status.INFEASIBLE:
        _show_conflict(screen, explanation)
    elif status == Status.UNBOUNDED:
        _show_ray(screen, explanation)
    elif explanation.message:
        screen.field("Reason", explanation.message)
    screen.field("Time", f"{duration(explanation.seconds)} s")


def write_explanation(explanation: Explanation, stream: IO[str]) -> None:
    def entries(members: list[Member]) -> list[dict[str, Any]]:
        return [{"name": member.name, "side": member.side} for member in members]

    columns = entries(explanation.columns)
    if explanation.ray is not None:
        for entry, member in zip(columns, explanation.columns, strict=True):
            entry["direction"] = explanation.ray[member.position]
    document = {
        "schema": SCHEMA,
        "status": explanation.status,
        "irreducible": explanation.irreducible,
        "message": explanation.message,
        "seconds": explanation.seconds,
        "rows": entries(explanation.rows),
        "columns": columns,
    }
    write_document(document, stream)


def _status_word(status: Status) -> str:
    return "feasible" if status == Status.OPTIMAL else status


def _show_conflict(screen: Screen, explanation: Explanation) -> None:
    model, rows, columns = explanation.model, explanation.rows, explanation.columns
    sizes = [count(len(part), noun) for part, noun in ((rows, "row"), (columns, "bound")) if part]
    several = len(rows) + len(columns) > 1
    verb = "cannot hold together" if several else "cannot hold"
    screen.field("Conflict", f"{' and '.join(sizes)} {verb}", "heading")
    if not explanation.irreducible:
        screen.field("Set", f"not minimal: {explanation.message}", "caution")
    elif explanation.message:
        screen.field("Reason", explanation.message)
    elif several:
        screen.field("Set", "irreducible: without any one of them, the rest can hold")

    by_row = model.matrix.transpose()
    listed = _listed(rows, explanation)
    width = _label_width(listed)
    for member in _section(screen, "Rows", listed, len(rows)):
        entries = slice(*by_row.indptr[member.position : member.position + 2])
        terms = _terms(model, by_row.indices[entries].tolist(), by_row.data[entries].tolist())
        relation = _relation(member, model.row_lower, model.row_upper, "an equation")
        _wrapped(screen, member.name, width, [*terms, relation])

    listed = _listed(columns, explanation)
    width = _label_width(listed)
    for member in _section(screen, "Bounds", listed, len(columns)):
        relation = _relation(member, model.column_lower, model.column_upper, "fixed")
        screen.line("  ", (_padded(member.name, width), "label"), " ", relation)
    screen.line()


def _show_ray(screen: Screen, explanation: Explanation) -> None:
    model, ray, columns = explanation.model, explanation.ray, explanation.columns
    assert ray is not None
    gain = float(model.cost @ ray)
    screen.field(
        "Ray",
        f"{count(len(columns), 'column')} can move without end, and each step "
        f"{'raises' if gain > 0 else 'lowers'} the objective by {number(abs(gain))}",
        "heading",
    )
    if not explanation.irreducible:
        screen.field("Set", f"not minimal: {explanation.message}", "caution")
    listed = _listed(columns, explanation)
    width = _label_width(listed)
    steps = {member: f"{ray[member.position]:+.10g}" for member in listed}
    step_width = max(map(len, steps.values()))
    for member in _section(screen, "Each step", listed, len(columns)):
        screen.line(
            "  ",
            (_padded(member.name, width), "label"),
            f"  {steps[member]:<{step_width}}  ",
            (f"no {member.side} bound", "faint"),
        )
    screen.line()


def _listed(members: list[Member], explanation: Explanation) -> list[Member]:
    return members if explanation.irreducible else members[:MOST_UNPROVEN]


def _section(screen: Screen, heading: str, listed: list[Member], total: int) -> Iterator[Member]:
    if listed:
        screen.line()
        screen.line((heading, "heading"))
    yield from listed
    if total > len(listed):
        screen.line((f"  and {total - len(listed):,} more, which --json lists", "faint"))


def _terms(model: Model, columns: list[int], coefficients: list[float]) -> list[str]:
    terms: list[str] = []
    for column, coefficient in zip(columns[:MOST_TERMS], coefficients, strict=False):
        factor = "" if abs(coefficient) == 1 else f"{number(abs(coefficient), DIGITS)} "
        sign = "- " if coefficient < 0 else "+ " if terms else ""  # names may begin with digits
        terms.append(f"{sign}{factor}{model.column_names[column]}")
    if len(columns) > MOST_TERMS:
        terms.append(f"+ ({count(len(columns) - MOST_TERMS, 'more term')})")
    return terms or ["0"]


def _relation(member: Member, lower: Vector, upper: Vector, when_equal: str) -> str:
    low, high = lower[member.position], upper[member.position]
    bound = number(low if member.side == "lower" else high, DIGITS)
    return f"{RELATIONS[member.side]} {bound}" + (f"  ({when_equal})" if low == high else "")


def _wrapped(screen: Screen, name: str, width: int, pieces: Sequence[str]) -> None:
    """Break between terms only, since a name may hold spaces."""
    label, text = _padded(f"{name}:", width + 1), ""
    for piece in pieces:
        if text and _width(f"  {label}{text} {piece}") > screen.width:
            screen.line("  ", (label, "label"), text)
            label, text = " " * (width + 3), ""
        text += f" {piece}"
    screen.line("  ", (label, "label"), text)


def _label_width(members: list[Member]) -> int:
    return min(max((_width(member.name) for member in members), default=0), WIDEST_LABEL)


def _padded(text: str, width: int) -> str:
    return text + " " * (width - _width(text))


def _width(text: str) -> int:
    return display_width(printable(text))
