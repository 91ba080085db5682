"""Small models that defeat a textbook interior-point method."""

import numpy as np
import pytest

from lpsolve_cli import Model, solve
from lpsolve_cli.presolve.extremes import LargeBounds, TinyCoefficients
from tests.support.checks import assert_optimal, assert_verdict

pytestmark = pytest.mark.parametrize("presolve", [True, False])


def test_dependent_equations_that_disagree(presolve):
    sums = [1, 2, 4]
    model = Model([[1, 1, 0], [0, 1, 1], [1, 2, 1]], [1, 1, 1], sums, sums, -np.inf)
    assert_verdict(solve(model, presolve=presolve), "infeasible", None)


def test_dependent_free_columns_whose_costs_disagree(presolve):
    model = Model([[1, 2, 1], [1, 2, -1]], [1, 3, 0], [1, 0], [1, 0], [-np.inf, -np.inf, 0])
    assert_verdict(solve(model, presolve=presolve), "unbounded", None)


def test_infeasible_wins_when_the_dual_is_infeasible_too(presolve):
    model = Model([[1, -1], [-1, 1]], [-1, -1], row_lower=[1, 1])
    assert_verdict(solve(model, presolve=presolve), "infeasible", None)


def test_large_bounds_cost_no_digits(presolve):
    model = Model([[1, 1], [1, -1]], [2, 1], [0.3, 0.1], 1e12, -1e12, 1e12)
    assert LargeBounds(model).count == 6
    result = solve(model, presolve=presolve)
    assert_optimal(result, 0.5)
    assert result.x == pytest.approx([0.2, 0.1], abs=1e-7)


@pytest.mark.parametrize("row_upper", [np.inf, 1.5e10])
def test_a_large_bound_that_binds_is_obeyed(presolve, row_upper):
    model = Model([[1, -1], [1, 0]], [-1, 1], row_upper=[3e10, row_upper], column_upper=[1e10, 1])
    assert_optimal(solve(model, presolve=presolve), -1e10)


def test_a_large_demand_is_not_a_large_bound(presolve):
    model = Model([[1, 1]], [1, 2], row_lower=1e10)
    assert LargeBounds(model).count == 0
    assert_optimal(solve(model, presolve=presolve), 1e10)


def test_a_tiny_coefficient_does_not_force_its_column_to_zero(presolve):
    model = Model([[1, 1e-17], [1, 1]], [1, 1], [-np.inf, 5], [0, np.inf])
    assert_optimal(solve(model, presolve=presolve), 5)


def test_a_tiny_coefficient_that_matters_is_obeyed(presolve):
    model = Model([[1, 1e-14, 0], [0, 1, -1]], [0, -1, 0], [-np.inf, 0], [1, 0])
    assert_optimal(solve(model, presolve=presolve), -1e14, rescued=True)


@pytest.mark.parametrize("width", [0, 5])
def test_equations_and_fixed_columns_keep_their_large_bounds(presolve, width):
    lower, upper = [1e10, -np.inf], [1e10 + width, 1]
    bounds = [0, 0, -2e10], [3e10, 1, -2e10]
    model = Model([[1, 1, 0], [0, 1, 0]], [-1, -2, 1], lower, upper, *bounds)
    relaxed = LargeBounds(model)
    assert relaxed.count == 1 and relaxed.model.column_upper.tolist() == [np.inf, 1, -2e10]
    assert relaxed.model.row_upper.tolist() == upper and relaxed.model.column_lower[2] == -2e10
    assert_optimal(solve(model, presolve=presolve), -3e10 - 1 - width)


def test_a_small_row_and_a_small_column_make_no_tiny_coefficient(presolve):
    units = np.array([1e7, 1e-7])
    model = Model(np.outer(units, units) * [[1, 2], [3, 1]], -units, row_upper=units * [4, 7])
    assert TinyCoefficients(model).model is model
    assert_optimal(solve(model, presolve=presolve), -3)
