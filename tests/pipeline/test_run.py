"""One run, and the order of a solve's runs, seen through engines that follow a script."""

import itertools
from functools import partial

import numpy as np
import pytest

import lpsolve_cli
from lpsolve_cli import Model, Options
from lpsolve_cli.core.certificates import DualRay, Point, unchanged
from lpsolve_cli.core.limits import Limits
from lpsolve_cli.engines import ipm
from lpsolve_cli.engines.protocol import Engine, Figures, Step
from lpsolve_cli.pipeline.budget import Budget
from lpsolve_cli.pipeline.log import Log
from lpsolve_cli.pipeline.plan import Ending, Plan
from lpsolve_cli.pipeline.run import run
from lpsolve_cli.presolve.problem import Problem
from lpsolve_cli.verify import Check
from tests.support.checks import assert_optimal, assert_verdict
from tests.support.command import INFEASIBLE, WORKSHOP

solve = partial(lpsolve_cli.solve, method="ipm")
AT_LEAST_TWO = Model([[1.0]], [3.0], row_lower=2.0)
# It has a tiny coefficient, a large bound, and a last row that presolve removes.
LAYERED = Model(
    [[1, 2, 1e-17], [3, 1, 1], [1, 4, 3], [1, 0, 0]],
    [-2, -3, -1],
    row_upper=[4, 6, 9, 5],
    column_upper=[np.inf, 1e12, np.inf],
)


def step_at(x, error, **claims):
    point = Point(np.array([x]), np.array([3.0]), np.zeros(1))
    return Step("scripted", Figures(3 * x, 6.0, error, 0.0, 0.0), lambda: point, **claims)


def scripted(steps, cap=100):
    return Engine(lambda model: (model, unchanged), steps, lambda form: cap)


class WrongGuess:
    model, undo = AT_LEAST_TWO, staticmethod(unchanged)

    def is_refuted_by(self, certificate):
        return True


def drive(*steps, cap=100, reductions=()):
    def play(form, run):
        for step in steps:
            if isinstance(step, BaseException):
                raise step
            yield step

    problem, check, log = Problem(AT_LEAST_TWO, reductions), Check(AT_LEAST_TWO, 1e-8), Log()
    plan = Plan(problem, check, Options(), lambda options: scripted(play, cap))
    return run(plan, Budget(Limits()), log), [row.iteration for row in log.history]


def test_the_engine_goes_on_after_a_refused_claim():
    false_ray = step_at(5.0, 1.0, ray=DualRay(np.ones(1)))
    claims = [step_at(x, 0.0, converged=True) for x in (1.0, 2.0, 7.0)]
    outcome, rows = drive(false_ray, *claims)
    assert (outcome.ending, rows) == (Ending.PROVED, [1, 2, 3])
    assert outcome.proof.x == [2.0] and outcome.report.measures.objective == 6


@pytest.mark.parametrize(
    ("last", "cap", "ending", "status"),
    [
        ([], 100, Ending.STALLED, None),
        ([], 3, Ending.EXHAUSTED, "iteration_limit"),
        ([KeyboardInterrupt()], 100, Ending.STOPPED, "interrupted"),
        ([MemoryError()], 100, Ending.STOPPED, "memory_limit"),
    ],
)
def test_without_a_proof_the_best_point_and_the_last_row_are_kept(last, cap, ending, status):
    steps = [step_at(x, x - 2, shown=False) for x in (9.0, 3.0, 4.0)]
    outcome, rows = drive(*steps, *last, cap=cap)
    assert (outcome.ending, outcome.proof, rows) == (ending, None, [3])
    assert outcome.report.certificate.x == [3.0]
    assert (outcome.limit and outcome.limit.status) == status


def test_a_refuted_guess_ends_the_run():
    claims = [step_at(x, 0.0, converged=True) for x in (1.0, 2.0)]
    outcome, rows = drive(*claims, reductions=(WrongGuess(),))
    assert (outcome.ending, outcome.refuted, rows) == (Ending.REFUTED, (WrongGuess,), [1])


@pytest.fixture
def tried(monkeypatch):
    """What each attempt at LAYERED had left out, by an engine that never gets anywhere."""
    seen = []

    def wander(model, run):
        tiny, large = model.matrix.data.min() > 1e-9, 1e12 not in model.column_upper
        seen.append((bool(tiny), large, model.rows < LAYERED.rows))
        point = Point(np.zeros(model.columns), np.zeros(model.rows), np.zeros(model.columns))
        yield from itertools.repeat(Step("scripted", Figures(0, 0, 1, 1, 1), lambda: point))

    monkeypatch.setattr(ipm, "engine", lambda options: scripted(wander, cap=5))
    return seen


def test_an_engine_at_its_own_cap_gets_every_retry_in_order(tried):
    result = solve(LAYERED, vertex=False)
    assert tried == [(True, True, True), (False, False, True), (False, False, False)]
    assert result.attempts == [
        (reason, "ipm", "exhausted") for reason in ("first", "restore_extremes", "without_presolve")
    ]
    assert (result.status, result.iterations) == ("iteration_limit", 15)
    assert [row.iteration for row in result.history] == list(range(1, 16))


def test_the_users_limit_is_for_all_attempts_together(tried):
    result = solve(LAYERED, max_iter=7)
    assert (result.status, result.iterations, len(tried)) == ("iteration_limit", 7, 1)


@pytest.mark.parametrize(
    ("model", "status", "objective"), [(WORKSHOP, "optimal", 36), (INFEASIBLE, "infeasible", None)]
)
def test_an_engine_that_does_nothing_is_seen(model, status, objective, monkeypatch):
    monkeypatch.setattr(ipm, "engine", lambda options: scripted(lambda form, run: iter(())))
    alone, rescued = (solve(model, presolve=False, rescue=rescue) for rescue in (False, True))
    assert (alone.status, alone.attempts) == ("stalled", [("first", "ipm", "stalled")])
    assert_verdict(rescued, status, objective, rescued=True)
    with pytest.raises(AssertionError):
        assert_verdict(rescued, status, objective)


def test_the_first_try_is_recorded():
    result = solve(WORKSHOP, presolve=False)
    assert_optimal(result, 36)
    assert result.attempts[0] == ("first", "ipm", "proved")
