"""The whole check of an exact answer. It has no tolerance, and takes nothing from the solver.

The model is to minimise sign · (cᵀx + offset), with each value xⱼ and each row's activity (Ax)ᵢ
between its bounds, where None is no bound. `fault` and the three functions under it say what is
wrong with a proof, or return None if it holds.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import gcd
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lpsolve_cli.rational.model import RationalModel

# A numerator and a positive denominator. A Fraction reduces itself after each operation, which for
# thousands of digits costs a hundred times the operation. These are never reduced.
Ratio = tuple[int, int]
Bound = Fraction | None

MOST_DIGITS = 200_000  # of a number in a proof; a longer sum raises OverflowError
_MOST_BITS = MOST_DIGITS * 10 // 3


def fault(
    model: "RationalModel",
    status: str,
    objective: Fraction | None,
    x: list[Fraction] | None,
    y: list[Fraction] | None,
    ray: list[Fraction] | None,
) -> str | None:
    if status == "optimal" and objective is not None and x is not None and y is not None:
        return optimum_fault(model, objective, x, y)
    if status == "infeasible" and objective is None:
        return infeasibility_fault(model, ray)
    if status == "unbounded" and objective is None and x is not None and ray is not None:
        return unboundedness_fault(model, x, ray)
    return f"its exact parts are not those that prove a model {status}"


def optimum_fault(
    model: "RationalModel", objective: Fraction, x: list[Fraction], y: list[Fraction]
) -> str | None:
    """x is feasible, and whatever has a price is at the bound that makes it cheapest.

    The prices are y for the activities and z = c − Aᵀy for the values. Any point has
    cᵀx = zᵀx + yᵀAx, and no feasible one can make a term of that sum better.
    """
    prices = _prices(model, model.cost, y)
    for k, (level, lower, upper) in enumerate(_levels(model, x)):
        above = 1 if lower is None else _excess(level, lower)
        below = 1 if upper is None else -_excess(level, upper)
        price = model.sign * prices[k][0]
        if above < 0 or below < 0:
            return f"{_name(model, k)} is outside its bounds"
        if (price > 0 and above > 0) or (price < 0 and below > 0):
            return f"{_name(model, k)} has a price, but is not at the bound that it leans on"
    if _excess(_dot(model.cost, _ratios(x)), objective - model.offset) != 0:
        return "the objective is not that of the values"
    return None


def infeasibility_fault(model: "RationalModel", y: list[Fraction] | None) -> str | None:
    """Bounds cross; or, with z = −Aᵀy, the bounds keep above 0 the sum zᵀx + yᵀAx, which is 0."""
    if y is None:
        crossed = (low is not None and up is not None and low > up for low, up in _bounds(model))
        return None if any(crossed) else "there is no ray, and no bounds cross"
    prices, leant_on = _prices(model, [Fraction(0)] * len(model.cost), y), []
    for k, ((price, _), (lower, upper)) in enumerate(zip(prices, _bounds(model), strict=True)):
        bound = lower if price > 0 else upper if price < 0 else Fraction(0)
        if bound is None:
            return f"the ray leans on a bound that {_name(model, k)} does not have"
        leant_on.append(bound)
    return None if _dot(leant_on, prices)[0] > 0 else "the ray's margin is not positive"


def unboundedness_fault(model: "RationalModel", x: list[Fraction], d: list[Fraction]) -> str | None:
    """x is feasible, and along d the objective improves and nothing heads for a bound."""
    for k, (level, lower, upper) in enumerate(_levels(model, x)):
        if (lower is not None and _excess(level, lower) < 0) or (
            upper is not None and _excess(level, upper) > 0
        ):
            return f"{_name(model, k)} is outside its bounds"
    for k, ((change, _), lower, upper) in enumerate(_levels(model, d)):
        if (change < 0 and lower is not None) or (change > 0 and upper is not None):
            return f"the ray takes {_name(model, k)} towards a bound"
    improves = model.sign * _dot(model.cost, _ratios(d))[0] < 0
    return None if improves else "the ray does not improve the objective"


def activities(model: "RationalModel", x: list[Fraction]) -> list[Ratio]:
    """Ax."""
    return _plus_product([(0, 1)] * len(model.row_lower), *model.matrix, _ratios(x))


def reduced_costs(model: "RationalModel", cost: list[Fraction], y: list[Fraction]) -> list[Ratio]:
    """c − Aᵀy."""
    rows, columns, entries = model.matrix
    negated = [(-numerator, denominator) for numerator, denominator in _ratios(y)]
    return _plus_product(_ratios(cost), columns, rows, entries, negated)


def _levels(model: "RationalModel", x: list[Fraction]) -> Iterator[tuple[Ratio, Bound, Bound]]:
    """The values x and then the activities, each with its bounds."""
    lower, upper = model.column_lower + model.row_lower, model.column_upper + model.row_upper
    return zip(_ratios(x) + activities(model, x), lower, upper, strict=True)


def _prices(model: "RationalModel", cost: list[Fraction], y: list[Fraction]) -> list[Ratio]:
    return reduced_costs(model, cost, y) + _ratios(y)


def _bounds(model: "RationalModel") -> Iterator[tuple[Bound, Bound]]:
    yield from zip(model.column_lower, model.column_upper, strict=True)
    yield from zip(model.row_lower, model.row_upper, strict=True)


def _name(model: "RationalModel", k: int) -> str:
    n = len(model.cost)
    return f"column {model.column_names[k]}" if k < n else f"row {model.row_names[k - n]}"


def _ratios(fractions: Iterable[Fraction]) -> list[Ratio]:
    return [fraction.as_integer_ratio() for fraction in fractions]


def _excess(ratio: Ratio, fraction: Fraction) -> int:
    """An integer with the sign of `ratio` − `fraction`."""
    (a, b), (c, d) = ratio, fraction.as_integer_ratio()
    return a * d - c * b


def _dot(fractions: list[Fraction], ratios: list[Ratio]) -> Ratio:
    places = range(len(ratios))
    return _plus_product([(0, 1)], [0] * len(places), places, _ratios(fractions), ratios)[0]


def _plus_product(
    totals: list[Ratio],
    rows: Iterable[int],
    columns: Iterable[int],
    entries: Iterable[Ratio],
    vector: list[Ratio],
) -> list[Ratio]:
    """Add a sparse matrix times the vector to the totals, over least common denominators."""
    for i, j, (c, d) in zip(rows, columns, entries, strict=True):
        e, f = vector[j]
        if e:
            a, b = totals[i]
            c, d = c * e, d * f
            if b == d:
                totals[i] = a + c, b
            elif a == 0:
                totals[i] = c, d
            elif b.bit_length() > _MOST_BITS:
                raise OverflowError(f"a sum takes more than {MOST_DIGITS:,} digits")
            else:
                common = gcd(b, d)
                own, other = b // common, d // common
                totals[i] = a * other + c * own, b * other
    return totals
