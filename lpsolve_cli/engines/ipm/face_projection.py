"""Projection on the optimal face (Mehrotra and Ye).

Near the end of the central path each variable is either far smaller or far larger than its dual
slack. Put the small ones on their bounds. Then any x that satisfies Ax = b with the others, and any
y that prices those others at zero, are exactly complementary, and they are optimal if they keep
their signs. The nearest such x and y solve two least-squares problems with one matrix, which has
none of the extreme weights that spoil the last Newton systems.
"""

import numpy as np

from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.sparse import Mask, Vector
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.forms.standard_form import StandardForm
from lpsolve_cli.linalg.kkt.system import KKTSystem
from lpsolve_cli.linalg.vectors import largest

LEAST_ROOM, MOST_ROOM = 1e-6, 1.0  # a variable moves in proportion to its room, clipped to these
PINNED = 1e30  # the stiffness of a variable on its bound
ROUNDS = 3
GAIN = 1e-6  # the factor by which one round should cut the residual
RESIDUAL_FLOOR = 1e-16  # in a form scaled to 1


def project(
    form: StandardForm, run: Run, kkt: KKTSystem, point: Point, earlier: Point | None = None
) -> tuple[Vector, Vector]:
    """The x and y nearest to `point` on the face that it suggests. Overwrites `kkt`'s factor.

    Given an `earlier` point, a variable counts as small if it has shrunk more than its dual slack
    has (Tapia's indicator). That tells a tiny positive value from zero, but only after a good step.
    """
    n, boxed = form.columns, form.boxed_columns
    x, y = point.x.copy(), point.y.copy()
    nearer_upper = np.zeros(n, dtype=bool)
    nearer_upper[boxed] = 2 * x[boxed] > form.upper
    room, slack = _pairs(form, point, nearer_upper)
    if earlier is None:
        pinned = room < slack
    else:
        earlier_room, earlier_slack = _pairs(form, earlier, nearer_upper)
        pinned = room * np.abs(earlier_slack) < slack * np.abs(earlier_room)
    pinned[: form.free], room[: form.free] = False, MOST_ROOM
    x[pinned] = 0.0
    np.copyto(x[boxed], form.upper, where=(pinned & nearer_upper)[boxed])

    stiffness = np.where(pinned, PINNED, np.clip(room, LEAST_ROOM, MOST_ROOM) ** -2)
    kkt.factorize(stiffness)
    sides, changes = np.zeros((2, 2, n + form.rows))
    primal, dual = sides[0, n:], sides[1, :n]
    for _ in range(ROUNDS):
        primal[:] = form.b - form.matrix.matvec(x)
        dual[:] = np.where(pinned, 0.0, form.c - form.matrix.rmatvec(y))
        run.matvecs += 2
        miss = max(largest(primal), largest(dual))
        if not miss > RESIDUAL_FLOOR:
            break
        allowed = max(GAIN * miss, RESIDUAL_FLOOR)
        kkt.solve_into(sides, changes, (allowed, allowed))
        x += np.where(pinned, 0.0, changes[0, :n])
        y += changes[1, n:]
    return x, y


def _pairs(form: StandardForm, point: Point, nearer_upper: Mask) -> tuple[Vector, Vector]:
    """Each variable's distance from its nearer bound, and that bound's multiplier."""
    room, boxed = point.x.copy(), form.boxed_columns
    np.subtract(form.upper, room[boxed], out=room[boxed], where=nearer_upper[boxed])
    return room, np.where(nearer_upper, -point.z, point.z)
