# cython: language_level=3
"""The guess that crossover starts from: which variables are at a bound on the optimal face."""

import cython
import numpy as np
from cython.cimports.libc.math import fabs, frexp, ldexp
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, Doubles, Ints
from cython.cimports.lpsolve_cli.engines.simplex.tableau import Tableau

from lpsolve_cli.core.sparse import Indices, Vector

TINY = cython.declare(cython.double, 1e-30)  # keeps 0/0 out of a ratio
# Ratios are counted in bins of three octaves, out to about 1e5 on either side of 1.
BIN_OCTAVES = cython.declare(cython.int, 3)
BINS_EACH_WAY = cython.declare(cython.int, 5)
# For each bin away from a ratio of 1, so that only a clear gap moves the guess.
BIN_PENALTY = cython.declare(cython.double, 1.3)


def emptiest_ratio(tableau: Tableau, x: ConstDoubles, z: ConstDoubles) -> float:
    """The ratio of distance to reduced cost that best parts the variables at bounds from the rest.

    The ratios drift towards 0 and ∞ as the point converges, but the gap need not open around 1.
    """
    counts: Ints = np.zeros(2 * BINS_EACH_WAY, dtype=np.int32)
    widest = ldexp(1.0, BIN_OCTAVES * BINS_EACH_WAY)
    octave: cython.int = 0
    for j in range(tableau.variables):
        distance = x[j] - tableau.true_lower[j] if z[j] > 0 else tableau.true_upper[j] - x[j]
        if fabs(z[j]) < distance * widest and distance < fabs(z[j]) * widest:
            frexp(distance * widest / fabs(z[j]), cython.address(octave))
            counts[min((octave - 1) // BIN_OCTAVES, 2 * BINS_EACH_WAY - 1)] += 1
    best: cython.int = 0
    least, penalty = 1.0 + counts[BINS_EACH_WAY - 1] + counts[BINS_EACH_WAY], 1.0
    edge: cython.int
    for away in range(1, BINS_EACH_WAY):
        penalty *= BIN_PENALTY
        for edge in (away, -away):
            pair = counts[BINS_EACH_WAY + edge - 1] + counts[BINS_EACH_WAY + edge]
            if (1 + pair) * penalty < least:
                best, least = edge, (1 + pair) * penalty
    return ldexp(1.0, BIN_OCTAVES * best)


def partition(
    tableau: Tableau,
    x: ConstDoubles,
    z: ConstDoubles,
    ratio: cython.double,
    rounding: cython.double,
) -> tuple[Indices, Indices, Vector]:
    """Give the tableau the form's bounds, and a complementary point near x and z.

    A variable goes to the bound that its reduced cost leans on if that is no farther than `ratio`
    times the reduced cost, which otherwise vanishes. Returns the variables between their bounds and
    those with a reduced cost, by more than `rounding`, and every variable's room for its cost.
    """
    lists, freedoms = np.empty((2, tableau.variables), dtype=np.int32), np.empty(tableau.variables)
    inside: Ints = lists[0]
    leaning: Ints = lists[1]
    freedom: Doubles = freedoms
    insides: cython.int = 0
    leanings: cython.int = 0
    for j in range(tableau.variables):
        lower = tableau.lower[j] = tableau.true_lower[j]
        upper = tableau.upper[j] = tableau.true_upper[j]
        value, bound = min(max(x[j], lower), upper), lower if z[j] > 0 else upper
        room = min(value - lower, upper - value)
        freedom[j] = (room + TINY) / (fabs(z[j]) + TINY)
        if fabs(value - bound) <= ratio * fabs(z[j]):
            tableau.x[j], tableau.z[j], leaning[leanings] = bound, z[j], j
            leanings += fabs(z[j]) > rounding
        else:
            tableau.x[j], tableau.z[j], inside[insides] = value, 0.0, j
            insides += room > rounding * (1 + fabs(value))
    return lists[0, :insides], lists[1, :leanings], freedoms
