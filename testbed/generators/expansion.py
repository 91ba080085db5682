"""A capacity-expansion model of an energy system, of any size."""

import math

import numpy as np
from scipy import sparse

from lpsolve_cli import Model

YEAR = 8760

# Each plant's cost of a MW for a year, its cost of a MWh, and its tonnes of CO₂ for a MWh.
PLANTS = {
    "coal": (150_000, 25.0, 0.9),
    "gas": (75_000, 55.0, 0.37),
    "wind": (125_000, 0.5, 0.0),
    "solar": (50_000, 0.2, 0.0),
}
STORAGE_POWER, STORAGE_ENERGY, EFFICIENCY = 25_000, 14_000, 0.93
LINE, UNSERVED = 18_000, 5_000.0
TONNES_PER_MWH = 0.12  # the cap on emissions, over all demand


class Builder:
    """Columns and rows, a whole array of them at a time."""

    def __init__(self):
        self.costs, self.lowers, self.row_bounds, self.entries = [], [], [], []
        self.columns = self.rows = 0

    def variables(self, cost, shape, lower=0.0):
        numbers = self.columns + np.arange(math.prod(shape)).reshape(shape)
        self.columns += numbers.size
        self.costs.append(np.broadcast_to(cost, shape).ravel())
        self.lowers.append(np.full(numbers.size, lower))
        return numbers

    def require(self, shape, lower, upper, *terms):
        """Each term is a coefficient and its columns, which broadcast against the rows."""
        numbers = self.rows + np.arange(math.prod(shape)).reshape(shape)
        self.rows += numbers.size
        self.row_bounds.append([np.broadcast_to(side, shape).ravel() for side in (lower, upper)])
        for term in terms:
            self.entries.append([each.ravel() for each in np.broadcast_arrays(*term, numbers)])

    def model(self):
        values, columns, rows = map(np.concatenate, zip(*self.entries, strict=True))
        matrix = sparse.csc_array((values, (rows, columns)), shape=(self.rows, self.columns))
        bounds = map(np.concatenate, zip(*self.row_bounds, strict=True))
        return Model(matrix, np.concatenate(self.costs), *bounds, np.concatenate(self.lowers))


def weather(rng, hours, zones, memory):
    """Noise of unit variance that lasts about `memory` hours, and is half common to all zones."""
    shocks = (rng.normal(size=(hours, zones)) + rng.normal(size=(hours, 1))) / math.sqrt(2)
    kept = math.exp(-1 / memory)
    for hour in range(1, hours):
        shocks[hour] = kept * shocks[hour - 1] + math.sqrt(1 - kept * kept) * shocks[hour]
    return shocks


def profiles(rng, hours, zones):
    """Demand in MW, and the share of each kind of plant that can run. The hours span a year."""
    hour = np.arange(hours)[:, None]
    day = -np.cos(2 * np.pi * (hour / 24 + np.linspace(0, 0.08, zones)))
    winter = np.cos(2 * np.pi * hour / hours)
    load = 1 + 0.2 * day + 0.12 * winter + 0.05 * weather(rng, hours, zones, 12)
    wind = rng.uniform(0.25, 0.42, zones) + 0.08 * winter + 0.25 * weather(rng, hours, zones, 30)
    clear = np.clip(0.75 + 0.2 * weather(rng, hours, zones, 20), 0.1, 1)
    solar = (day - 0.25 * winter) * clear * rng.uniform(0.65, 0.85, zones)
    shares = {"coal": 0.9, "gas": 0.95, "wind": wind, "solar": solar}
    demand = rng.uniform(1_000, 12_000, zones) * load
    return demand.round(), {name: np.clip(share, 0, 1).round(3) for name, share in shares.items()}


def expansion_model(hours, zones, seed=0):
    """Zones on a ring of lines build plants and storage, and run them, under one emissions cap."""
    rng, lp = np.random.default_rng(seed), Builder()
    demand, shares = profiles(rng, hours, zones)
    shape = hours, zones

    def capacity(yearly_cost):
        return lp.variables(yearly_cost * hours / YEAR * rng.uniform(0.9, 1.1, zones), (zones,))

    def limit(use, size, share=1.0, sign=1.0):
        lp.require(shape, -np.inf, 0.0, (sign, use), (-share, size))

    supply, emissions = [(1.0, lp.variables(UNSERVED, shape))], []
    for name, (yearly_cost, running_cost, tonnes) in PLANTS.items():
        output = lp.variables(running_cost * rng.uniform(0.9, 1.1, zones), shape)
        limit(output, capacity(yearly_cost), shares[name])
        supply.append((1.0, output))
        emissions.append((tonnes, output))

    charge, discharge, level = (lp.variables(cost, shape) for cost in (0.1, 0.1, 0.0))
    power = capacity(STORAGE_POWER)
    limit(charge, power)
    limit(discharge, power)
    limit(level, capacity(STORAGE_ENERGY))
    change = (1.0, level), (-1.0, np.roll(level, 1, axis=0))
    lp.require(shape, 0.0, 0.0, *change, (-EFFICIENCY, charge), (1 / EFFICIENCY, discharge))
    supply += [(-1.0, charge), (1.0, discharge)]

    flow, line = lp.variables(0.0, shape, lower=-np.inf), capacity(LINE)
    limit(flow, line)
    limit(flow, line, sign=-1.0)
    supply += [(-1.0, flow), (1.0, np.roll(flow, 1, axis=1))]

    lp.require(shape, demand, demand, *supply)
    lp.require((1, 1), -np.inf, TONNES_PER_MWH * demand.sum(), *emissions)
    return lp.model()
