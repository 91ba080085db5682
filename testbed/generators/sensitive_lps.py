"""Seeded families of ill-conditioned models, whose truth is that of their numbers as written.

Each family fills a Draft with exact numbers. The model then comes in either sense, with its rows
negated or not, and as a file would give it. If every number is a double, it comes as plain arrays
half the time. Only a model of integers and decimals of a few places is ever infeasible, so none
can be mistaken for rounded data.

The rational simplex method gives the truth, unless the family returns it in closed form.
"""

import math
import random
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise, permutations

import numpy as np
from scipy.sparse import block_diag, coo_array, csc_array

from lpsolve_cli import Model
from testbed.generators.written import Draft
from testbed.peers.rational_simplex import solve_exactly, solve_in_fractions

FAMILIES = {}
FREE = {"lower": -math.inf}


def sensitive_lp(family, seed):
    """The model, and its true status and objective."""
    rng, draft = random.Random(f"{family} {seed}"), Draft()
    known = FAMILIES[family](rng, draft)
    model = draft.model(maximize=_toss(rng), negate_rows=_toss(rng), as_file=_toss(rng))
    if known is None:
        status, optimum = solve_exactly(model)
    else:
        status, least = known
        optimum = None if least is None else model.sign * float(least)
    return model.replace(name=f"{family} {seed}"), (status, optimum)


def in_a_crowd(model, columns=20_000):
    """`model` as the first block, beside a benign transport problem whose optimum is 0.

    The status and the optimum are therefore those of `model`.
    """
    return beside(model, _free_transport(columns))


def beside(model, crowd):
    """Two blocks with nothing in common but the objective."""
    blocks = [
        csc_array((matrix.data, matrix.indices, matrix.indptr), shape=matrix.shape)
        for matrix in (model.matrix, crowd.matrix)
    ]
    bounds = ("row_lower", "row_upper", "column_lower", "column_upper")
    return Model(
        block_diag(blocks, format="csc"),
        np.append(model.cost, model.sign * crowd.cost),
        *(np.append(getattr(model, part), getattr(crowd, part)) for part in bounds),
        sense=model.sense,
        offset=model.offset,
        name=f"{model.name} in a crowd",
        decimals=model.decimals,
    )


