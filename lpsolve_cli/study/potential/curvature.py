"""Directions along which the potential curves downwards."""

import numpy as np

from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.study.potential.hessian import hessian_solver
from lpsolve_cli.study.potential.potential import Potential

LANCZOS_STEPS = 100
SUPPORT = 1e-3  # relative to the mean entry; smaller entries are left out of the Lanczos direction
LEFT_OUT = 1e-8  # of such an entry's weight in the projection, which cannot take a zero
SETTLED, MOST_SHIFTS = 1e-3, 12  # the relative change that ends the search for an eigenvalue


def exact(potential: Potential) -> Vector | None:
    """Our own direction: Newton's for K = ∇²f + (f/ρ)X⁻², if φ curves down along it.

    It mostly does, and it also centres the point. Otherwise this is the most negative curvature in
    K's metric, which is K⁻¹∇f, since φ's Hessian is a multiple of K less one of ∇f∇fᵀ.
    """
    central = potential.gap / potential.rho * potential.inverse
    solve = hessian_solver(potential, central * potential.inverse)
    direction = solve(potential.slope - central)
    if not direction @ potential.hessian_vector(direction) < 0:
        direction = solve(potential.slope)
    return direction if np.isfinite(direction).all() else None


def eigen(potential: Potential) -> Vector | None:
    """The least eigenvector of X∇²φX, projected. None if its eigenvalue is not negative.

    The matrix is positive definite but for a term of rank one, so it has at most one negative
    eigenvalue, −t. Its direction is d = (K + t(f/ρ)X⁻²)⁻¹∇f, for the t at which h = ∇fᵀd / f is 1.
    1/h is concave in t, so Newton's method climbs to that root from 0, without a dense matrix.
    """
    mu, shift = potential.gap / potential.rho, 0.0
    for _ in range(MOST_SHIFTS):
        diagonal = mu * (potential.inverse**2 + shift / potential.scale**2)
        direction = hessian_solver(potential, diagonal)(potential.slope)
        h = potential.slope @ direction / potential.gap
        scaled = direction / potential.scale
        rise = h * (h - 1) * potential.rho / (scaled @ scaled)
        if not rise > SETTLED * shift:
            break
        shift += float(rise)
    return direction if shift > 0 and np.isfinite(direction).all() else None


def lanczos(potential: Potential) -> Vector | None:
    """An estimate of `eigen` from products alone, confined to the entries that are not near zero,
    as in section 2.3 of Liu, Gao and Ye (2022)."""
    x = potential.x
    kept = potential.scale >= SUPPORT * x[potential.free :].mean()
    scale = potential.scale * kept
    reduce = potential.region.reducer(np.where(kept, potential.scale, LEFT_OUT * x) ** 2)
    vectors = np.empty((min(LANCZOS_STEPS, len(x)), len(x)))
    tridiagonal = np.zeros((len(vectors), len(vectors)))
    v, count = scale * reduce(potential.slope), 0
    negligible = 0.0
    while count < len(vectors) and (size := float(np.linalg.norm(v))) > negligible:
        vectors[count] = v / size
        v = scale * reduce(potential.hessian_vector(scale * vectors[count]))
        negligible, count = 1e-10 * float(np.linalg.norm(v)), count + 1
        tridiagonal[count - 1, :count] = overlaps = vectors[:count] @ v
        v = scale * reduce((v - overlaps @ vectors[:count]) / potential.scale)
    if count == 0 or not np.isfinite(tridiagonal).all():
        return None
    values, ritz = np.linalg.eigh(tridiagonal[:count, :count])
    return scale * (ritz[:, 0] @ vectors[:count]) if values[0] < 0 else None


CURVATURES = {"exact": exact, "lanczos": lanczos, "eigen": eigen, "none": None}
