"""A conflict that rounding could have made is solved, with a warning that says where it is."""

import numpy as np
import pytest

from lpsolve_cli import Model, solve
from tests.support.checks import assert_optimal, assert_verdict

pytestmark = pytest.mark.parametrize(
    "way", [{}, {"presolve": False}, {"ranging": True}, {"method": "simplex"}], ids=str
)


def warning_of(model, objective, way):
    result = solve(model, **way)
    assert_optimal(result, objective)
    (warning,) = result.warnings
    return warning


def test_a_column_crossed_by_an_ulp(way):
    model = Model([[1, 1]], [1, 2], 1, np.inf, [0.1 + 0.2, 0], [0.3, np.inf])
    assert "column C0 cross by 5.6e-17" in warning_of(model, 1.7, way)


def test_a_row_crossed_by_an_ulp(way):
    model = Model([[1, 1]], [1, 2], 0.1 + 0.2, 0.3)
    assert "row R0 cross by 5.6e-17" in warning_of(model, 0.3, way)


def test_a_row_of_fixed_columns(way):
    model = Model([[1, 1]], [1, 1], 0.8, np.inf, [0.1, 0.7], [0.1, 0.7])
    assert "row R0 is out of reach by 1.1e-16" in warning_of(model, 0.8, way)


def test_a_total_written_to_twelve_digits(way):
    matrix = np.array([[3, 3, 6, 0], [0, 7, 7, 14], [1, 2, 3, 2]])
    totals = [10000, 20000, 6190.47619047]
    model = Model(matrix, [1, 1, 2, 1], totals, totals)
    assert "row R2 is out of reach by 6.2e-09" in warning_of(model, 10000 / 3, way)


def test_a_shortage_in_the_twelfth_digit_of_large_numbers(way):
    matrix = [[1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0], [0, 1, 0, 1]]
    supply, demand = [7e8, 8e8], [6e8, 9e8 + 1e-3]
    model = Model(matrix, [1, 2, 2, 1], [-np.inf, -np.inf, *demand], [*supply, np.inf, np.inf])
    assert_optimal(solve(model, **way), 1.6e9)


def test_many_warnings_are_counted(way):
    model = Model(np.ones((1, 9)), 1, column_upper=-1e-17)
    assert solve(model, **way).warnings[3:] == ["6 more rows or bounds are off by as little"]


def test_an_unbounded_model_has_its_warning_too(way):
    result = solve(Model([[1, -1], [0, 0]], [-1, 0], [0, 1e-16], [0, 1e-16]), **way)
    assert_verdict(result, "unbounded", None, rescued=True)
    assert "row R1" in result.warnings[0]


@pytest.mark.parametrize("size", [0, 1, 1e9])
@pytest.mark.parametrize(("share", "status"), [(1e-14, "optimal"), (1e-8, "infeasible")])
def test_the_verdict_does_not_depend_on_the_way(size, share, status, way):
    demand = size + share * max(size, 1)
    model = Model([[1, 1], [1, -1]], [1, 1], [demand, -np.inf], np.inf, 0, size / 2)
    assert solve(model, **way).status == status
