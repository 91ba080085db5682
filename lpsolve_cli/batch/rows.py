"""An Outcome as a row of a CSV file, and back."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from lpsolve_cli.batch.outcome import ERROR, Outcome
from lpsolve_cli.batch.sheet import Row, load, read_sheet
from lpsolve_cli.core.result import Status
from lpsolve_cli.report.files.cells import to_cell

STATUSES = (*(status.value for status in Status), ERROR)
STALE = "stale"  # the column in which an unfinished run marks the rows of the run before it
REDO, DROP = "to be redone", "to be dropped"  # the marks: its model is in the batch, or is not

_NUMBERS = (int | None, float | None)
_WHOLE = [key for key, kind in Outcome.__annotations__.items() if kind == int | None]
NUMERIC = [key for key, kind in Outcome.__annotations__.items() if kind in _NUMBERS]


def cells_of(outcome: Outcome) -> list[str]:
    return [_cell(value) for value in outcome]


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if isinstance(value, float) and not math.isfinite(value) else to_cell(value)


def read_run(path: str, required: Sequence[str]) -> dict[str, Outcome]:
    """The rows of a batch's CSV, or of any CSV with some of its columns, by name."""
    return outcomes_of(read_sheet(load(path), path, required, NUMERIC))


def outcomes_of(rows: Iterable[Row]) -> dict[str, Outcome]:
    """Raises SheetError unless the rows are of one run. A new row supersedes a stale one."""
    outcomes: dict[str, Outcome] = {}
    stale: list[Row] = []
    for row in rows:
        outcome = outcome_of(row)
        if is_stale(row):
            stale.append(row)
        elif outcomes.setdefault(outcome.name, outcome) != outcome:
            raise row.error(f"{outcome.name} is listed twice, with different results")
    for row in stale:
        if row.texts["name"] not in outcomes:
            raise row.error(
                f"the batch that wrote this file was stopped, and {row.texts['name'][:60]} is "
                "left from the run before; finish it with --resume, or delete the column "
                f"'{STALE}' to accept such rows"
            )
    return outcomes


def is_stale(row: Row) -> bool:
    return row.texts.get(STALE) in (REDO, DROP)


def outcome_of(row: Row) -> Outcome:
    values: dict[str, Any] = {
        key: row.texts.get(key, "") for key in Outcome._fields if key not in NUMERIC
    }
    for key, number in row.numbers.items():
        values[key] = round(number) if key in _WHOLE and number is not None else number
    values["relaxed"] = row.flag("relaxed")
    if not values["name"]:
        raise row.error("the name is empty")
    status = "_".join(values["status"].lower().replace("-", " ").split())
    if status not in STATUSES:
        raise row.error(
            f"the status of {values['name'][:60]} is '{values['status'][:40]}', "
            f"which is none of {', '.join(STATUSES)}"
        )
    return Outcome(**values)._replace(status=status)
