"""Each test of a ray stops a false proof that the others let through."""

import numpy as np
import pytest

from lpsolve_cli import Model, verify
from lpsolve_cli.core.certificates import DualRay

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


def chain(periods):
    """Each stock is at most four times the last, and the first is at most 1."""
    matrix = np.eye(periods) - 4 * np.eye(periods, k=-1)
    return Model(matrix, -np.eye(periods)[-1], row_upper=np.eye(periods)[0])


def test_a_fading_direction_cannot_hide_a_defect_at_its_faint_end():
    model, ray = chain(17), 4.0 ** np.arange(17)
    assert verify.primal_ray(model, ray).normwise_fault() is None
    assert "defect at row R0" in verify.primal_ray_fault(model, ray)


def test_fading_multipliers_cannot_either():
    # Each stock is at least four times the last, and the first at least 1: feasible, if far off.
    matrix = np.eye(17) - 4 * np.eye(17, k=-1)
    model, ray = Model(matrix, 0, row_lower=np.eye(17)[0]), 4.0 ** -np.arange(17)
    assert verify.dual_ray(model, ray).normwise_fault() is None
    assert "defect at column C16" in verify.dual_ray_fault(model, ray)


@pytest.mark.parametrize(("shortage", "is_proof"), [(2e-12, False), (6e-10, True)])
def test_a_shortage_in_the_twelfth_digit_is_residue(shortage, is_proof):
    model = CONFLICT.replace(row_lower=[2 + 4 * shortage, -np.inf])
    assert verify.dual_ray(model, [1, -1]).normwise_fault() is None
    report = verify.Check(model, 1e-8).test(DualRay(np.array([1.0, -1.0])))
    assert (report.passed, report.is_slight) == (is_proof, not is_proof)
