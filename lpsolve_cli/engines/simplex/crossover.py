"""From a nearly optimal point to an optimal basis, after Megiddo, and Bixby and Saltzman."""

import math
from collections.abc import Callable, Generator, Iterator
from functools import partial

import numpy as np

from lpsolve_cli.core.certificates import BASIC, Point, Statuses
from lpsolve_cli.core.sparse import Indices, Mask, Vector
from lpsolve_cli.engines.protocol import PAUSE, Engine, Run, Step
from lpsolve_cli.engines.simplex.joint_pushes import DualPush, PrimalPush
from lpsolve_cli.engines.simplex.pushes import push_duals, push_primals
from lpsolve_cli.engines.simplex.simplex import Simplex
from lpsolve_cli.engines.simplex.steps import Stepper, new_tableau
from lpsolve_cli.engines.simplex.tableau import Tableau
from lpsolve_cli.forms.logical_form import LogicalForm, logical_form

LEAST_STARTING_PIVOT = 1e-2  # a column refused here can still enter by a push
LEAST_GIVEN_PIVOT = 1e-9  # of a basis that has already served, on the presolved model
LARGEST_INVERSE = 1e6  # an entry of B⁻¹ beyond it costs the pushes half their digits
ROUNDING = 1e-9  # what postsolve may leave of a reduced cost, or of the distance to a bound
TINY = 1e-30  # keeps 0/0 out of a ratio
WORK_PER_PAUSE = 1e7  # in rough nanoseconds
FEW_PUSHES = 100  # so many take less time one by one than a joint push takes to begin
# A sample's mean cost is steady enough from this size. On a chain, it falls as fast as they grow.
LEAST_SAMPLE, SAMPLE_GROWTH = 16, 4
CHEAP_PUSH = 2e4  # in rough nanoseconds; a chain that costs no more is not worth cutting
GOLDEN_RATIO = (1 + math.sqrt(5)) / 2  # the fractions of its multiples are spread most evenly

Push = Callable[[Tableau, Indices, float], int]


def cross_over(form: LogicalForm, run: Run, rays: bool = False) -> Iterator[Step]:
    """Claim optimal vertices near the run's start. If that has a basis, they are near it too."""
    assert isinstance(run.start, Point)
    tableau, stepper = new_tableau(form, run, "crossover"), Stepper(run)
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
    at_bound = np.abs(x - bound) <= np.abs(z)
    x, z = np.where(at_bound, bound, x), np.where(at_bound, z, 0.0)
    tableau.values[:], tableau.reduced_costs[:] = x, z
    tableau.lowers[:], tableau.uppers[:] = lower, upper

    if statuses is None:
        inside, leaning = (lower < x) & (x < upper), z != 0
        _start_basis(tableau, _ordered(inside, -freedom))
    else:
        inside, leaning = ~at_bound & (room > ROUNDING * (1 + np.abs(x))), np.abs(z) > ROUNDING
        tableau.set_basis(np.flatnonzero(statuses == BASIC).astype(np.int32), LEAST_GIVEN_PIVOT)
    yield from _push_duals(tableau, _ordered((tableau.positions >= 0) & leaning, freedom))
    yield from _push_primals(tableau, _ordered((tableau.positions < 0) & inside, freedom))


def _push_duals(tableau: Tableau, variables: Indices) -> Iterator[None]:
    """A joint pivot costs more, which pays once the obstacles are few for the variables pushed."""
    if len(variables) > FEW_PUSHES:
        variables = yield from _cut_chains(push_duals, tableau, variables)
        if len(variables) > max(FEW_PUSHES, tableau.form.structurals):
            yield from _jointly(DualPush, tableau)
            return
    yield from _singly(push_duals, tableau, variables)


def _push_primals(tableau: Tableau, variables: Indices) -> Iterator[None]:
    if len(variables) > FEW_PUSHES:
        variables = yield from _cut_chains(push_primals, tableau, variables)
    if len(variables) > FEW_PUSHES:
        yield from _jointly(PrimalPush, tableau)
        is_free = np.isinf(tableau.lowers[variables]) & np.isinf(tableau.uppers[variables])
        variables = variables[is_free & (tableau.positions[variables] < 0)]
    yield from _singly(push_primals, tableau, variables)


def _cut_chains(push: Push, tableau: Tableau, variables: Indices) -> Generator[None, None, Indices]:
    """Push ever larger scattered samples while that makes pushes cheaper, and return the rest.

    Where the basis is a long chain, as over many periods, a push runs along it and its pivot cuts
    it. Cuts in turn from one end would take quadratic time.
    """
    count = len(variables)
    order = np.argsort(np.arange(count) * GOLDEN_RATIO % 1, kind="stable")
    done, end, last_cost = 0, max(LEAST_SAMPLE, math.isqrt(count) // 2), math.inf
    while done < count:
        work, sample = tableau.work(), variables[order[done:end]]
        yield from _singly(push, tableau, sample)
        cost, done, end = (tableau.work() - work) / len(sample), end, SAMPLE_GROWTH * end
        if not CHEAP_PUSH < cost < last_cost / (SAMPLE_GROWTH - 1):
            break
        last_cost = cost
    return variables[np.sort(order[done:])]


def _singly(push: Push, tableau: Tableau, variables: Indices) -> Iterator[None]:
    while len(variables):
        variables = variables[push(tableau, variables, tableau.work() + WORK_PER_PAUSE) :]
        yield


def _jointly(kind: type[PrimalPush | DualPush], tableau: Tableau) -> Iterator[None]:
    try:
        push = kind(tableau)
        while not push.advance(tableau.work() + WORK_PER_PAUSE):
            yield
    finally:  # a tableau that is kept must be fit for the simplex method, even after a stop
        tableau.store()
        tableau.edge_weights[:] = 1.0
        tableau.load()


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
