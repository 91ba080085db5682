"""Each of the three tests of a ray stops a false proof that the other two let through."""

import numpy as np
import pytest

from lpsolve_cli import Model, verify

CONFLICT = Model([[1, 1], [1, 1]], [0, 0], row_lower=[3, -np.inf], row_upper=[np.inf, 2])
ENDLESS = Model([[1, -1]], [-1, 0], row_upper=1)


@pytest.mark.parametrize("size", [1e-300, 1.0, 1e300])
def test_true_rays_hold_at_any_length(size):
    assert verify.dual_ray_fault(CONFLICT, [size, -size]) is None
    assert verify.primal_ray_fault(ENDLESS, [size, size]) is None


@pytest.mark.parametrize("ray", [[0, 0], [-1, 1], [1, 0], [np.nan, -1], [np.inf, -np.inf]])
def test_other_vectors_prove_nothing(ray):
    assert verify.dual_ray_fault(CONFLICT, ray)
    assert verify.primal_ray_fault(ENDLESS, ray)


def test_rounding_in_the_data_is_no_margin():
    sums = [0.1, 0.2, 0.3]
    model = Model([[1, 0], [0, 1], [1, 1]], [0, 0], sums, sums)
    assert "margin" in verify.dual_ray_fault(model, [1, 1, -1])


def test_defects_must_be_small_beside_the_margin():
    # Feasible at (0, 1000): the defect is tiny, but the margin is no larger.
    model = Model([[1, 1e-9], [1, 0], [0, 1]], [0, 0], [1e-6, 0, 0], [np.inf, 0, np.inf])
    assert "of its margin" in verify.dual_ray_fault(model, [1, -1, 0])


def test_a_large_right_hand_side_is_no_proof():
    model = Model([[1]], [0], row_lower=2e6)
    assert "of its size" in verify.dual_ray_fault(model, [1])


def test_a_large_cost_is_no_proof():
    model = Model([[1]], [-2e6], row_upper=1)
    assert "of its size" in verify.primal_ray_fault(model, [1])


def test_a_ray_must_improve_in_the_models_own_sense():
    assert verify.primal_ray_fault(ENDLESS.replace(sense="maximize"), [1, 1])


def test_unbounded_needs_a_feasible_point():
    # The last column improves without end, but the rows conflict.
    model = CONFLICT.replace(matrix=[[1, 0], [1, 0]], cost=[0, -1])
    assert verify.primal_ray_fault(model, [0, 1]) is None
    assert all(verify.feasibility_fault(model, [x, 0]) for x in (2, 2.5, 3))
    assert verify.feasibility_fault(ENDLESS, [1, 0]) is None
