"""A run's CSV. Rows are appended as they finish, and put in order when the run ends."""

import csv
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from lpsolve_cli.batch.jobs import Job, digest
from lpsolve_cli.batch.outcome import ERROR, VERDICTS, Outcome, Settings
from lpsolve_cli.batch.sheet import Row, SheetError, load, read_sheet
from lpsolve_cli.files import atomic_write
from lpsolve_cli.report.cells import to_cell
from lpsolve_cli.result import Status

STATUSES = (*(status.value for status in Status), ERROR)

_NUMBERS = (int | None, float | None)
_WHOLE = [key for key, kind in Outcome.__annotations__.items() if kind == int | None]
_NUMERIC = [key for key, kind in Outcome.__annotations__.items() if kind in _NUMBERS]
# These decide whether a model gets a verdict, and not which, so a resumed run may change them.
_LIMITS = ("max_iter=", "time_limit=", "memory_limit=", "relax=")


def write_csv(outcomes: Iterable[Outcome], stream: IO[str], header: bool = True) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    if header:
        writer.writerow(Outcome._fields)
    writer.writerows(map(_cell, outcome) for outcome in outcomes)


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if isinstance(value, float) and not math.isfinite(value) else to_cell(value)


@contextmanager
def journal(path: str, earlier: Iterable[Outcome]) -> Iterator[Callable[[Outcome], None]]:
    """Start the file with the `earlier` rows, and yield a function that adds one."""
    with atomic_write(path) as stream:
        write_csv(earlier, stream)
    with Path(path).open("a", encoding="utf-8", newline="") as appender:

        def record(outcome: Outcome) -> None:
            write_csv([outcome], appender, header=False)
            appender.flush()

        yield record


def read_run(path: str, required: Sequence[str]) -> dict[str, Outcome]:
    """The rows of a batch's CSV, or of any CSV with some of its columns, by name."""
    return outcomes_of(read_sheet(load(path), path, required, _NUMERIC))


def outcomes_of(rows: Iterable[Row]) -> dict[str, Outcome]:
    outcomes: dict[str, Outcome] = {}
    for row in rows:
        outcome = _outcome(row)
        if outcomes.setdefault(outcome.name, outcome) != outcome:
            raise row.error(f"{outcome.name} is listed twice, with different results")
    return outcomes


def _outcome(row: Row) -> Outcome:
    values: dict[str, Any] = {
        key: row.texts.get(key, "") for key in Outcome._fields if key not in _NUMERIC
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


def rows_to_keep(path: str, jobs: Sequence[Job], settings: Settings) -> dict[str, Outcome]:
    """What `--resume` need not do again. Rows of models outside this batch are kept too."""
    if not Path(path).exists():
        return {}
    contents = load(path)
    if not contents.strip():
        return {}
    if b"\n" in contents and b"\0" not in contents[:4]:
        contents = contents[: contents.rindex(b"\n") + 1]  # a kill can tear the last line
    rows = read_sheet(contents, path, Outcome._fields[:8], _NUMERIC)
    kept, options = outcomes_of(rows), settings.describe()
    # An error is always tried again, perhaps under another name: 0.1.0 kept the `.lp` in names.
    names = {job.file: job.name for job in jobs}
    kept = {
        name: row
        for name, row in kept.items()
        if row.status != ERROR or names.get(row.file, name) == name
    }
    for job in jobs:
        if (outcome := kept.get(job.name)) is None:
            continue
        if _without_limits(outcome.options) != _without_limits(options):
            raise SheetError(
                f"{path}: this run was started with {outcome.options or 'the default options'}, "
                f"not {options or 'the defaults'}; resume with those, or leave out --resume"
            )
        settled = outcome.status in VERDICTS or (
            outcome.status not in (ERROR, Status.INTERRUPTED) and outcome.options == options
        )
        settled &= settings.options.relax or not outcome.relaxed
        if not settled or (outcome.sha256 and outcome.sha256 != digest(job.file)):
            del kept[job.name]
    return kept


def _without_limits(options: str) -> list[str]:
    return [word for word in options.split() if not word.startswith(_LIMITS)]
