"""Every way of stopping early gives the best point so far, with its true measures."""

import pytest

from lpsolve_cli import solve, verify
from testbed.generators.random_lps import random_lp

MODEL = random_lp(3, size=200)
METHODS = pytest.mark.parametrize("method", ["ipm", "potential", "stable", "hybrid"])


def assert_truthful(result, status):
    assert result.status == status
    measures = verify.measure(MODEL, result.x, result.y, result.z)
    assert (result.objective, result.pinfeas, result.dinfeas, result.compl) == (
        measures.objective,
        measures.pinfeas,
        measures.dinfeas,
        measures.compl,
    )


@METHODS
def test_iteration_limit(method):
    result = solve(MODEL, method=method, max_iter=2, presolve=False)
    assert_truthful(result, "iteration_limit")
    assert result.iterations == result.history[-1].iteration == 2


@METHODS
def test_time_limit(method):
    assert_truthful(solve(MODEL, method=method, time_limit=0, presolve=False), "time_limit")


@METHODS
def test_interruption(method):
    def press_ctrl_c(row):
        if row.iteration:
            raise KeyboardInterrupt

    result = solve(MODEL, method=method, progress=press_ctrl_c, presolve=False)
    assert_truthful(result, "interrupted")


def test_a_factorization_that_cannot_fit_points_to_the_first_order_method():
    result = solve(MODEL, memory_limit=2000, presolve=False)
    assert_truthful(result, "memory_limit")
    assert result.factorizations == 0 and "--method potential" in result.message


@METHODS
def test_there_is_no_verdict_without_the_check(method, monkeypatch):
    monkeypatch.setattr(verify.Check, "test", lambda self, claim: verify.CheckReport(claim, False))
    monkeypatch.setattr("lpsolve_cli.verify.exact.fault", lambda *proof: "refused")
    assert not solve(MODEL, method=method, max_iter=2000).status.is_verdict
