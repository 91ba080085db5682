"""The check must reject wrong points, however the model is scaled to hide them."""

import math

import numpy as np
import pytest

from lpsolve_cli import Model, solve, verify
from lpsolve_cli.core.certificates import Point

# Maximise 3x + 5y: the optimum is 36 at (2, 6), with duals (0, 1.5, 1).
WORKSHOP = Model([[1, 0], [0, 2], [3, 2]], [3, 5], row_upper=[4, 12, 18], sense="maximize")
OPTIMUM = [2, 6], [0, 1.5, 1], [0, 0]


def test_an_exact_optimum_measures_zero():
    measures = verify.measure(WORKSHOP.replace(offset=7), *OPTIMUM)
    assert measures[:6] == (43, 43, 0, 0, 0, 0)
    assert list(measures.activity) == [2, 12, 18]


def test_the_measures_are_as_defined():
    # Row 0 is over by 1, row 2 by 9; the dual of row 0 leans on a missing bound.
    measures = verify.measure(WORKSHOP, [5, 6], [-2, 1.5, 1], [0, 0])
    assert measures.pinfeas == pytest.approx(math.hypot(1, 9) / (1 + math.hypot(4, 12, 18)))
    assert measures.dinfeas == pytest.approx(math.hypot(2, 2) / (1 + math.hypot(3, 5)))
    assert measures.compl == pytest.approx((45 - 36) / 46)
    assert measures.worst_violation == pytest.approx((2 + 2) / (1 + 3 + 2 + 3))


def test_duals_of_the_other_sense_are_rejected():
    assert not verify.measure(WORKSHOP, [2, 6], [0, -1.5, -1], [6, 10]).holds(1e-8)


def test_a_violated_row_cannot_hide_behind_a_huge_bound():
    model = Model([[1, 0]], [0, 0], row_lower=1, column_upper=[np.inf, 1e15])
    measures = verify.measure(model, [0.5, 0], [0], [0, 0])
    assert max(measures.pinfeas, measures.dinfeas, measures.compl) < 1e-14
    assert measures.faults(1e-8) == ["the worst violation 3.33e-01 exceeds 1e-06"]


def test_a_wrong_dual_cannot_hide_behind_a_huge_cost():
    model = Model([[1, 0]], [-1, 1e15], row_upper=1)
    measures = verify.measure(model, [0, 0], [0], [0, 1e15])
    assert max(measures.pinfeas, measures.dinfeas, measures.compl) < 1e-14
    assert measures.faults(1e-8) == ["the worst violation 5.00e-01 exceeds 1e-06"]


def test_a_violated_row_cannot_hide_in_tiny_units():
    model = Model([[1e-12]], [0], row_lower=1e-12)
    assert not verify.measure(model, [0], [0], [0]).holds(1e-8)


@pytest.mark.parametrize("poison", [math.nan, math.inf, -math.inf, 1e308])
@pytest.mark.parametrize("vector", range(3))
def test_a_point_that_is_not_finite_is_rejected(vector, poison):
    point = [list(values) for values in OPTIMUM]
    point[vector][0] = poison
    assert not verify.measure(WORKSHOP, *point).holds(1e-8)


def test_a_vector_of_the_wrong_length_is_an_error():
    with pytest.raises(ValueError, match="y needs 3 entries"):
        verify.measure(WORKSHOP, [2, 6], [0, 1.5], [0, 0])


def test_crossed_bounds_are_named():
    assert verify.crossed_bounds(WORKSHOP) is None
    crossed = WORKSHOP.replace(column_lower=[0, 3], column_upper=[1, 2])
    assert "column C1" in verify.crossed_bounds(crossed)


def test_only_rounding_is_forgiven_in_crossed_bounds():
    def crossed(lower, upper):
        model = Model([[1]], [0], column_lower=lower, column_upper=upper)
        assert verify.crossed_bounds(model)
        return verify.crossed_bounds(model, forgiving=True) is not None

    assert not (crossed(0.1 + 0.2, 0.3) or crossed(0, -3e-17) or crossed(1e9 + 1e-3, 1e9))
    assert crossed(0, -1e-12) and crossed(1e9 + 1, 1e9) and crossed(np.inf, np.inf)


def test_a_violation_cannot_hide_behind_a_big_m():
    # a − b + 1e9·y ≤ 1e9 − 5, with y fixed at 1, is missed by 5 at a = b.
    model = Model([[1, -1, 1e9]], 0, -np.inf, 1e9 - 5, [0, 0, 1], [np.inf, np.inf, 1])
    point = [0, 0, 1], [0], [0, 0, 0]
    assert "row R0 misses its bound" in verify.measure(model, *point).faults(1e-8)[0]
    assert verify.measure(model, *point).holds(1e-6)
    assert verify.feasibility_fault(model, point[0])


def test_a_slim_gain_cannot_hide_behind_large_prices():
    model = Model([[1, -1]], [5e5, -5e5 - 2e-4], 0, 0)
    point = [0, 0], [5e5], [0, 0]
    assert "reduced cost of column C1" in verify.measure(model, *point).faults(1e-8)[0]


def test_rounding_in_large_terms_is_no_infeasibility():
    time = 1.7e12
    model = Model([[time], [np.nextafter(time, 0)]], [0], 0, 0, -np.inf)
    point = [0], [1, -1], [0]
    assert abs(model.matrix.rmatvec(np.array([1.0, -1.0]))[0]) > 1e-4
    assert verify.measure(model, *point).holds(1e-8)


def test_a_solve_goes_on_while_errors_that_cancel_could_hide_a_wrong_objective():
    # The last two columns are in tiny units. Their prices are off by 1e-7, in opposite ways.
    model = Model([[1e9, 0, 0], [0, 1, 1]], [1e9, -1e-7, 1e-7], [1, 2e7], [1, 2e7])
    point = Point(np.array([1e-9, 1e7, 1e7]), np.array([1.0, 0.0]), np.zeros(3))
    report = verify.Check(model, 1e-8).test(point)
    assert report.measures.holds(1e-8) and not report.passed
    assert report.measures.doubt == pytest.approx(1)
    assert solve(model, presolve=False).objective == pytest.approx(-1)
