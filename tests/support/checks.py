"""Assertions that measure a result afresh, rather than trust its own figures."""

import pytest

from lpsolve_cli import verify
from lpsolve_cli.pipeline.rescues import RESCUES

FAILURES = ("stalled", "exhausted")
REASONS = ("first", *(rescue.__name__ for rescue in RESCUES))


def assert_optimal(result, objective, error=1e-7, rescued=False):
    """Unless it may be `rescued`, no run may have failed, or a broken engine would pass."""
    name = result.model.name
    assert result.status == "optimal", (name, result.message)
    assert rescued or not was_rescued(result), (name, result.attempts)
    assert verify.measure(result.model, result.x, result.y, result.z).faults(result.tol) == [], name
    assert result.objective == pytest.approx(objective, rel=error, abs=error), name


def assert_verdict(result, status, objective, error=1e-7, rescued=False):
    assert result.status == status
    assert rescued or not was_rescued(result), result.attempts
    if status == "optimal":
        assert_optimal(result, objective, error, rescued)
    elif status == "infeasible":
        model = result.model
        assert verify.crossed_bounds(model) or verify.dual_ray_fault(model, result.ray) is None
    else:
        assert verify.primal_ray_fault(result.model, result.ray) is None
        assert verify.feasibility_fault(result.model, result.x) is None


def was_rescued(result):
    """Whether a run failed on the way to the verdict. Finishing steps come after it."""
    runs = [each for each in result.attempts if each.reason in REASONS]
    return any(each.ending in FAILURES for each in runs)
