"""A finished batch on the screen."""

from collections import Counter
from collections.abc import Sequence

from lpsolve_cli.batch.gate import Judgement
from lpsolve_cli.batch.outcome import Outcome
from lpsolve_cli.report.screen import LABEL_WIDTH, Screen, Span, status_style
from lpsolve_cli.report.table import print_table
from lpsolve_cli.report.text import count, duration, number, scientific

HEADINGS = ("Name", "Size", "Status", "Objective", "Iter", "PInfeas", "DInfeas", "Compl", "Time")
MOST_NAMES = 8  # in a list that is only a remark


def print_outcomes(screen: Screen, outcomes: Sequence[Outcome]) -> None:
    print_table(screen, HEADINGS, map(_row, outcomes), left=(0, 2))
    screen.line()


def print_totals(screen: Screen, outcomes: Sequence[Outcome], seconds: float, where: str) -> None:
    statuses = Counter(outcome.status for outcome in outcomes).most_common()
    tally = ", ".join(f"{models:,} {status}" for status, models in statuses)
    iterations = sum(outcome.iterations or 0 for outcome in outcomes)
    solving = sum(outcome.seconds or 0 for outcome in outcomes)
    screen.field("Models", f"{len(outcomes):,}: {tally}")
    screen.field("Work", f"{count(iterations, 'iteration')} in {duration(solving)} s")
    screen.field("Time", f"{duration(seconds)} s {where}")


def print_judgement(screen: Screen, judgement: Judgement, expected_in: str | None) -> None:
    if judgement.unlisted:
        screen.field("Unlisted", f"no expectation for {_some(judgement.unlisted)}")
    if judgement.absent:
        screen.field("Absent", f"optional, so not required: {_some(judgement.absent)}")
    for failure in judgement.failures:
        # Never wrapped, so that a search for the name finds the whole cause.
        screen.line((f"{'Failed':<{LABEL_WIDTH}}", "bad"), f"{failure.name}: {failure.text}")
    if failed := len({failure.name for failure in judgement.failures}):
        screen.outcome("Batch", f"fails on {count(failed, 'model')}", "bad")
    elif expected_in:
        agreed = f"{count(judgement.compared, 'model')} as expected in {expected_in}"
        screen.outcome("Batch", f"holds: {agreed}", "good")
    else:
        screen.outcome("Batch", "holds: every model has a verdict", "good")


def _row(outcome: Outcome) -> list[Span]:
    measures = (outcome.pinfeas, outcome.dinfeas, outcome.compl)
    return [
        outcome.name,
        (
            "-" if outcome.rows is None else f"{_short(outcome.rows)}x{_short(outcome.columns)}",
            "faint",
        ),
        (outcome.status, status_style(outcome.status)),
        _objective(outcome.objective),
        number(outcome.iterations),
        *((scientific(value), "faint") for value in measures),
        "-" if outcome.seconds is None else duration(outcome.seconds),
    ]


def _short(size: int | None) -> str:
    assert size is not None
    if size < 10_000:
        return str(size)
    return f"{size / 1e3:.0f}k" if size < 999_500 else f"{size / 1e6:.1f}M"


def _objective(value: float | None) -> str:
    """As many digits as 13 characters hold, which leaves room for the rest in 80."""
    return next(text for digits in range(10, 0, -1) if len(text := number(value, digits)) <= 13)


def _some(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMES
    return ", ".join(names[:MOST_NAMES]) + (f" and {more:,} more" if more > 0 else "")
