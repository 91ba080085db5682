"""An answer in fractions. It has its own module so that other solves need not load them."""

from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction
from typing import NamedTuple


class ExactAnswer(NamedTuple):
    """What proves a verdict with no tolerance, and None for the parts that it does not need.

    The first four are the proof. The rest follow from it: `conflict` is how far bounds cross, or a
    total by which any values within their own bounds must miss the rows' bounds.
    """

    objective: Fraction | None = None
    value: list[Fraction] | None = None
    dual: list[Fraction] | None = None
    ray: list[Fraction] | None = None
    reduced_cost: Sequence[Fraction] | None = None
    activity: Sequence[Fraction] | None = None
    conflict: Fraction | None = None

    def __repr__(self) -> str:
        if self.objective is None:
            return "<ExactAnswer: objective None>"
        context = Context(prec=30, Emin=MIN_EMIN, Emax=MAX_EMAX)
        return f"<ExactAnswer: objective {context.divide(*self.objective.as_integer_ratio()):g}>"
