"""An exact answer on the screen and in a listing."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from lpsolve_cli.core.exact_answer import ExactAnswer
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.result import Status
from lpsolve_cli.rational.model import rational_model
from lpsolve_cli.rational.numerals import (
    OBJECTIVE_DIGITS,
    decimal_text,
    digit_count,
    objective_text,
    short_fraction_text,
)
from lpsolve_cli.report.console.screen import Screen
from lpsolve_cli.system.text import count
from lpsolve_cli.verify.proofs import describe_exact_proof

LONGEST_OBJECTIVE = 69  # characters: what a line of 80 holds beside its label
LONGEST_CELL = 45
CELL_DIGITS = 15  # of a fraction that is too long for a cell


def print_answer(screen: Screen, status: Status, exact: ExactAnswer) -> None:
    if exact.objective is not None:
        print_objective(screen, exact.objective)
    screen.field("Proof", describe_exact_proof(status, exact.ray is not None))
    if exact.conflict is not None and exact.ray is not None:
        least = decimal_text(exact.conflict, 3, downwards=True)
        screen.field("Conflict", f"the rows' bounds must move by at least {least} in all")


def print_objective(screen: Screen, objective: Fraction) -> None:
    fraction = short_fraction_text(objective, LONGEST_OBJECTIVE)
    decimal = objective_text(objective)
    screen.field("Objective", fraction or decimal, "heading")
    if fraction is None:
        above, below = map(digit_count, objective.as_integer_ratio())
        screen.field(
            "",
            f"to {OBJECTIVE_DIGITS} digits; "
            f"the fraction has {count(above, 'digit')} over {below:,}",
        )
    elif decimal != fraction:
        screen.field("", decimal)


def exact_cells(model: Model, exact: ExactAnswer) -> dict[str, Callable[[int], str]]:
    """For each field of a listing that has fractions, the text at a position."""
    rational = rational_model(model)

    def slack(row: int) -> str:
        assert exact.activity is not None
        level, lower, upper = exact.activity[row], rational.row_lower[row], rational.row_upper[row]
        gaps = [abs(level - bound) for bound in (lower, upper) if bound is not None]
        return _cell(min(gaps)) if gaps else "inf"

    def cells(fractions: Sequence[Fraction]) -> Callable[[int], str]:
        return lambda position: _cell(fractions[position])

    fields = ("value", "reduced_cost", "activity", "dual", "ray")
    return {field: cells(getattr(exact, field)) for field in fields} | {"slack": slack}


def _cell(value: Fraction) -> str:
    return short_fraction_text(value, LONGEST_CELL) or f"~{decimal_text(value, CELL_DIGITS)}"
