# cython: language_level=3
"""The solution of a basis as a certificate, without the rounding that users would notice."""

import cython
import numpy as np
from cython.cimports.libc.math import fabs, rint
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, Doubles
from cython.cimports.lpsolve_cli.engines.simplex.tableau import NONE, Tableau, nearer_bound

from lpsolve_cli.core import certificates
from lpsolve_cli.core.certificates import Point, Statuses
from lpsolve_cli.core.sparse import Vector

INPUT_ERROR = cython.declare(cython.double, 2.0**-50)  # relative; from rounding decimal data
NOISE = cython.declare(cython.double, 1e-15)  # in scaled units, where typical values are 1 or more
MOST_NOISE = cython.declare(cython.double, 1e-7)  # in the model's, whose typical cost may be 1e30
BASIC = cython.declare(cython.schar, certificates.BASIC)
AT_LOWER = cython.declare(cython.schar, certificates.AT_LOWER)
AT_UPPER = cython.declare(cython.schar, certificates.AT_UPPER)
AT_ZERO = cython.declare(cython.schar, certificates.AT_ZERO)


def read_solution(tableau: Tableau, unscaled: cython.bint = False) -> Point:
    """The vertex at which `Simplex.optimise` has ended, in the form's units or the model's."""
    x_unit: ConstDoubles = tableau.form.x_unit
    z_unit: ConstDoubles = tableau.form.z_unit
    values, prices = np.empty(tableau.variables), np.empty(tableau.variables)
    x: Doubles = values
    z: Doubles = prices
    for j in range(tableau.variables):
        value = tableau.x[j]
        bound = nearer_bound(value, tableau.lower[j], tableau.upper[j])
        x[j] = bound if _is_near(value, bound, x_unit[j], NOISE) else _tidy(value, x_unit[j], NOISE)
        z[j] = _tidy(tableau.z[j], z_unit[j], NOISE)
        if unscaled:
            x[j], z[j] = x[j] * x_unit[j] + 0.0, z[j] * z_unit[j]
    n = tableau.variables - tableau.size
    return Point(values[:n], prices[n:], prices[:n], read_statuses(tableau), values[n:])


def read_statuses(tableau: Tableau) -> Statuses:
    """A fixed variable is at the bound that its reduced cost leans on."""
    statuses = np.empty(tableau.variables, dtype=np.int8)
    status: cython.schar[::1] = statuses
    for j in range(tableau.variables):
        at_lower: cython.bint = tableau.x[j] <= tableau.lower[j]
        at_upper: cython.bint = tableau.x[j] >= tableau.upper[j]
        if tableau.position[j] != NONE:
            status[j] = BASIC
        elif at_upper and (not at_lower or tableau.z[j] < -NOISE):
            status[j] = AT_UPPER
        else:
            status[j] = AT_LOWER if at_lower else AT_ZERO
    return statuses


def tidy(scaled: ConstDoubles, unit: ConstDoubles, noise: cython.double = NOISE) -> Vector:
    """Round to zero, or to a whole number of the model's, what differs from it only by rounding.

    In binary, 0.3 / 0.1 is 2.9999999999999996 however exactly it is computed.
    """
    tidied = np.empty(scaled.shape[0])
    out: Doubles = tidied
    for j in range(scaled.shape[0]):
        out[j] = _tidy(scaled[j], unit[j], noise)
    return tidied


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _tidy(scaled: cython.double, unit: cython.double, noise: cython.double) -> cython.double:
    whole = rint(scaled * unit) / unit if scaled != 0 else 0.0
    return whole if _is_near(scaled, whole, unit, noise) else scaled


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_near(
    value: cython.double, target: cython.double, unit: cython.double, noise: cython.double
) -> cython.bint:
    return fabs(value - target) <= min(noise, MOST_NOISE / unit) + INPUT_ERROR * fabs(target)
