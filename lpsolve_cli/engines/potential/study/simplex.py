"""The study methods for a caller's own function."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from lpsolve_cli.engines.potential.study import ye
from lpsolve_cli.engines.potential.study.curvature import CURVATURES
from lpsolve_cli.engines.potential.study.potential import Objective, Potential
from lpsolve_cli.engines.potential.study.trust_region import dimension_reduced
from lpsolve_cli.options import OptionError, Options
from lpsolve_cli.sparse import Vector

VARIANTS = ("curvature", "steepest", "primal-dual")


class SimplexResult(NamedTuple):
    """The minimum lies between `bound` and `value`, which is f(x). `converged` says that they are
    within the tolerance. `potentials` holds φ at the start and after each step."""

    x: Vector
    value: float
    bound: float
    converged: bool
    potentials: list[float]


def minimize_on_simplex(
    objective: Objective,
    size: int,
    *,
    variant: str = "curvature",
    curvature: str = "exact",
    minimum: float | None = None,
    lipschitz: float | None = None,
    tol: float = 1e-6,
    max_iter: int = 10_000,
) -> SimplexResult:
    """Minimise a smooth convex function over the x ≥ 0 whose `size` entries sum to 1.

    `objective` has the methods `value(x)`, `gradient(x)` and `hessian_vector(x, v)`. Give its
    `minimum` if that is known. `steepest` and `primal-dual` use a `lipschitz` constant of the
    gradient, and estimate one at the centre if none is given. The search ends when
    value − bound ≤ tol·(1 + |value|).
    """
    if variant not in VARIANTS:
        raise OptionError("variant", f"must be one of {', '.join(VARIANTS)}, not {variant!r}")
    if size < 1:
        raise OptionError("size", f"must be at least 1, not {size!r}")
    if lipschitz is not None and not lipschitz >= 0:
        raise OptionError("lipschitz", f"must be at least 0, not {lipschitz!r}")
    Options(curvature=curvature, tol=tol, max_iter=max_iter)  # refuses what `solve` would

    potential = Potential(objective, size, minimum)
    if np.shape(potential.slope) != (size,):
        raise ValueError(f"the gradient needs {size} entries, not {np.shape(potential.slope)}")
    if not np.isfinite(potential.value + potential.slope).all():
        raise ValueError("the function and its gradient must be finite at the simplex's centre")
    if variant == "curvature":
        states = dimension_reduced(potential, CURVATURES[curvature])
    else:
        gamma = ye.estimate_lipschitz(objective, potential.x) if lipschitz is None else lipschitz
        states = (ye.steepest if variant == "steepest" else ye.primal_dual)(potential, gamma)

    potentials = []
    for state in islice(states, max_iter + 1):
        potentials.append(state.potential)
        bound = state.bound if minimum is None else minimum
        if converged := bool(state.value - bound <= tol * (1 + abs(state.value))):
            break
    return SimplexResult(state.x, float(state.value), bound, converged, potentials)
