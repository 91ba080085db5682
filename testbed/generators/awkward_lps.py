"""Seeded families of small models whose numbers mislead a solver's tolerances.

Each family returns a model. If its data were rounded, it returns the model that was meant as well,
and that one decides the right answer.
"""

import zlib

import numpy as np

from lpsolve_cli import Model
from testbed.generators.random_lps import KINDS, random_lp
from testbed.peers.rational_simplex import solve_exactly

FAMILIES = {}
OBJECTIVE_ERROR = 1e-6  # relative, or absolute for an objective below 1
EPOCH = 1_700_000_000  # seconds


def awkward_lp(family, seed):
    """The model, and its true status and objective."""
    made = FAMILIES[family](np.random.default_rng([zlib.crc32(family.encode()), seed]))
    model, meant = made if isinstance(made, tuple) else (made, made)
    return model.replace(name=f"{family} {seed}"), solve_exactly(meant)


def judge(status, objective, truth):
    if status not in ("optimal", "infeasible", "unbounded"):
        return "no verdict"
    if status != truth[0]:
        return "false verdict"
    if status == "optimal" and abs(objective - truth[1]) > OBJECTIVE_ERROR * max(1, abs(truth[1])):
        return "wrong objective"
    return "right"


def family(make):
    FAMILIES[make.__name__.replace("_", " ")] = make
    return make


@family
def big_m_schedules(rng):
    """Jobs on one machine, each pair's order a binary that is fixed or relaxed."""
    jobs, big = rng.integers(2, 6), _power_of_ten(rng, 4, 9)
    length, rank = rng.integers(1, 10, jobs), rng.permutation(jobs)
    first, second = np.triu_indices(jobs, 1)
    ahead = np.eye(jobs)[first] - np.eye(jobs)[second]
    switch = big * np.eye(len(first))
    order, fixed = rank[first] < rank[second], rng.random(len(first)) < rng.choice([0.7, 1])
    deadline = length.sum() + rng.integers(-6, 6) - length
    return Model(
        np.block([[ahead, switch], [-ahead, -switch]]),
        np.append(rng.integers(1, 6, jobs), np.zeros(len(first))),
        row_upper=np.append(big - length[first], -length[second]),
        column_lower=np.append(np.zeros(jobs), order & fixed),
        column_upper=np.append(np.maximum(deadline, 0), order | ~fixed),
    )


@family
def big_m_charges(rng):
    """Plants that ship only if they are open."""
    shipping, big = _transport(rng, rng.integers(-5, 200)), _power_of_ten(rng, 4, 9)
    plants = int(np.isinf(shipping.row_lower).sum())
    matrix, state = np.asarray(shipping.matrix), rng.choice(3, plants, p=[0.15, 0.35, 0.5])
    return Model(
        np.block(
            [[matrix, np.zeros((shipping.rows, plants))], [matrix[:plants], -big * np.eye(plants)]]
        ),
        np.append(shipping.cost, rng.integers(100, 5000, plants)),
        np.append(shipping.row_lower, np.full(plants, -np.inf)),
        np.append(shipping.row_upper, np.zeros(plants)),
        np.append(shipping.column_lower, state == 1),
        np.append(shipping.column_upper, state > 0),
    )


@family
def penalties(rng):
    """Every row may be missed, at a price."""
    model = _transport(rng, rng.integers(-10, 30)) if rng.random() < 0.5 else _any_lp(rng)
    eye, price = np.eye(model.rows), model.sign * _power_of_ten(rng, 6, 12)
    return _with_columns(model, np.hstack([eye, -eye]), np.full(2 * model.rows, price))


@family
def barred_costs(rng):
    """Lanes that are closed by their cost. Now and then there is no way round them."""
    model = _transport(rng, rng.integers(0, 150))
    barred = rng.random(model.columns) < rng.uniform(0.1, 0.4)
    return model.replace(cost=np.where(barred, rng.choice([1e12, 1e15, 1e20, 1e30]), model.cost))


@family
def growth_chains(rng):
    """Stock is kept or sold each period, and what is kept grows. Some models can buy more."""
    rate = rng.choice([1.1, 1.5, 2, 3, 4, 10])
    periods = min(int(rng.uniform(5, 13) / np.log10(rate)), 40)
    eye = np.eye(periods)
    start, price = rng.integers(1, 100) * eye[0], rng.integers(1, 5, periods)
    model = Model(
        np.hstack([eye - rate * np.eye(periods, k=-1), eye]),
        np.append(eye[-1], price * rng.integers(2)),
        start if rng.random() < 0.5 else -np.inf,
        start,
        sense="maximize",
    )
    return _with_columns(model, -eye[:, :1], [-3]) if rng.random() < 0.2 else model


