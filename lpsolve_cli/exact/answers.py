"""A settled basis in the model's own terms: as fractions, and as the doubles nearest to them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from lpsolve_cli.core.certificates import AT_LOWER, AT_UPPER, BASIC, Statuses
from lpsolve_cli.core.exact_answer import ExactAnswer
from lpsolve_cli.core.result import Status
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.exact.basis import ExactBasis
from lpsolve_cli.exact.ratios import Ratios
from lpsolve_cli.exact.search import Settled
from lpsolve_cli.exact.watch import Watch
from lpsolve_cli.rational.integers import to_fraction
from lpsolve_cli.rational.model import RationalModel
from lpsolve_cli.rational.numerals import nearest_double

ZERO = Fraction(0)


class Answer(NamedTuple):
    """A verdict, with each vector of its proof also as doubles."""

    status: Status
    exact: ExactAnswer
    x: Vector | None = None
    y: Vector | None = None
    z: Vector | None = None
    activity: Vector | None = None
    ray: Vector | None = None
    basis: Statuses | None = None
    message: str = ""


def read_answer(model: RationalModel, settled: Settled, watch: Watch) -> Answer:
    basis, ray = settled
    n, scale = basis.form.structurals, basis.form.scale
    watch.task = "reducing the fractions"
    if ray is not None and ray.margin is not None:
        y = ray.vector[n:].times(scale[n:])
        y, margin = _in_units_of_largest(y, y), _in_units_of_largest(ray.margin, y)
        exact = ExactAnswer(ray=_fractions(y, watch), conflict=_fractions(margin, watch)[0])
        return Answer(Status.INFEASIBLE, exact, ray=_doubles(y))

    x, activity = basis.values[:n], basis.values[n:].over(scale[n:])
    exact = ExactAnswer(value=_fractions(x, watch), activity=_OnDemand(activity))
    answer = Answer(Status.OPTIMAL, exact, x=_doubles(x), activity=_doubles(activity))
    if ray is not None:
        d = _in_units_of_largest(ray.vector[:n], ray.vector[:n])
        exact = exact._replace(ray=_fractions(d, watch))
        return answer._replace(status=Status.UNBOUNDED, exact=exact, ray=_doubles(d))

    prices = basis.reduced_costs.times(scale * model.sign)
    z, y = prices[:n], prices[n:]
    (cost,) = _fractions(basis.values.dot(basis.form.cost, watch), watch)
    exact = exact._replace(
        objective=model.sign * cost + model.offset,
        dual=_fractions(y, watch),
        reduced_cost=_OnDemand(z),
    )
    return answer._replace(exact=exact, y=_doubles(y), z=_doubles(z), basis=_leaning(basis))


def _leaning(basis: ExactBasis) -> Statuses:
    """A fixed variable is at the bound that its reduced cost leans on."""
    sides = np.where(basis.reduced_costs.signs() < 0, AT_UPPER, AT_LOWER).astype(np.int8)
    return np.where(basis.form.is_fixed & (basis.statuses != BASIC), sides, basis.statuses)


def _in_units_of_largest(vector: Ratios, among: Ratios) -> Ratios:
    k = among.extremes(np.arange(len(among)), largest=True)[0]
    return vector.times(among.denominators[k]).over(abs(among.numerators[k]))


def _fractions(vector: Ratios, watch: Watch) -> list[Fraction]:
    fractions = [ZERO] * len(vector)
    for k in np.flatnonzero(vector.numerators).tolist():
        watch.check()
        fractions[k] = to_fraction(vector.numerators[k], vector.denominators[k])
    return fractions


def _doubles(vector: Ratios) -> Vector:
    doubles, used = np.zeros(len(vector)), np.flatnonzero(vector.numerators)
    above, below = map(int, vector.numerators[used]), map(int, vector.denominators[used])
    doubles[used] = list(map(nearest_double, above, below))
    return doubles


class _OnDemand(Sequence[Fraction]):
    """Fractions that are no part of the proof, and are reduced only if someone looks."""

    def __init__(self, vector: Ratios) -> None:
        self._vector = vector

    def __len__(self) -> int:
        return len(self._vector)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return [self[k] for k in range(len(self))[place]]
        return to_fraction(self._vector.numerators[place], self._vector.denominators[place])

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self[:],)
