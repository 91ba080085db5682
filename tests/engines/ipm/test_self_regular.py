import numpy as np
import pytest

from lpsolve_cli.engines.ipm.self_regular import SelfRegular
from testbed.generators.random_lps import random_lp
from tests.support.engines import solve

V = np.geomspace(0.1, 10, 41)
FUNCTIONS = [
    SelfRegular(family, growth, barrier)
    for family in ("gamma", "upsilon")
    for growth in (1, 2.5)
    for barrier in (1, 2, 3.5)
]


@pytest.mark.parametrize("function", FUNCTIONS, ids=str)
def test_the_function_is_self_regular(function):
    one, h = np.ones(1), 1e-6
    assert function.value(one) == function.derivative(one) == 0
    slope = (function.value(V * (1 + h)) - function.value(V * (1 - h))) / (2 * h * V)
    assert function.derivative(V) == pytest.approx(slope, rel=1e-6, abs=1e-8)
    assert (np.diff(function.derivative(V)) > 0).all()
    assert (np.diff(function.value(V), 2) > 0).all()  # convex in log v too


@pytest.mark.parametrize("family", ["gamma", "upsilon"])
def test_degree_one_is_the_classical_direction(family):
    assert SelfRegular(family).product_change(V, 0.7) == pytest.approx(0.7 - V)


def test_each_option_changes_the_path():
    model = random_lp(3, size=200)
    settings = [{}, {"barrier_degree": 3}, {"barrier_degree": 3, "kernel": "upsilon"}]
    settings += [{"growth_degree": 2}]
    thirds = {solve(model, presolve=False, **each).history[3].compl for each in settings}
    assert len(thirds) == len(settings)