@family
def decay_chains(rng):
    """Stores lose a share each period and are filled only at the start, perhaps up to a limit."""
    kept = rng.choice([0.1, 0.25, 0.5, 0.7])
    periods, stores = min(int(rng.uniform(4, 11) / -np.log10(kept)), 30), rng.integers(1, 3)
    carry = kept * np.eye(periods, periods + 1) - np.eye(periods, periods + 1, k=1)
    demand = rng.integers(1, 9, periods) * (rng.random(periods) < 0.5)
    demand[-1] = rng.integers(1, 9)
    need = demand @ kept ** -np.arange(1.0, periods + 1)
    filled = np.tile(np.eye(periods + 1)[0], stores)
    return Model(
        np.hstack([np.where(carry > 0, 0.9**store * carry, carry) for store in range(stores)]),
        filled * rng.integers(1, 5, len(filled)) + rng.choice([0, 0.1]),
        demand,
        demand if rng.random() < 0.5 else np.inf,
        column_upper=np.where(filled, need * rng.choice([0.3, 2, np.inf, np.inf]), np.inf),
    )


@family
def mixed_units(rng):
    """Grams beside tonnes, and cents beside millions."""
    meant, reach = _any_lp(rng), rng.integers(2, 9)
    row, column = (10.0 ** rng.integers(-reach, reach + 1, size) for size in meant.matrix.shape)
    model = meant.replace(
        matrix=row[:, None] * np.asarray(meant.matrix) * column,
        cost=meant.cost * column,
        row_lower=meant.row_lower * row,
        row_upper=meant.row_upper * row,
        column_lower=meant.column_lower / column,
        column_upper=meant.column_upper / column,
    )
    return model, meant


@family
def large_bounds(rng):
    """Bounds that stand in for infinity. They bind if the model would be unbounded without them."""
    model, far = _any_lp(rng), _power_of_ten(rng, 8, 12)
    return model.replace(
        column_lower=np.maximum(model.column_lower, -far),
        column_upper=np.minimum(model.column_upper, far),
    )


@family
def time_stamps(rng):
    """A line through readings at epoch times, or jobs in a row between two such times."""
    count, unit = rng.integers(4, 13), rng.choice([1, 1000])
    if rng.random() < 0.6:
        spacing = rng.choice([60, 3600, 86400])
        ticks = np.cumsum(rng.integers(1, 5, count))
        readings = (20 + rng.normal() * ticks + rng.normal(size=count)).round(2)
        return _fit(rng, unit * (EPOCH + spacing * ticks), readings, 1)
    length = rng.integers(1, 600, count - 1)
    end = EPOCH + length.sum() + rng.integers(-5, 20)
    eye = np.eye(count)
    gaps, cost = eye[1:] - eye[:-1], eye[-1] - eye[0]
    return Model(gaps, cost, unit * length, np.inf, unit * EPOCH, unit * end)


@family
def polynomial_fits(rng):
    """On calendar years, or on percentages."""
    count = rng.integers(9, 17)
    if rng.random() < 0.5:
        points, degree = 1990 + 2 * np.arange(count), rng.integers(1, 4)
    else:
        points, degree = np.sort(rng.choice(101, count, replace=False)), rng.integers(2, 7)
    readings = 50 + 10 * np.sin(np.linspace(0, rng.uniform(1, 6), count)) + rng.normal(size=count)
    return _fit(rng, points, readings.round(2), degree)


@family
def redundant_equations(rng):
    """Blends of the other equations, written to 12 digits or more."""
    rows = rng.integers(2, 6)
    shape = rows, rows + rng.integers(0, 6)
    matrix = rng.integers(1, 10, shape) * (rng.random(shape) < 0.6) + np.eye(*shape)
    totals = matrix @ rng.integers(1, 100, shape[1]) * _power_of_ten(rng, 0, 5)
    meant = Model(matrix, rng.integers(1, 20, shape[1]), totals, totals)
    blend = rng.integers(1, 5, (rng.integers(1, 3), rows)) / rng.choice([3, 7, 11], rows)
    written = np.vectorize(lambda value, digits: float(f"{value:.{digits}g}"))
    digits = rng.choice([12, 13, 15])
    totals = np.append(totals, written(blend @ totals, digits))
    matrix = np.vstack([matrix, written(blend @ matrix, rng.choice([digits, 17]))])
    return Model(matrix, meant.cost, totals, totals), meant


