"""A model's elastic model, and the bounds that admit a solution of it.

Each bound that may move gets a column, costing its weight, that reaches past it. For a row that is
a unit column; for a column's bound it is a copy of that column, so no row is added.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from lpsolve_cli.core.certificates import BASIC, Statuses
from lpsolve_cli.core.decimals import Decimals, Spelling
from lpsolve_cli.core.exact_answer import ExactAnswer
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.result import Basis
from lpsolve_cli.core.sparse import Mask, Vector
from lpsolve_cli.forms.standard_form import with_row_variables
from lpsolve_cli.rational.model import rational_model

LEAST_MOVE = 1e-12  # relative to a row's terms: a smaller excess is no reason to move it
SPARE = 1e-9  # relative to a move: room to leave, if the least one is too tight to solve after

Bounds = tuple[Vector, Vector]  # lower and upper, over the columns and then the rows


class Elastic:
    """Columns and rows are treated alike, as the variables of [A −I]."""

    def __init__(self, given: Model, weights: Vector) -> None:
        self._given, self._weights = given, weights
        self.lower = lower = np.concatenate([given.column_lower, given.row_lower])
        self.upper = upper = np.concatenate([given.column_upper, given.row_upper])
        movable = np.isfinite(weights) & (lower < np.inf) & (upper > -np.inf)
        below = np.flatnonzero(movable & np.isfinite(lower))
        above = np.flatnonzero(movable & np.isfinite(upper))
        self._owners = np.concatenate([below, above])
        self._directions = np.repeat([-1.0, 1.0], [len(below), len(above)])
        # Between crossed bounds the total move is the same everywhere, and outside them it grows.
        self._crossed = crossed = movable & (lower > upper)
        lower, upper = np.where(crossed, upper, lower), np.where(crossed, lower, upper)

        n, extra = given.columns, np.zeros(len(self._owners))
        matrix = with_row_variables(given.matrix).take_columns([*range(n), *self._owners])
        signs = np.concatenate([np.ones(n), self._directions])
        self.model = Model(
            matrix._replace(data=matrix.data * np.repeat(signs, matrix.column_lengths())),
            np.concatenate([np.zeros(n), weights[self._owners]]),
            lower[n:],
            upper[n:],
            np.concatenate([lower[:n], extra]),
            np.concatenate([upper[:n], extra + np.inf]),
            row_names=given.row_names,
            column_names=[*given.column_names, *[""] * len(extra)],
        )

    def bounds(self, solution: Vector, every_excess: bool) -> Bounds:
        """The bounds that admit the elastic model's `solution`, but for rounding."""
        given, n = self._given, self._given.columns
        stretch = np.bincount(self._owners, self._directions * solution[n:], len(self._weights))
        x = solution[:n] + stretch[:n]
        values = np.concatenate([x, given.matrix.matvec(x)]) + 0.0
        sizes = given.matrix._replace(data=np.abs(given.matrix.data))
        rounding = LEAST_MOVE * np.concatenate([np.abs(x), sizes.matvec(np.abs(x))])
        moving: Mask = np.isfinite(self._weights)
        if not every_excess:
            moving &= (np.abs(stretch) > np.maximum(rounding, LEAST_MOVE)) | self._crossed
        lower = np.where(moving & (values < self.lower - rounding), values, self.lower)
        upper = np.where(moving & (values > self.upper + rounding), values, self.upper)
        if every_excess:
            for new, old in ((lower, self.lower), (upper, self.upper)):
                new += SPARE * np.subtract(new, old, out=np.zeros_like(new), where=new != old)
        return lower, upper

    def with_decimals(self) -> Model:
        """The elastic model for an exact solve, with the given model's numbers as written."""
        if (decimals := self._given.decimals) is None:
            return self.model
        return self.model.replace(decimals=Decimals(decimals.file, list(self._spellings(decimals))))

    def exact_bounds(self, answer: ExactAnswer) -> Bounds:
        """The nearest doubles that admit an exact solution of the elastic model."""
        assert answer.value is not None and answer.activity is not None
        given, n = self._given, self._given.columns
        bases = [*answer.value[:n], *answer.activity]
        values = {k: bases[k] for k in np.flatnonzero(self._crossed).tolist()}
        for k, direction, length in zip(
            self._owners.tolist(), self._directions.tolist(), answer.value[n:], strict=True
        ):
            if length:
                values[k] = values.get(k, bases[k]) + int(direction) * length
        exact, lower, upper = rational_model(given), self.lower.copy(), self.upper.copy()
        for bounds, olds, sign in (
            (lower, exact.column_lower + exact.row_lower, -1),
            (upper, exact.column_upper + exact.row_upper, 1),
        ):
            for k, value in values.items():
                if (old := olds[k]) is not None and sign * (value - old) > 0:
                    bounds[k] = self._outwards(value, sign, float(bounds[k]))
        return lower, upper

    def statuses(self, basis: Basis) -> Statuses:
        """The same vertex in the repaired model. A basic stretch passes its place to its owner."""
        n, columns = self._given.columns, self.model.columns
        elastic = basis.to_statuses(columns, self.model.rows)
        statuses = np.delete(elastic, slice(n, columns))
        statuses[self._owners[elastic[n:columns] == BASIC]] = BASIC
        return statuses

    def _outwards(self, value: Fraction, sign: int, old: float) -> float:
        """The first double past `old`, towards `sign`·∞, whose exact reading reaches `value`."""
        as_written = self._given.decimals is not None
        new = float(value)
        while new == old or sign * (Fraction(repr(new) if as_written else new) - value) < 0:
            new = math.nextafter(new, sign * math.inf)
        return new

    def _spellings(self, decimals: Decimals) -> Iterator[Spelling]:
        n = self._given.columns
        copies: dict[int, list[tuple[int, float]]] = {}
        for copy, owner in enumerate(self._owners.tolist()):
            copies.setdefault(owner, []).append((n + copy, self._directions[copy]))
        for spelling in decimals.spellings:
            if spelling.part not in ("cost", "offset"):
                yield spelling
            if spelling.part == "matrix":
                for column, direction in copies.get(spelling.column, ()):
                    copied = spelling if direction > 0 else _negated(spelling)
                    yield copied._replace(column=column)


def _negated(spelling: Spelling) -> Spelling:
    terms = (term[1:] if term[0] == "-" else f"-{term.lstrip('+')}" for term in spelling.terms)
    return spelling._replace(double=-spelling.double, terms=tuple(terms))
