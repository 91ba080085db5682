"""Assertions that measure a result afresh, rather than trust its own figures."""

import pytest

from lpsolve_cli import verify


def assert_optimal(result, objective, error=1e-7):
    name = result.model.name
    assert result.status == "optimal", (name, result.message)
    assert verify.measure(result.model, result.x, result.y, result.z).faults(result.tol) == [], name
    assert result.objective == pytest.approx(objective, rel=error, abs=error), name


def assert_verdict(result, status, objective, error=1e-7):
    assert result.status == status
    if status == "optimal":
        assert_optimal(result, objective, error)
    elif status == "infeasible":
        model = result.model
        assert verify.crossed_bounds(model) or verify.dual_ray_fault(model, result.ray) is None
    else:
        assert verify.primal_ray_fault(result.model, result.ray) is None
        assert verify.feasibility_fault(result.model, result.x) is None
