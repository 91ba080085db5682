"""Starting points."""

import numpy as np

from lpsolve_cli.engines.interior.iterate import Iterate
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.linalg.kkt import KKTSystem
from lpsolve_cli.linalg.vectors import dot
from lpsolve_cli.standard_form import StandardForm

LEAST_ENTRY = 1e-4  # in a form scaled to 1; the least-squares point can be complementary already


def centred_start(form: StandardForm, kkt: KKTSystem, run: Run) -> Iterate:
    """All ones, which is exactly on the central path."""
    point = Iterate(form)
    point.left[:] = point.right[:] = 1.0
    return point


def least_squares_start(form: StandardForm, kkt: KKTSystem, run: Run) -> Iterate:
    """Mehrotra's point: the least-norm solutions of the primal and dual equations, moved inside."""
    point, n, boxed = Iterate(form), form.columns, form.boxed_columns
    weights = np.ones(n)
    weights[boxed] = 2.0  # x and z share a column, as do s and w
    kkt.factorize(weights)
    sides = np.zeros((2, n + form.rows))
    sides[0, boxed], sides[0, n:], sides[1, :n] = -form.upper, form.b, form.c
    primal, dual = solutions = np.empty_like(sides)
    kkt.solve_into(sides, solutions, (1e-4, 1e-4))
    run.factorizations += 1
    run.matvecs += 3 * kkt.solves

    point.x[:], point.z[:] = primal[:n], form.upper - primal[boxed]
    point.y[:], point.w[:] = dual[n:], dual[boxed]
    point.s[form.free :] = -dual[form.free : n]
    left, right = point.left[:-1], point.right[:-1]
    if len(left):
        left += max(-1.5 * left.min(), 0.0) + LEAST_ENTRY
        right += max(-1.5 * right.min(), 0.0) + LEAST_ENTRY
        half_product = 0.5 * dot(left, right)
        left_shift, right_shift = half_product / right.sum(), half_product / left.sum()
        left += left_shift
        right += right_shift
    point.primal[-1] = 1.0
    point.dual[-1] = dot(left, right) / len(left) if len(left) else 1.0
    return point
