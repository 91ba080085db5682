"""A finished batch on the screen."""

from collections import Counter
from collections.abc import Sequence

from lpsolve_cli.batch.gate import Judgement
from lpsolve_cli.batch.outcome import Outcome
from lpsolve_cli.report.screen import LABEL_WIDTH, Screen, Span, status_style
from lpsolve_cli.report.table import print_table
from lpsolve_cli.text import count, duration, number, scientific

MOST_NAMES = 8  # in a list that is only a remark


def print_outcomes(screen: Screen, outcomes: Sequence[Outcome]) -> None:
    answers = [("Status", "Objective"), *map(_answer, outcomes)]
    width = max(len(status) + 1 + len(objective) for status, objective in answers)
    answer = _spread(*answers[0], width)
    headings = ("Name", "Size", answer, "Iter", "PInfeas", "DInfeas", "Compl", "Time")
    print_table(screen, headings, (_row(outcome, width) for outcome in outcomes))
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
    if judgement.unvalued:
        screen.field(
            "Unchecked", f"no objective is given for {_some(judgement.unvalued)}", "caution"
        )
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


def _row(outcome: Outcome, answer_width: int) -> list[Span]:
    measures = (outcome.pinfeas, outcome.dinfeas, outcome.compl)
    return [
        outcome.name,
        (_size(outcome), "faint"),
        (_spread(*_answer(outcome), answer_width), status_style(outcome.status)),
        number(outcome.iterations),
        *((scientific(value), "faint") for value in measures),
        "-" if outcome.seconds is None else duration(outcome.seconds),
    ]


def _answer(outcome: Outcome) -> tuple[str, str]:
    """The status and objective share a column: a long status has an objective worth few digits."""
    return outcome.status, number(outcome.objective, 10 if outcome.status == "optimal" else 3)


def _spread(left: str, right: str, width: int) -> str:
    return left + right.rjust(width - len(left))


def _size(outcome: Outcome) -> str:
    def short(size: int) -> str:
        if size < 10_000:
            return str(size)
        return f"{size / 1e3:.0f}k" if size < 999_500 else f"{size / 1e6:.1f}M"

    if outcome.rows is None or outcome.columns is None:
        return "-"
    return f"{short(outcome.rows)}x{short(outcome.columns)}"


def _some(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMES
    return ", ".join(names[:MOST_NAMES]) + (f" and {more:,} more" if more > 0 else "")
