"""Paige and Saunders' LSQR, preconditioned from the right.

scipy's takes a preconditioner only as a factor R of M = RᵀR. Bidiagonalising in M's inner product
gives the same iterates from solves with M alone, which is what our LDLᵀ offers.
"""

import math
from collections.abc import Callable

import numpy as np

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.linalg.vectors import add_multiple, dot, norm

Operator = Callable[[Vector], Vector]

ORTHOGONAL = 1e-13  # a residual this close to normal to the range cannot be reduced


def lsqr(
    product: Operator,
    transposed: Operator,
    precondition: Operator,
    side: Vector,
    allowed: float,
    most: int,
    limits: Limits,
) -> tuple[Vector, int]:
    """Minimise ‖Jq − side‖ until it is `allowed`, and return q and the iterations taken.

    `precondition` solves with an M that is near JᵀJ. Each operator returns a new array.
    """
    residual = norm(side)
    u = side / (residual or 1.0)
    p = transposed(u)  # always Mv
    v, alpha = _normalise(p, precondition)
    solution, search, diagonal = np.zeros(len(v)), v.copy(), alpha
    for taken in range(most):
        if not (residual > allowed and abs(diagonal) > ORTHOGONAL):
            return solution, taken
        limits.check()
        u, previous = product(v), u
        add_multiple(u, -alpha, previous)
        beta = norm(u)
        u /= beta or 1.0
        p, previous = transposed(u), p
        add_multiple(p, -beta, previous)
        v, alpha = _normalise(p, precondition)

        # One rotation keeps the bidiagonal matrix upper triangular.
        pivot = math.hypot(diagonal, beta)
        cosine, sine = diagonal / pivot, beta / pivot
        add_multiple(solution, cosine * residual / pivot, search)
        search *= -sine * alpha / pivot
        search += v
        residual, diagonal = sine * residual, -cosine * alpha
    return solution, most


def _normalise(p: Vector, precondition: Operator) -> tuple[Vector, float]:
    """Scale p in place so that v = M⁻¹p has unit M-norm. Returns v and its former norm."""
    v = precondition(p)
    size = math.sqrt(max(dot(v, p), 0.0))
    v /= size or 1.0
    p /= size or 1.0
    return v, size
