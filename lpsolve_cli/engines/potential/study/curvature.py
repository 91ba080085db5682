"""Directions along which the potential curves downwards."""

from collections.abc import Callable

import numpy as np

from lpsolve_cli.engines.potential.study.potential import Potential, without
from lpsolve_cli.sparse import Vector

LANCZOS_STEPS = 100
SUPPORT = 1e-3  # of the mean entry; smaller entries are left out of the Lanczos direction

Solver = Callable[[Vector], Vector]


def exact(potential: Potential) -> Vector | None:
    """The most negative curvature, in the metric of K = ∇²f + (f/ρ)X⁻².

    φ's Hessian is a multiple of K less one of ∇f∇fᵀ, so that direction is K⁻¹∇f, kept on the
    simplex. An objective may offer `factorize(diagonal)`, giving a solver for ∇²f plus that
    diagonal; otherwise the Hessian is formed in full.
    """
    objective, e = potential.objective, potential.on_simplex
    diagonal = potential.gap / potential.rho * potential.inverse**2
    if hasattr(objective, "factorize"):
        solve: Solver = objective.factorize(diagonal)
        toward, across = solve(potential.slope), solve(e)
    else:
        hessian = [objective.hessian_vector(potential.x, unit) for unit in np.eye(len(e))]
        sides = np.column_stack([potential.slope, e])
        try:
            toward, across = np.linalg.solve(hessian + np.diag(diagonal), sides).T
        except np.linalg.LinAlgError:
            return None
    across = across / (e @ across)
    direction = toward - across * (e @ toward)
    # Newton's direction for K also centres the point, so it is preferred if it curves down too.
    centring = direction - (potential.x - across) / 2
    if centring @ potential.hessian_vector(centring) < 0:
        direction = centring
    return direction if np.isfinite(direction).all() else None


def lanczos(potential: Potential) -> Vector | None:
    """The least eigenvector of X∇²φX, projected on the simplex and confined to the entries that
    are not near zero, as in the report's section 2.3. None if its eigenvalue is not negative."""
    x, e = potential.x, potential.on_simplex
    scale = np.where(potential.scale >= SUPPORT / e.sum(), potential.scale, 0.0)
    normal = scale * e
    vectors = np.empty((min(LANCZOS_STEPS, len(x)), len(x)))
    tridiagonal = np.zeros((len(vectors), len(vectors)))
    v, count = without(scale * potential.slope, normal), 0
    negligible = 0.0
    while count < len(vectors) and (size := float(np.linalg.norm(v))) > negligible:
        vectors[count] = v / size
        v = without(scale * potential.hessian_vector(scale * vectors[count]), normal)
        negligible, count = 1e-10 * float(np.linalg.norm(v)), count + 1
        tridiagonal[count - 1, :count] = overlaps = vectors[:count] @ v
        v = without(v - overlaps @ vectors[:count], normal)
    if count == 0 or not np.isfinite(tridiagonal).all():
        return None
    values, ritz = np.linalg.eigh(tridiagonal[:count, :count])
    return scale * (ritz[:, 0] @ vectors[:count]) if values[0] < 0 else None


CURVATURES = {"exact": exact, "lanczos": lanczos, "none": None}
