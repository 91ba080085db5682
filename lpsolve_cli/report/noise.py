"""Tells a solution's figures from the noise of the method that found it.

An interior point stands a little off the bounds that bind, and prices those that do not. Of each
such pair, the distance and the multiplier, one is zero at the optimum: the one that is smaller
against the terms that it is summed with.
"""

import math
from dataclasses import replace

import numpy as np

from lpsolve_cli.core.result import Result, Status
from lpsolve_cli.core.sparse import SparseMatrix, Vector

LEAST_NOISE = 1e-12  # relative to the terms that a figure is summed with
MOST_NOISE = 1e-3  # however loose the tolerance


@np.errstate(all="ignore")
def without_noise(result: Result) -> Result:
    """A copy for people to read, in which what stands for a bound or for zero is just that.

    Figures that were rounded from a proof in fractions have no noise.
    """
    model, x, y, z, activity = result.model, result.x, result.y, result.z, result.activity
    if result.proof or x is None or y is None or z is None or activity is None:
        return result
    sizes = model.matrix._replace(data=np.abs(model.matrix.data))
    row_scale = _unit(x) + sizes.matvec(np.abs(x))
    z_scale = _unit(model.cost) + np.abs(model.cost) + sizes.rmatvec(np.abs(y))
    x_scale = _least_felt(sizes, row_scale, _unit(x))
    y_scale = _least_felt(sizes.transpose(), z_scale, _unit(model.cost))

    # Their product is about the tolerance, so the smaller of a pair is within its square root.
    interior = result.status == Status.OPTIMAL and result.basis is None
    noise = min(math.sqrt(result.tol), MOST_NOISE) if interior else 0.0

    def settle(
        values: Vector, prices: Vector, scales: tuple[Vector, Vector], lower: Vector, upper: Vector
    ) -> tuple[Vector, Vector]:
        bound = np.where(np.abs(values - lower) <= np.abs(upper - values), lower, upper)
        gap, price = np.abs(values - bound) / scales[0], np.abs(prices) / scales[1]
        values = np.where(np.abs(values) <= max(noise**2, LEAST_NOISE) * scales[0], 0.0, values)
        return (
            np.where(gap <= np.maximum(np.minimum(price, noise), LEAST_NOISE), bound, values),
            np.where(price <= np.maximum(np.minimum(gap, noise), LEAST_NOISE), 0.0, prices),
        )

    given = x
    x, z = settle(x, z, (x_scale, z_scale), model.column_lower, model.column_upper)
    if result.basis and result.objective is not None:  # beside huge terms, a small one may count
        counts = np.abs(model.cost * (x - given)) > result.tol * (1 + abs(result.objective))
        x = np.where(counts, given, x)
    activity = np.where(sizes.matvec(np.abs(x)) > 0, activity, 0.0)
    activity, y = settle(activity, y, (row_scale, y_scale), model.row_lower, model.row_upper)
    return replace(result, x=x, y=y, z=z, activity=activity)


def _unit(values: Vector) -> float:
    """One, unless the model's own figures are all smaller."""
    return min(float(np.abs(values).max(initial=0.0)), 1.0) or 1.0


def _least_felt(sizes: SparseMatrix, row_scale: Vector, unit: float) -> Vector:
    """For each column, the least move that changes some row by that row's scale."""
    least = np.full(sizes.shape[1], unit)
    if (used := sizes.column_lengths() > 0).any():
        moves = row_scale[sizes.indices] / sizes.data
        least[used] = np.minimum.reduceat(moves, sizes.indptr[:-1][used])
    return least
