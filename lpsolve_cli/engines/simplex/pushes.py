# cython: language_level=3
"""Megiddo's pushes, which make a complementary point basic with at most one pivot per variable.

Both keep the point complementary and within its bounds. What that takes in clipping, like the
point's own residuals, is a small change to the problem that the simplex method undoes later.

Each takes the variables in turn, until the tableau's work reaches a limit, and returns how many it
has taken.
"""

import cython
from cython.cimports.libc.math import INFINITY, copysign, fabs
from cython.cimports.lpsolve_cli.core.views import ConstInts
from cython.cimports.lpsolve_cli.engines.simplex.ratio_tests import dual_ratio, primal_ratio
from cython.cimports.lpsolve_cli.engines.simplex.tableau import NONE, Tableau

PUSH_TOLERANCE = 1e-9  # the first that the simplex method will ask for
LEAST_PUSH_PIVOT = 1e-6  # clipping does less harm than a smaller one
TOLERANCE = cython.declare(cython.double, PUSH_TOLERANCE)
LEAST_PIVOT = cython.declare(cython.double, LEAST_PUSH_PIVOT)


def push_duals(tableau: Tableau, variables: ConstInts, work_limit: cython.double) -> int:
    """Bring each basic variable's reduced cost to zero, or else make the variable nonbasic."""
    x, z, row = tableau.x, tableau.z, tableau.row
    done: cython.Py_ssize_t = 0
    with cython.nogil:
        while done < variables.shape[0] and tableau.work() < work_limit:
            leaving, done = variables[done], done + 1
            position = tableau.position[leaving]
            if position == NONE:
                continue
            tableau.load_inverse_row(position)
            tableau.load_row()
            direction = copysign(1.0, z[leaving])
            entering = dual_ratio(tableau, fabs(z[leaving]), direction, TOLERANCE, LEAST_PIVOT)
            z[leaving] -= entering.step
            for k in range(row.length if entering.step != 0 else 0):
                j = row.index[k]
                price = z[j] - entering.step * row.value[k]
                leaned_on = tableau.lower[j] if price > 0 else tableau.upper[j]
                z[j] = price if x[j] == leaned_on else 0.0
            if entering.at != NONE:
                z[entering.at] = 0.0
                tableau.exchange(position, entering.at, entering.pivot, x[leaving])
            else:
                tableau.count(0, 100.0 + 2.0 * row.length)
    return done


def push_primals(tableau: Tableau, variables: ConstInts, work_limit: cython.double) -> int:
    """Bring each nonbasic variable to its nearer bound, or else make it basic.

    A free variable becomes basic if anything at all is in its way, and otherwise goes to zero.
    """
    x, lower, upper, column = tableau.x, tableau.lower, tableau.upper, tableau.column
    done: cython.Py_ssize_t = 0
    with cython.nogil:
        while done < variables.shape[0] and tableau.work() < work_limit:
            entering, done = variables[done], done + 1
            tableau.load_column(entering)
            below, above = x[entering] - lower[entering], upper[entering] - x[entering]
            target = lower[entering] if below <= above else upper[entering]
            direction = -1.0 if below <= above else 1.0
            leaving = primal_ratio(tableau, min(below, above), direction, TOLERANCE, LEAST_PIVOT)
            if fabs(target) == INFINITY:
                other = primal_ratio(tableau, fabs(leaving.step), 1.0, TOLERANCE, LEAST_PIVOT)
                if other.at != NONE:
                    leaving, direction = other, 1.0
                elif leaving.at == NONE:
                    target, leaving.step = 0.0, -x[entering]
            for k in range(column.length):
                basic = tableau.basics + column.index[k]
                moved = basic.value - leaving.step * column.value[k]
                basic.value = min(max(moved, basic.lower), basic.upper)
            if leaving.at == NONE:
                tableau.place(entering, target)
                tableau.count(0, 100.0 + 3.0 * column.length)
            else:
                x[entering] += leaving.step
                basic = tableau.basics + leaving.at
                rest = basic.lower if direction * leaving.pivot > 0 else basic.upper
                tableau.exchange(leaving.at, entering, leaving.pivot, rest)
    return done