@family
def rounding_residue(rng):
    """Supply and demand that balance but for their twelfth digit, or a later one."""
    meant = _transport(rng, 0, 10 ** rng.integers(0, 9))
    error = 1 + rng.uniform(-4, 9, meant.rows) * _power_of_ten(rng, -16, -12)
    markets = np.isfinite(meant.row_lower)
    upper = np.where(markets, meant.row_upper * error, meant.row_upper)
    return meant.replace(row_lower=meant.row_lower * error, row_upper=upper), meant


@family
def slim_gains(rng):
    """A cycle of trades that gains or loses a trifle, beside a dear loan."""
    size = rng.integers(3, 8)
    prices = rng.integers(1, 3000, size).astype(float)
    prices[-1] = -prices[:-1].sum() + rng.choice([-1, 1]) * 2 * _power_of_ten(rng, -4, -2)
    cycle = np.eye(size) - np.roll(np.eye(size), 1, axis=0)
    model = Model(cycle, prices, rng.integers(1, 10, size))
    return _with_columns(model, np.ones((size, 1)), [5 * _power_of_ten(rng, 3, 6)])


@family
def small_shortages(rng):
    """Supply and demand in the millions or billions, which differ by a few units."""
    return _transport(rng, rng.integers(-9, 6), 10 ** rng.integers(4, 8))


def _power_of_ten(rng, least, most):
    return 10.0 ** rng.integers(least, most + 1)


def _any_lp(rng):
    """Half have every kind of row and bound. The rest are dense, so presolve leaves them alone."""
    if rng.random() < 0.5:
        return random_lp(rng.integers(10**9), rng.choice(KINDS), size=16)
    rows, columns = rng.integers(3, 10, 2)
    matrix, sides = rng.integers(-4, 10, (rows, columns)), rng.choice(3, rows, p=[0.4, 0.4, 0.2])
    totals = matrix @ rng.integers(0, 9, columns) + rng.integers(-3, 4, rows)
    lower, upper = np.where(sides == 0, -np.inf, totals), np.where(sides == 1, np.inf, totals)
    free = rng.random(columns) < 0.2
    return Model(matrix, rng.integers(-5, 10, columns), lower, upper, np.where(free, -np.inf, 0))


def _transport(rng, surplus, unit=1):
    """The plants' rows come first."""
    plants, markets = rng.integers(2, 5), rng.integers(2, 6)
    demand = rng.integers(10 * unit, 60 * unit, markets)
    supply = rng.multinomial(demand.sum() + surplus, np.full(plants, 1 / plants))
    sends, receives = np.repeat(np.eye(plants), markets, axis=1), np.tile(np.eye(markets), plants)
    return Model(
        np.vstack([sends, receives]),
        rng.integers(100, 2000, plants * markets) / 100,
        np.append(np.full(plants, -np.inf), demand),
        np.append(supply, demand if rng.random() < 0.5 else np.full(markets, np.inf)),
    )


def _fit(rng, points, readings, degree):
    """The polynomial with the least total error, or with the least largest one."""
    powers, count = np.vander(points.astype(float), degree + 1), len(points)
    free = rng.choice([np.inf, np.inf, 1e10])
    if rng.random() < 0.6:
        model = Model(powers, 0, readings, readings, -free, free)
        return _with_columns(model, np.hstack([np.eye(count), -np.eye(count)]), np.ones(2 * count))
    model = Model(np.vstack([powers, -powers]), 0, np.append(readings, -readings), np.inf, -free)
    return _with_columns(model, np.ones((2 * count, 1)), [1])


def _with_columns(model, entries, cost):
    """The new columns are non-negative."""
    return model.replace(
        matrix=np.hstack([model.matrix, entries]),
        cost=np.append(model.cost, cost),
        column_lower=np.append(model.column_lower, np.zeros(len(cost))),
        column_upper=np.append(model.column_upper, np.full(len(cost), np.inf)),
    )
