"""The check must reject wrong points, however the model is scaled to hide them."""

import math

import numpy as np
import pytest

from lpsolve_cli import Model, verify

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
    with pytest.raises(ValueError, match="row duals"):
        verify.measure(WORKSHOP, [2, 6], [0, 1.5], [0, 0])


def test_crossed_bounds_are_named():
    assert verify.crossed_bounds(WORKSHOP) is None
    crossed = WORKSHOP.replace(column_lower=[0, 3], column_upper=[1, 2])
    assert "column C1" in verify.crossed_bounds(crossed)
