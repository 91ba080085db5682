"""From a nearly optimal point to an optimal basis, after Megiddo, and Bixby and Saltzman."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from lpsolve_cli.core.certificates import BASIC, Point, Statuses
from lpsolve_cli.core.sparse import Indices, Mask, Vector
from lpsolve_cli.engines.protocol import PAUSE, Engine, Run, Step
from lpsolve_cli.engines.simplex.push_order import push_all_duals, push_all_primals
from lpsolve_cli.engines.simplex.simplex import Simplex
from lpsolve_cli.engines.simplex.steps import Stepper, bytes_needed, new_tableau
from lpsolve_cli.engines.simplex.tableau import Tableau
from lpsolve_cli.forms.logical_form import LogicalForm, logical_form

LEAST_STARTING_PIVOT = 1e-2  # a column refused here can still enter by a push
LEAST_GIVEN_PIVOT = 1e-9  # of a basis that has already served, on the presolved model
LARGEST_INVERSE = 1e6  # an entry of B⁻¹ beyond it costs the pushes half their digits
ROUNDING = 1e-9  # what postsolve may leave of a reduced cost, or of the distance to a bound
TINY = 1e-30  # keeps 0/0 out of a ratio
# The guess compares ratios in bins of three octaves, out to about 1e5 on either side of 1.
BIN_OCTAVES, BINS_EACH_WAY = 3, 5
BIN_PENALTY = 1.3  # for each bin away from a ratio of 1, so that only a clear gap moves the guess


def cross_over(form: LogicalForm, run: Run, rays: bool = False) -> Iterator[Step]:
    """Claim optimal vertices near the run's start. If that has a basis, they are near it too."""
    tableau = new_tableau(form, run, "crossover")
    tableau.miss_factor = 1.0  # the costly solves here are dense, and read memory in order
    for step in _steps(tableau, run, rays):
        yield step
        run.limits.require_memory(bytes_needed(form, tableau.factors.bytes_held()), "crossover")


def _steps(tableau: Tableau, run: Run, rays: bool) -> Iterator[Step]:
    assert isinstance(run.start, Point)
    form, stepper = tableau.form, Stepper(run)
    for _ in push_to_basis(tableau, *form.scale(run.start), run.start.basis):
        stepper.count(tableau)
        yield PAUSE
    yield from stepper.solve(Simplex(tableau, rays))


CROSSOVER = Engine(logical_form, cross_over, None)
# From a point at which a method stalled, so that there may be no optimum.
RESCUE = Engine(logical_form, partial(cross_over, rays=True), None)


def push_to_basis(
    tableau: Tableau, x: Vector, z: Vector, statuses: Statuses | None = None
) -> Iterator[None]:
    """Find a basis that would be optimal if the values x and reduced costs z were exact.

    `statuses` are postsolve's, whose basic variables are right but for a few that the pushes mend.
    Yields now and then, so that the caller can stop it.
    """
    lower, upper = tableau.form.lower, tableau.form.upper
    x = np.clip(x, lower, upper)
    room = np.minimum(x - lower, upper - x)
    freedom = (room + TINY) / (np.abs(z) + TINY)

    # Of a reduced cost and the distance to the bound that it leans on, the smaller must vanish.
    bound = np.where(z > 0, lower, upper)
    distance, price = np.abs(x - bound), np.abs(z)
    at_bound = distance <= price * (_emptiest_ratio(distance, price) if statuses is None else 1.0)
    x, z = np.where(at_bound, bound, x), np.where(at_bound, z, 0.0)
    tableau.values[:], tableau.reduced_costs[:] = x, z
    tableau.lowers[:], tableau.uppers[:] = lower, upper

    if statuses is None:
        inside, leaning = (lower < x) & (x < upper), z != 0
        _start_basis(tableau, _ordered(inside, -freedom))
    else:
        inside, leaning = ~at_bound & (room > ROUNDING * (1 + np.abs(x))), np.abs(z) > ROUNDING
        tableau.set_basis(np.flatnonzero(statuses == BASIC).astype(np.int32), LEAST_GIVEN_PIVOT)
    yield from push_all_duals(tableau, _ordered((tableau.positions >= 0) & leaning, freedom))
    yield from push_all_primals(tableau, _ordered((tableau.positions < 0) & inside, freedom))


def _emptiest_ratio(distance: Vector, price: Vector) -> float:
    """The ratio of distance to price that best parts the variables at bounds from the others.

    The ratios drift towards 0 and ∞ as the point converges, but the gap need not open around 1.
    """
    ratios = np.clip(distance / (price + TINY), TINY, 1 / TINY)
    bins = np.clip(np.frexp(ratios)[1] // BIN_OCTAVES, -BINS_EACH_WAY - 1, BINS_EACH_WAY)
    counts = np.bincount(bins + BINS_EACH_WAY + 1, minlength=2 * BINS_EACH_WAY + 2)[1:-1]
    edges = np.arange(1 - BINS_EACH_WAY, BINS_EACH_WAY)
    crowding = (1 + counts[:-1] + counts[1:]) * BIN_PENALTY ** np.abs(edges)
    return 2.0 ** (BIN_OCTAVES * int(edges[crowding.argmin()]))


def _start_basis(tableau: Tableau, candidates: Indices) -> None:
    """Make a well-conditioned basis of as many candidates as it can hold.

    Good pivots do not rule out a huge inverse. Swapping a column for the logical that a huge
    entry points to multiplies the determinant by that entry, so few swaps are needed.
    """
    tableau.set_basis(candidates, LEAST_STARTING_PIVOT)
    factors, probe = tableau.factors, np.cos(np.arange(tableau.size))  # any without a pattern
    for _ in range(tableau.size):
        growth = np.abs(factors.solved(probe))
        position = int(growth.argmax())
        if not growth[position] > LARGEST_INVERSE:
            return
        inverse_row = factors.solved(np.arange(tableau.size) == position, transposed=True)
        row = int(np.abs(inverse_row).argmax())
        if not abs(inverse_row[row]) > LARGEST_INVERSE / 100:
            return
        rest = tableau.values[factors.basis[position]]
        tableau.exchange(position, tableau.form.structurals + row, -inverse_row[row], rest)
        tableau.limits.check()


def _ordered(chosen: Mask, key: Vector) -> Indices:
    variables = np.flatnonzero(chosen).astype(np.int32)
    return variables[np.argsort(key[variables], kind="stable")]
