"""Centres, and planes moved through them."""

import numpy as np
import pytest
from scipy import linalg, optimize, sparse

from lpsolve_cli import Model, read_mps
from lpsolve_cli.convex import NoCenter, center, cutting_planes, fair_pareto_point
from testbed.generators.random_lps import random_lp
from testbed.peers.highs import reference
from tests.support.command import INFEASIBLE, UNBOUNDED, WORKSHOP
from tests.support.data import each_model

TRIANGLE = Model([[1, 1]], 0, row_upper=1)


def interval(copies):
    """[0, 1], with its lower bound stated many times."""
    return Model([[-1]] * copies + [[1]], 0, row_upper=[0] * copies + [1], column_lower=-np.inf)


def inequalities(model):
    """G and h of Gx ≤ h, for every finite bound."""
    rows = np.vstack([model.matrix, np.eye(model.columns)])
    lower = np.append(model.row_lower, model.column_lower)
    sides = np.concatenate([model.row_upper, model.column_upper, -lower])
    return np.vstack([rows, -rows])[np.isfinite(sides)], sides[np.isfinite(sides)]


@pytest.mark.parametrize("copies", [1, 3, 8, 100])
def test_copies_of_a_bound_push_the_analytic_centre(copies):
    assert center(interval(copies)).x == pytest.approx([copies / (copies + 1)], abs=1e-12)


def test_they_push_the_volumetric_centre_less():
    assert center(interval(8), volumetric=True).x == pytest.approx([2 / 3], abs=1e-7)


def test_the_volumetric_centre_agrees_with_scipy():
    rows, sides = inequalities(WORKSHOP)

    def log_det(x):
        scaled = rows / (sides - rows @ x)[:, None]
        return np.linalg.slogdet(scaled.T @ scaled)[1]

    least = optimize.minimize(log_det, [1.5, 2.5], method="Nelder-Mead", tol=1e-10)
    assert center(WORKSHOP, volumetric=True).x == pytest.approx(least.x, abs=1e-6)


@pytest.mark.parametrize("kind", ["optimal", "degenerate"])
@pytest.mark.parametrize("seed", range(6))
def test_the_centre_is_in_the_relative_interior_and_balanced(seed, kind):
    model = random_lp(seed, kind, size=8)
    lower, upper = np.maximum(model.column_lower, -50), np.minimum(model.column_upper, 50)
    model = model.replace(column_lower=lower, column_upper=upper, sense="minimize", offset=0)
    rows, sides = inequalities(model)
    room = sides - [reference(model.replace(cost=row))[1] for row in rows] > 1e-7
    slacks = sides - rows @ center(model).x
    assert np.array_equal(slacks > 1e-7, room)
    within = linalg.null_space(np.vstack([rows[~room], 0 * lower]))
    assert np.abs((1 / slacks[room]) @ rows[room] @ within).max(initial=0) < 1e-8


@each_model("netlib", lambda entry: entry.name in ("afiro", "sc50b", "boeing2", "degen2"))
def test_netlib_regions_with_forced_equations(entry):
    found = center(read_mps(entry.path))
    assert found.error < 1e-8
    assert found.forced == {"afiro": 0, "sc50b": 2, "boeing2": 40, "degen2": 247}[entry.name]


@pytest.mark.parametrize(
    ("model", "status"),
    [
        (INFEASIBLE, "infeasible"),
        (WORKSHOP.replace(column_lower=3, column_upper=2), "infeasible"),
        (UNBOUNDED, "unbounded"),
        (Model([[1, -1]], 0, 0, 1, -np.inf), "unbounded"),  # a strip, which holds lines
    ],
)
def test_regions_without_a_centre(model, status):
    with pytest.raises(NoCenter) as refusal:
        center(model)
    assert refusal.value.status == status


@pytest.mark.parametrize("volumetric", [False, True])
def test_a_region_of_one_point(volumetric):
    for model, x in [
        (Model([[1, 1]], 0, row_upper=0), [0, 0]),
        (Model([[1, 1], [1, -1]], 0, [3, 1], [3, 1], -np.inf), [2, 1]),
        (Model([[1, 1]], 0, column_lower=2, column_upper=2), [2, 2]),
        (Model(np.zeros((0, 0)), []), []),
    ]:
        assert center(model, volumetric=volumetric).x == pytest.approx(x)


@pytest.mark.parametrize("cuts", [1, 2, 3])
def test_moving_k_planes_shrinks_the_analytic_volume_by_e_to_the_k(cuts):
    normals = np.random.default_rng(0).normal(size=(cuts, 5))
    found = cutting_planes(lambda x: sparse.csr_array(normals), -np.ones(5), 1, max_iter=12)
    assert not found.found and "limit" in found.message and len(found.log_volumes) == 13
    assert np.diff(found.log_volumes[1:]).max() <= -cuts  # the first round adds them


def test_an_oracle_leads_to_a_small_ball():
    middle = np.linspace(-3, 7, 6)
    found = cutting_planes(
        lambda x: None if np.linalg.norm(x - middle) < 1e-5 else x - middle, np.full(6, -10), 10
    )
    assert found.found and found.x == pytest.approx(middle, abs=1e-5)
    assert len(found.log_volumes) < 200


def test_an_empty_set_and_a_bad_oracle():
    assert "no interior" in cutting_planes(lambda x: [[1, 0], [-1, 0]], [0, 0], 1).message
    assert "empty, or no wider" in cutting_planes(lambda x: x - 0.3, [0, 0], 1).message
    for cut, words in (([0, 0], "zero"), ([1, 2, 3], "2 entries"), (([1, 2], 3), "not a matrix")):
        with pytest.raises(ValueError, match=words):
            cutting_planes(lambda x, cut=cut: cut, [0, 0], 1)


@pytest.mark.parametrize("units", [[1, 1], [1, 1000]])
def test_two_equal_claims_get_half_each(units):
    found = fair_pareto_point(TRIANGLE, np.diag(units))
    assert found.converged and found.x == pytest.approx([0.5, 0.5], abs=1e-6)


@pytest.mark.parametrize("favour", [{"alternate": True}, {"weights": [2, 1]}])
def test_cutting_first_or_with_more_weight_wins_more(favour):
    found = fair_pareto_point(TRIANGLE, np.eye(2), **favour)
    assert found.x.sum() == pytest.approx(1, abs=1e-6) and found.x[0] > 0.55


def test_no_objective_can_gain_more_than_is_said():
    objectives = np.array([[3, 5], [1, -1], [-1, 1], [0, 0]])  # two are opposed, one is constant
    found = fair_pareto_point(WORKSHOP, objectives, tol=1e-4)
    rows, sides = inequalities(WORKSHOP)
    no_loss = Model(
        np.vstack([rows, -objectives]),
        0,
        row_upper=np.append(sides, -found.values),
        sense="maximize",
    )
    best = [reference(no_loss.replace(cost=cost))[1] for cost in objectives]
    assert found.converged and (best - found.values <= found.gains).all()
