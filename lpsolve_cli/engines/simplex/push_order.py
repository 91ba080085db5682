"""Which pushes are made one by one, in what order, and which jointly.

Each function yields now and then, so that the caller can stop it.
"""

import math
from collections.abc import Callable, Generator, Iterator

import numpy as np

from lpsolve_cli.core.sparse import Indices
from lpsolve_cli.engines.simplex.joint_pushes import DualPush, PrimalPush
from lpsolve_cli.engines.simplex.pushes import push_duals, push_primals
from lpsolve_cli.engines.simplex.tableau import Tableau

WORK_PER_PAUSE = 1e7  # in rough nanoseconds
FEW_PUSHES = 100  # so many take less time one by one than a joint push takes to begin
# A sample's mean cost is steady enough from this size. On a chain, it falls as fast as they grow.
LEAST_SAMPLE, SAMPLE_GROWTH = 16, 4
CHEAP_PUSH = 2e4  # in rough nanoseconds; a chain that costs no more is not worth cutting
GOLDEN_RATIO = (1 + math.sqrt(5)) / 2  # the fractions of its multiples are spread most evenly

Push = Callable[[Tableau, Indices, float], int]


def push_all_duals(tableau: Tableau, variables: Indices) -> Iterator[None]:
    """A joint pivot costs more, which pays once the obstacles are few for the variables pushed."""
    if len(variables) > FEW_PUSHES:
        variables = yield from _cut_chains(push_duals, tableau, variables)
        if len(variables) > max(FEW_PUSHES, tableau.form.structurals):
            yield from _jointly(DualPush, tableau)
            return
    yield from _singly(push_duals, tableau, variables)


def push_all_primals(tableau: Tableau, variables: Indices) -> Iterator[None]:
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
