"""From a nearly optimal point to an optimal basis, after Megiddo, and Bixby and Saltzman."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from lpsolve_cli.core.certificates import BASIC, Point, Statuses
from lpsolve_cli.core.sparse import Indices, Mask, Vector
from lpsolve_cli.engines.protocol import PAUSE, Engine, Run, Step
from lpsolve_cli.engines.simplex.pushes import push_duals, push_primals
from lpsolve_cli.engines.simplex.simplex import Simplex
from lpsolve_cli.engines.simplex.steps import Stepper, new_tableau
from lpsolve_cli.engines.simplex.tableau import Tableau
from lpsolve_cli.forms.logical_form import LogicalForm, logical_form

LEAST_STARTING_PIVOT = 1e-2  # a column refused here can still enter by a push
LEAST_GIVEN_PIVOT = 1e-9  # of a basis that has already served, on the presolved model
LARGEST_INVERSE = 1e6  # an entry of B⁻¹ beyond it costs the pushes half their digits
ON_BOUND = 1e-9  # relative; what postsolve's rounding may leave between a value and its bound
TINY = 1e-30  # keeps 0/0 out of a ratio
PUSHES_PER_PAUSE = 256  # a few milliseconds


def cross_over(form: LogicalForm, run: Run, rays: bool = False) -> Iterator[Step]:
    """Claim optimal vertices near the run's start. If that has a basis, they are near it too."""
    assert isinstance(run.start, Point)
    tableau, stepper = new_tableau(form, run, "crossover"), Stepper(run)
    x, z = form.scale(run.start)
    if run.start.basis is None:
        pushes = push_to_basis(tableau, x, z)
    else:
        pushes = _complete_basis(tableau, x, run.start.basis)
    for _ in pushes:
        stepper.count(tableau)
        yield PAUSE
    yield from stepper.solve(Simplex(tableau, rays))


CROSSOVER = Engine(logical_form, cross_over, None)
# From a point at which a method stalled, so that there may be no optimum.
RESCUE = Engine(logical_form, partial(cross_over, rays=True), None)


def push_to_basis(tableau: Tableau, x: Vector, z: Vector) -> Iterator[None]:
    """Find a basis that would be optimal if the values x and reduced costs z were exact.

    Yields now and then, so that the caller can stop it.
    """
    lower, upper = tableau.form.lower, tableau.form.upper
    x = np.clip(x, lower, upper)
    freedom = (np.minimum(x - lower, upper - x) + TINY) / (np.abs(z) + TINY)

    # Of a reduced cost and the distance to the bound that it leans on, the smaller must vanish.
    bound = np.where(z > 0, lower, upper)
    at_bound = np.abs(x - bound) <= np.abs(z)
    x, z = np.where(at_bound, bound, x), np.where(at_bound, z, 0.0)
    tableau.values[:], tableau.reduced_costs[:] = x, z
    tableau.lowers[:], tableau.uppers[:] = lower, upper
    inside = (lower < x) & (x < upper)

    _start_basis(tableau, _ordered(inside, -freedom))
    yield from _in_batches(
        push_duals, tableau, _ordered((tableau.positions >= 0) & (z != 0), freedom)
    )
    yield from _in_batches(
        push_primals, tableau, _ordered((tableau.positions < 0) & inside, freedom)
    )


def _complete_basis(tableau: Tableau, x: Vector, statuses: Statuses) -> Iterator[None]:
    """Postsolve says which variables are basic, and x says where the others are."""
    lower, upper = tableau.form.lower, tableau.form.upper
    tableau.values[:] = x = np.clip(x, lower, upper)
    tableau.set_basis(np.flatnonzero(statuses == BASIC).astype(np.int32), LEAST_GIVEN_PIVOT)
    room = np.minimum(x - lower, upper - x)
    inside = (tableau.positions < 0) & (room > ON_BOUND * (1 + np.abs(x)))
    yield from _in_batches(push_primals, tableau, _ordered(inside, room))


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


def _in_batches(
    push: Callable[[Tableau, Indices], None], tableau: Tableau, variables: Indices
) -> Iterator[None]:
    for first in range(0, len(variables), PUSHES_PER_PAUSE):
        push(tableau, variables[first : first + PUSHES_PER_PAUSE])
        yield


def _ordered(chosen: Mask, key: Vector) -> Indices:
    variables = np.flatnonzero(chosen).astype(np.int32)
    return variables[np.argsort(key[variables], kind="stable")]
