"""Starting points."""

import numpy as np

from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.engines.ipm.iterate import Iterate
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.forms.standard_form import StandardForm
from lpsolve_cli.linalg.kkt.system import KKTSystem
from lpsolve_cli.linalg.vectors import dot

# In a form scaled to 1:
LARGE_BOUND = 1e2
LEAST_ENTRY = 1e-4  # the least-squares point can be complementary already


def centred_start(form: StandardForm, kkt: KKTSystem, run: Run) -> Iterate:
    """All ones, which is exactly on the central path."""
    point = Iterate(form)
    point.left[:] = point.right[:] = 1.0
    return point


def least_squares_start(form: StandardForm, kkt: KKTSystem, run: Run) -> Iterate:
    """Mehrotra's point: the least-norm solutions of the primal and dual equations, moved inside.

    A large upper bound is left out, or it would draw its column halfway there. Its pair zw is
    centred afterwards.
    """
    point, n, boxed = Iterate(form), form.columns, form.boxed_columns
    near = form.upper < LARGE_BOUND
    weights = np.ones(n)
    weights[boxed] += near  # x and z share a column, as do s and w
    kkt.factorize(weights)
    sides = np.zeros((2, n + form.rows))
    sides[0, boxed], sides[0, n:], sides[1, :n] = -form.upper * near, form.b, form.c
    primal, dual = solutions = np.empty_like(sides)
    kkt.solve_into(sides, solutions, (1e-4, 1e-4))

    left = np.concatenate([primal[form.free : n], (form.upper - primal[boxed])[near]])
    right = np.concatenate([-dual[form.free : n], dual[boxed][near]])
    mu = move_inside(left, right, LEAST_ENTRY) if len(left) else 1.0
    signed = n - form.free
    point.x[: form.free], point.y[:] = primal[: form.free], dual[n:]
    point.left[:signed], point.right[:signed] = left[:signed], right[:signed]
    point.z[:] = np.maximum(form.upper - point.x[boxed], point.x[boxed])
    point.w[:] = mu / point.z
    point.z[near], point.w[near] = left[signed:], right[signed:]
    point.primal[-1], point.dual[-1] = 1.0, mu
    return point


def move_inside(left: Vector, right: Vector, least: float) -> float:
    """Mehrotra's shifts, which make x (`left`) and s (`right`) positive. Returns μ = xᵀs / n."""
    left += max(-1.5 * left.min(), 0.0) + least
    right += max(-1.5 * right.min(), 0.0) + least
    half_product = 0.5 * dot(left, right)
    left_shift, right_shift = half_product / right.sum(), half_product / left.sum()
    left += left_shift
    right += right_shift
    return dot(left, right) / len(left)
