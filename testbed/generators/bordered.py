"""Models of any size that would fall into small parts, but for a dense row or column."""

import numpy as np
import scipy.sparse as sp

from lpsolve_cli import Model


def covering(size, seed=0):
    """Two neighbours meet each demand, helped by one common supply, and within one budget."""
    rng = np.random.default_rng(seed)
    neighbours, demand = sp.eye(size) + sp.eye(size, k=1), rng.uniform(1, 10, size)
    matrix = sp.bmat([[neighbours, np.ones((size, 1))], [rng.uniform(1, 2, (1, size)), None]])
    cost = np.append(rng.uniform(1, 2, size), 0.6 * size)
    return Model(matrix, cost, np.append(demand, -np.inf), np.append(demand + np.inf, size))


def packing(size, seed=0):
    """Two neighbours share each capacity, all of which one purchase raises, within one budget."""
    rng = np.random.default_rng(seed)
    neighbours, capacity = sp.eye(size) + sp.eye(size, k=1), rng.uniform(1, 10, size)
    matrix = sp.bmat([[neighbours, -np.ones((size, 1))], [rng.uniform(1, 2, (1, size)), None]])
    gain = np.append(rng.uniform(1, 2, size), -0.1 * size)
    return Model(matrix, gain, -np.inf, np.append(capacity, 4 * size), sense="maximize")


def peak_load(size, seed=0):
    """Share out a total at the least cost, most of which is that of the highest load."""
    rng = np.random.default_rng(seed)
    loads = sp.diags(rng.uniform(1, 2, size))
    matrix = sp.bmat([[loads, -np.ones((size, 1))], [np.ones((1, size)), None]])
    cost, upper = np.append(rng.random(size), 0.2 * size), np.append(np.zeros(size), size)
    return Model(matrix, cost, np.append(np.full(size, -np.inf), size), upper)


def inventory(periods, seed=0):
    """Make, store or buy in each period. What is made counts against the row `budget`."""
    rng, each = np.random.default_rng(seed), sp.eye(periods)
    demand, spent = rng.uniform(5, 15, periods), rng.uniform(1, 2, (1, periods))
    cost = [rng.uniform(1, 3, periods), np.full(periods, 0.2), rng.uniform(6, 9, periods)]
    return Model(
        sp.bmat([[each, sp.eye(periods, k=-1) - each, each], [spent, None, None]]),
        np.concatenate(cost),
        np.append(demand, -np.inf),
        np.append(demand, 10 * periods),
        column_upper=np.repeat([20, np.inf, np.inf], periods),
        row_names=[*(f"balance{period}" for period in range(periods)), "budget"],
    )


MODELS = (covering, packing, peak_load, inventory)