def _free_transport(columns):
    """No cost is negative, and the lanes that cost nothing can carry all the demand."""
    rng = np.random.default_rng(columns)
    plants = math.isqrt(columns // 2)
    markets = -(-columns // plants)
    planned = np.zeros((plants, markets))
    for _ in range(2):
        planned[rng.integers(plants, size=markets), range(markets)] += rng.integers(5, 50, markets)
    lanes = np.arange(planned.size)
    rows = np.append(lanes // markets, plants + lanes % markets)
    return Model(
        coo_array((np.ones(len(rows)), (rows, np.tile(lanes, 2)))),
        np.where(planned, 0, rng.integers(1, 21, planned.shape)).ravel(),
        np.append(np.full(plants, -np.inf), planned.sum(axis=0)),
        np.append(planned.sum(axis=1) + rng.integers(0, 9, plants), np.full(markets, np.inf)),
    )


def family(fill):
    FAMILIES[fill.__name__.replace("_", " ")] = fill
    return fill


def family_in_both_bases(fill):
    """One family with rates that doubles hold exactly, and one with short decimals."""
    for label, base in (("dyadic", 2), ("decimal", 10)):
        FAMILIES[f"{fill.__name__.replace('_', ' ')}, {label}"] = partial(fill, base=base)
    return fill


@family
def slim_shortages(rng, draft):
    """Transport of up to 1e13 units, a few short or to spare, with a penalty on unmet demand."""
    plants, markets = rng.randint(2, 10), rng.randint(2, 12)
    unit, penalty = 10 ** rng.randint(5, 11), 10 ** rng.randint(6, 18)
    demand = [rng.randint(5, 60) * unit for _ in range(markets)]
    supply = _split(rng, sum(demand) + rng.choice([-100, -7, -2, -1, -1, 0, 1]), plants)
    cents = rng.choice([4, 100])
    lanes = [
        [draft.column(Fraction(rng.randint(1, 20 * cents), cents)) for _ in demand] for _ in supply
    ]
    for sent, most in zip(lanes, supply, strict=True):
        draft.row(dict.fromkeys(sent, 1), upper=most)
    exact = _toss(rng)
    for received, least in zip(zip(*lanes, strict=True), demand, strict=True):
        entries = dict.fromkeys([*received, draft.column(penalty)], 1)
        draft.row(entries, least, least if exact else math.inf)


@family
def funds_in_cents(rng, draft):
    """Shares of a fund, with floors in cents that may pass it by as little as one in 1e13."""
    fund, count = 10 ** rng.choice([9, 10, 11, 12, 13, 13, 13]), rng.randint(2, 30)
    excess = rng.choice([-1, 0, 1, 1]) * rng.choice([1, 1, 3, 100, 10_000])
    step, unit = rng.choice([1, fund // 1000]), rng.choice([1, 1, Fraction(1, 100)])
    floors = [step * part for part in _split(rng, fund // step, count)]
    floors[0] += excess
    shares, scale, exact = [], rng.choice([512, 1000]), _toss(rng)
    for floor in floors:
        shares.append(draft.column(-Fraction(rng.randint(1, 64), scale), upper=1))
        held = draft.column(lower=floor * unit)
        draft.row({held: 1, shares[-1]: -fund * unit}, 0 if exact else -math.inf, 0)
    draft.row(dict.fromkeys(shares, 1), 1 if _toss(rng) else -math.inf, 1)


@family
def netting(rng, draft):
    """The least top-up that settles balances which cancel but for a few cents."""
    banks, size = rng.randint(3, 12), 10 ** rng.randint(9, 13)
    balances = [rng.randint(-size, size) for _ in range(banks - 1)]
    balances.append(-sum(balances) - rng.choice([-1, 0, 1, 1, 1, 2, 37]))
    unit, topped_up = rng.choice([1, 1, Fraction(1, 100)]), rng.random() < 0.8
    rows = [{draft.column(rng.randint(1, 3)): -1} if topped_up else {} for _ in balances]
    for payer, payee in permutations(range(banks), 2):
        payment = draft.column()
        rows[payer][payment], rows[payee][payment] = 1, -1
    exact = _toss(rng)
    for entries, balance in zip(rows, balances, strict=True):
        if exact:
            draft.equation(entries | {draft.column(): 1}, balance * unit)
        else:
            draft.row(entries, upper=balance * unit)


@family_in_both_bases
def reach_probabilities(rng, draft, base):
    """The chance of ending at the tip of one arm, when each step may fall back to the start."""
    onward, length = _share(rng, base), rng.randint(8, 100)
    length = min(length, int(60 / -math.log10(onward)))
    split, exact, upper = _share(rng, base), _toss(rng), rng.choice([1, 1, math.inf])
    start = draft.column(1, upper=upper)
    first = {start: 1}
    for chance, prize in ((split, 1), (1 - split, 0)):
        arm = [draft.column(upper=upper) for _ in range(length)]
        first[arm[0]] = -chance
        if _toss(rng):
            arm.append(draft.column(lower=prize, upper=prize))
        else:
            last = onward * prize
            draft.row({arm[-1]: 1, start: onward - 1}, last, last if exact else math.inf)
        for here, there in pairwise(arm):
            draft.row({here: 1, there: -onward, start: onward - 1}, 0, 0 if exact else math.inf)
    draft.row(first, 0, 0 if exact else math.inf)
    return "optimal", split  # the arms are alike, so the first step decides


@family_in_both_bases
def rare_switches(rng, draft, base):
    """The mean reward of a nearly decomposable chain: busy modes, and a rare way to the next."""
    modes, size, rare = rng.randint(2, 4), rng.randint(3, 9), _small(rng, base, 6, 15)
    rates = {
        (mode * size + i, mode * size + j): _share(rng, base) / 4
        for mode in range(modes)
        for i, j in permutations(range(size), 2)
    }
    for mode in range(modes):
        rates[mode * size, (mode + 1) % modes * size + rng.randrange(size)] = (
            rng.randint(1, 9) * rare
        )
    rewards = [rng.randint(0, 100) for _ in range(modes)]
    _steady_state(rng, draft, rates, [-rewards[k // size] for k in range(modes * size)])


@family_in_both_bases
def queues(rng, draft, base):
    """An M/M/1/K queue, with a cost when it is full that makes up for how seldom that is."""
    service, arrival = rng.choice([2, 2, 3, 4, 8]), _share(rng, base)
    places = min(rng.randint(10, 70), int(21 / math.log10(service)))
    rates = {(k, k + 1): arrival for k in range(places)}
    rates |= {(k + 1, k): service * arrival for k in range(places)}
    full = 10 ** min(round(places * math.log10(service)) + rng.randint(0, 3), 19)
    waiting = rng.randint(0, 1)
    _steady_state(rng, draft, rates, [*(waiting * k for k in range(places)), full])


@family_in_both_bases
def times_to_failure(rng, draft, base):
    """The mean time until every spare is down: the largest under ≤ rows, or the least otherwise."""
    failure, repair = _small(rng, base, 1, 6), _share(rng, base)
    spares = min(rng.randint(3, 16), int(30 / -math.log10(failure)))
    sign, lower, upper = rng.choice(
        [(-1, -math.inf, 1), (-1, -math.inf, 1), (1, 1, 1), (-1, 1, 1), (1, 1, math.inf)]
    )
    times = [draft.column(0 if down else sign) for down in range(spares)]
    for down in times:
        failing, mending = (spares - down) * failure, repair if down else 0
        entries = {down - 1: -mending, down: failing + mending, down + 1: -failing}
        draft.row({j: entry for j, entry in entries.items() if j in times}, lower, upper)


@family_in_both_bases
def nearly_parallel_rows(rng, draft, base):
    """Pairs of rows that differ in a late digit, and hold a thin wedge between them."""
    point = [rng.randint(0, 30) for _ in range(rng.randint(3, 14))]
    for _ in point:
        draft.column(rng.randint(1, 9))
    for _ in range(rng.randint(1, len(point) // 3)):
        tilt = _small(rng, base, 6, 14)
        first = {j: rng.randint(1, 9) for j in range(len(point))}
        second = {j: entry + tilt * rng.randint(-3, 3) for j, entry in first.items()}
        most, least = (sum(row[j] * x for j, x in enumerate(point)) for row in (first, second))
        draft.row(first, most if rng.random() < 0.3 else -math.inf, most)
        draft.row(second, least - tilt * rng.randint(0, 3))


@family
def least_absolute_fits(rng, draft):
    """The polynomial in raw years with the least total error."""
    degree, readings = _readings(rng)
    powers = [draft.column(**FREE) for _ in range(degree + 1)]
    exact = _toss(rng)
    for year, reading in readings.items():
        fitted = {k: year**k for k in powers}
        if exact:
            draft.equation(fitted | {draft.column(1): 1, draft.column(1): -1}, reading)
        else:
            _within(draft, fitted, reading, draft.column(1))


@family
def minimax_fits(rng, draft):
    """The polynomial in raw years with the least largest error."""
    degree, readings = _readings(rng)
    powers = [draft.column(**FREE) for _ in range(degree + 1)]
    error = draft.column(1)
    for year, reading in readings.items():
        _within(draft, {k: year**k for k in powers}, reading, error)


@family
def forecasts(rng, draft):
    """An extreme value, some years on, of a polynomial that stays near every reading."""
    degree, readings = _readings(rng)
    ahead, sign = max(readings) + rng.randint(1, 10), rng.choice([-1, 1])
    powers = [draft.column(sign * ahead**k, **FREE) for k in range(min(degree, 5) + 1)]
    band, ranged = rng.choice([5, 10, 20, 50, 100]), _toss(rng)
    for year, reading in readings.items():
        fitted = {k: year**k for k in powers}
        if ranged:
            draft.row(fitted, reading - band, reading + band)
        else:
            draft.row(fitted, upper=reading + band)
            draft.row(fitted, lower=reading - band)


@family
def huge_m_schedules(rng, draft):
    """Jobs on one machine, with M up to 1e15, in an order that a row fixes."""
    jobs, big = rng.randint(3, 9), 10 ** rng.randint(8, 15)
    lengths = [rng.randint(1, 9) for _ in range(jobs)]
    starts = [draft.column(rng.randint(1, 5)) for _ in lengths]
    order = []
    for first, second in combinations(rng.sample(starts, jobs), 2):
        order.append(draft.column(upper=1))
        draft.row({first: 1, second: -1, order[-1]: big}, upper=big - lengths[first])
        draft.row({first: -1, second: 1, order[-1]: -big}, upper=-lengths[second])
    draft.row(dict.fromkeys(order, 1), len(order), len(order) if _toss(rng) else math.inf)
    deadline = sum(lengths) + rng.choice([-3, -1, -1, 0, 1, 5])
    for start in starts:
        draft.row({start: 1}, upper=deadline - lengths[start])


@family_in_both_bases
def compound_interest(rng, draft, base):
    """A fund that spends its interest, or a trifle more or less, for up to 600 periods."""
    if base == 2:
        rate, fund = Fraction(1, 2 ** rng.randint(2, 6)), 2 ** rng.randint(10, 30)
    else:
        rate, fund = Fraction(rng.randint(1, 25), 100), 10 ** rng.randint(4, 9)
    periods = min(rng.randint(100, 600), int(40 / math.log10(1 + rate)))
    spent, exact = rate * fund + rng.choice([-1, 0, 0, 0, 1]), _toss(rng)
    balances = [draft.column(upper=fund), *(draft.column() for _ in range(periods - 1))]
    for before, after in pairwise([*balances, draft.column(-1)]):
        draft.row({after: 1, before: -1 - rate}, -spent if exact else -math.inf, -spent)
    left = fund + (rate * fund - spent) * ((1 + rate) ** periods - 1) / rate
    return ("optimal", -left) if left >= 0 else ("infeasible", None)


@family_in_both_bases
def raw_moments(rng, draft, base):
    """A bound on a tail's probability, in percent, from the first moments about zero."""
    first, count = rng.choice([10, 50, 100, 300, 1000, 2000]), rng.randint(9, 40)
    moments = min(rng.randint(3, 8), int(19 / math.log10(first + count)))
    whole = 1024 if base == 2 else 1000
    masses = [Fraction(part, whole) for part in _split(rng, whole, count)]
    tail, sign = rng.randint(count // 2, count - 1), rng.choice([-100, 100])
    points = [draft.column(sign * (k >= tail)) for k in range(count)]
    for power in range(moments + 1):
        entries = {k: (first + k) ** power for k in points}
        draft.equation(entries, sum(masses[k] * entries[k] for k in points))


@family
def pinned_growth(rng, draft):
    """An enzyme-limited network, with growth held at its maximum rounded down to a double.

    The objective is the least total flux, or the least or most of one flux.
    """
    fluxes, growth = _enzyme_network(rng, draft)
    draft.columns[growth]["cost"] = -1
    most = -Fraction(*map(int, solve_in_fractions(draft.model())[1].as_integer_ratio()))
    pinned = float(most)
    while Fraction(repr(pinned)) > most:
        pinned = math.nextafter(pinned, 0)
    draft.columns[growth].update(cost=0, column_lower=Fraction(repr(pinned)))
    if _toss(rng):
        for column in draft.columns:
            column["cost"] = 1
    else:
        draft.columns[rng.choice(fluxes)]["cost"] = rng.choice([-1, -1, 1])


def _enzyme_network(rng, draft):
    """Returns the columns of the reactions, and that of growth. Every metabolite can be made."""
    balances = [{} for _ in range(rng.randint(5, 30))]
    enzymes = [{} for _ in range(rng.randint(len(balances) // 2, len(balances)))]
    balances[0][draft.column(upper=1000)] = 1
    fluxes = []

    def react(changes):
        fluxes.append(draft.column())
        for metabolite, change in changes.items():
            balances[metabolite][fluxes[-1]] = change
        for enzyme in rng.sample(enzymes, rng.randint(1, 2)):
            enzyme[fluxes[-1]] = -_three_digits(rng, -11, -4)

    for product in range(1, len(balances)):
        for _ in range(rng.randint(1, 3)):
            sources = rng.sample(range(product), min(product, rng.choice([1, 1, 2])))
            changes = {source: -rng.choice([1, 1, 2]) for source in sources} | {product: 1}
            react(changes)
            if rng.random() < 0.3:
                react({metabolite: -change for metabolite, change in changes.items()})
        if rng.random() < 0.3:
            balances[product][draft.column()] = -1
    growth = draft.column()
    for balance in rng.sample(balances, rng.randint(2, 5)):
        balance[growth] = -_three_digits(rng, -6, -1)
    pool = {}
    for enzyme in enzymes:
        amount = draft.column()
        enzyme[amount], pool[amount] = 1, Fraction(rng.randint(200, 2000), 10)
    for entries in balances + enzymes:
        draft.equation(entries, 0)
    draft.row(pool, upper=Fraction(1, 10))
    return fluxes, growth


def _steady_state(rng, draft, rates, costs):
    """The balance equations of a chain in continuous time. One is redundant, and may be left in."""
    balances = [{draft.column(cost): 0} for cost in costs]
    for (source, target), rate in rates.items():
        balances[source][source] -= rate
        balances[target][source] = rate
    for entries in balances[rng.randint(0, 1) :]:
        draft.equation(entries, 0)
    draft.equation(dict.fromkeys(range(len(costs)), 1), 1)


def _readings(rng):
    """A degree, and a random walk by calendar year that is too long for it to fit exactly."""
    degree, step = rng.randint(2, 7), rng.choice([1, 1, 1, 2, 5])
    count, first = rng.randint(degree + 2, 30), rng.randint(1900, 2020)
    level, unit, readings = rng.randint(50, 500), rng.choice([1, 1, 10, 100]), {}
    for year in range(first, first + count * step, step):
        level += Fraction(rng.randint(-12 * unit, 15 * unit), unit)
        readings[year] = level
    return degree, readings


def _within(draft, fitted, reading, error):
    draft.row(fitted | {error: -1}, upper=reading)
    draft.row(fitted | {error: 1}, lower=reading)


def _toss(rng):
    return rng.random() < 0.5


def _split(rng, total, count):
    """Positive integers that add up to `total`."""
    cuts = [0, *sorted(rng.sample(range(1, total), count - 1)), total]
    return [after - before for before, after in pairwise(cuts)]


def _share(rng, base):
    """Some eighths, or some tenths."""
    whole = 8 if base == 2 else 10
    return Fraction(rng.randint(1, whole - 2), whole)


def _small(rng, base, fewest, most):
    """A power of the base between about 10**-most and 10**-fewest."""
    per_digit = math.log(10, base)
    return Fraction(1, base ** rng.randint(round(fewest * per_digit), round(most * per_digit)))


def _three_digits(rng, least, most):
    return Fraction(rng.randint(100, 999), 100) * Fraction(10) ** rng.randint(least, most)
