"""An exact solve from start to end: settle the model, read the answer, and have it checked."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from lpsolve_cli import verify
from lpsolve_cli.core.certificates import AT_LOWER, BASIC, Statuses
from lpsolve_cli.core.exact_answer import ExactAnswer
from lpsolve_cli.core.limits import LimitReached
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.result import Status
from lpsolve_cli.exact.answers import Answer, read_answer
from lpsolve_cli.exact.form import IntegerForm
from lpsolve_cli.exact.search import settle
from lpsolve_cli.exact.watch import Watch
from lpsolve_cli.rational.model import RationalModel
from lpsolve_cli.rational.numerals import DIGITS_PER_BIT, decimal_text
from lpsolve_cli.system.text import count
from lpsolve_cli.verify import exact as check

BYTES_PER_NONZERO, BYTES_PER_VARIABLE = 200, 1000  # while the numbers are short
ENTRIES_PER_CHECK = 512
CROSSED_PARTS = ("names", "lower", "upper")
WORTH_TELLING = 30  # digits in a fraction


def prove(model: Model, rational: RationalModel, start: Statuses | None, watch: Watch) -> Answer:
    """Raises LimitReached if there is no proof. Without a `start`, every row's logical is basic."""
    started, variables = watch.limits.elapsed, model.rows + model.columns
    watch.check()
    needed = BYTES_PER_NONZERO * model.nonzeros + BYTES_PER_VARIABLE * variables
    watch.require_memory(needed, "exact arithmetic")
    form = IntegerForm.of(rational)
    if len(crossed := form.crossed_bounds()):
        answer = _crossed(model, rational, int(crossed[0]))
    else:
        if start is None:
            start = np.repeat(np.array([AT_LOWER, BASIC], np.int8), [model.columns, model.rows])
        answer = read_answer(rational, settle(model, form, start, watch), watch)

    digits = _most_digits(answer.exact)
    if digits > check.MOST_DIGITS:
        cause = f"a number takes {digits:,} digits, over the limit of {check.MOST_DIGITS:,}"
        raise LimitReached(Status.STALLED, cause)
    _require_proof(rational, answer, watch)
    watch.note(_summary(watch, digits, watch.limits.elapsed - started))
    return answer


def _crossed(model: Model, rational: RationalModel, k: int) -> Answer:
    """An infinite bound on the wrong side has no size to tell."""
    inward = (model.column_lower, model.row_lower, -model.column_upper, -model.row_upper)
    if np.isposinf(np.concatenate(inward)).any():
        return Answer(Status.INFEASIBLE, ExactAnswer(), message=verify.crossed_bounds(model) or "")
    kind, place = ("column", k) if k < model.columns else ("row", k - model.columns)
    name, lower, upper = (getattr(rational, f"{kind}_{part}")[place] for part in CROSSED_PARTS)
    conflict = lower - upper
    message = f"the lower bound of {kind} {name} is {decimal_text(conflict, 3)} above its upper"
    return Answer(Status.INFEASIBLE, ExactAnswer(conflict=conflict), message=message)


def _require_proof(model: RationalModel, answer: Answer, watch: Watch) -> None:
    watch.task = "checking the proof"
    rows: Any = _Watched(model.matrix.rows, watch)
    model = model._replace(matrix=model.matrix._replace(rows=rows))
    try:
        fault = check.fault(model, answer.status, *answer.exact[:4])
    except OverflowError as error:
        fault = str(error)
    if fault:
        raise LimitReached(Status.STALLED, f"the check refused the exact answer: {fault}")


class _Watched:
    """Lets the limits reach into the check, which knows nothing of them."""

    def __init__(self, items: list[int], watch: Watch) -> None:
        self._items, self._watch = items, watch

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(map(self._part, range(0, len(self._items), ENTRIES_PER_CHECK)))

    def _part(self, first: int) -> list[int]:
        self._watch.check()
        return self._items[first : first + ENTRIES_PER_CHECK]


def _most_digits(exact: ExactAnswer) -> int:
    """Perhaps one too many."""
    numbers = chain([exact.objective], exact.value or (), exact.dual or (), exact.ray or ())
    terms = chain.from_iterable(map(Fraction.as_integer_ratio, filter(None, numbers)))
    return int(max(map(int.bit_length, terms), default=0) * DIGITS_PER_BIT) + 1


def _summary(watch: Watch, digits: int, seconds: float) -> str:
    steps = [f"{count(watch.rounds, 'round')} of refinement"] * bool(watch.rounds)
    steps += [count(watch.exact_pivots, "exact pivot")] * bool(watch.exact_pivots)
    text = f"proved in {seconds:.3f} s"
    if steps:
        text += f", after {' and '.join(steps)}"
    if digits > WORTH_TELLING:
        text += f"; fractions of up to {digits:,} digits"
    return text
