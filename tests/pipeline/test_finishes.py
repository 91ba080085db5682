"""Each finishing step, and what the result says of it."""

from pathlib import Path

import numpy as np
import pytest

from lpsolve_cli import Model, Solver, solve
from lpsolve_cli.engines import ipm
from lpsolve_cli.engines.protocol import Engine
from lpsolve_cli.pipeline import rescues, task, vertex
from testbed.collections import entries
from tests.support.command import CROSSED, INFEASIBLE, UNBOUNDED, WORKSHOP, lpsolve, saved
from tests.support.data import needs_data

SENSITIVE = Path(__file__).parents[1] / "data" / "sensitive"
TIE = Model([[1, 1, 1], [1, 2, 3]], [1, 1, 1], row_lower=[1, 0])
# Presolve removes nothing, and the optimal face is large.
CYCLE = Model(sum(np.roll(np.eye(30), k, axis=0) for k in range(3)), 1.0, row_lower=1)


def reasons(result):
    return [attempt.reason for attempt in result.attempts]


def test_to_vertex_by_default():
    result = solve(TIE, presolve=False)
    assert sorted(result.x) == [0, 0, 1] and result.basis
    assert (reasons(result), result.certified) == (["first", "to_vertex"], "basis")


@pytest.mark.parametrize("settings", [{"vertex": False}, {"tol": 1e-6}, {"method": "potential"}])
def test_staying_interior(settings):
    result = solve(TIE, presolve=False, **settings)
    assert (result.basis, result.certified, reasons(result)) == (None, "tolerance", ["first"])
    assert result.x.min() > 0.01


@pytest.fixture
def no_allowance(monkeypatch):
    monkeypatch.setattr(vertex, "WORK_FACTOR", 0.0)
    monkeypatch.setattr(vertex, "LEAST_WORK", 0.0)


def test_a_costly_crossover_is_skipped_in_one_line_unless_insisted_on(no_allowance, tmp_path):
    path = saved(CYCLE, tmp_path / "model.mps")
    skipped, insisted = solve(path), solve(path, vertex=True)
    assert (skipped.status, skipped.basis, skipped.certified) == ("optimal", None, "tolerance")
    assert not skipped.warnings and insisted.basis and insisted.certified == "basis"
    run = lpsolve(path)
    assert run.exit_code == 0 and len([n for n in run.stdout.splitlines() if "--vertex" in n]) == 1


def test_a_wide_range_of_coefficients_raises_the_allowance(no_allowance):
    assert solve(CYCLE).basis is None
    assert solve(CYCLE.replace(matrix=np.asarray(CYCLE.matrix) + 1e-10 * np.eye(30, k=9))).basis


@pytest.mark.parametrize("model", [INFEASIBLE, UNBOUNDED])
def test_to_extreme_ray_and_certify(model):
    result = solve(model, presolve=False)
    assert (reasons(result)[-1], result.certified) == ("to_extreme_ray", "basis")
    assert Solver(model).solve().certified == "basis"


def test_without_the_allowance_for_pivots_a_ray_is_pushed_if_insisted_on(no_allowance, monkeypatch):
    monkeypatch.setattr("lpsolve_cli.engines.simplex.simplex.SHORTEST_RUN", 1.0)
    result = solve(
        CYCLE.replace(
            column_upper=0.4,
            row_upper=np.append(np.full(29, 1.0), 9),
            row_lower=np.append(np.full(29, 1.0), 1.1),
        ),
        presolve=False,
        vertex=True,
    )
    assert result.status == "infeasible" and not result.warnings
    assert result.attempts[-1] == ("to_extreme_ray", "crossover", "proved")


def test_review_conflicts():
    result = solve(Model([[1, 1]], [1, 1], 0.1 + 0.2 + 1e-13, np.inf, 0, [0.1, 0.2]))
    assert result.status == "optimal" and "out of reach by 1e-13" in result.warnings[0]


def test_compute_ranges_only_for_an_optimum():
    assert solve(WORKSHOP, ranging=True).ranging.cost_high.tolist() == [7.5, np.inf]
    assert solve(UNBOUNDED, ranging=True, method="simplex").ranging is None


def test_no_verdict_is_not_certified_and_crossed_bounds_are_exact():
    assert solve(WORKSHOP, presolve=False, max_iter=1).certified is None
    assert solve(CROSSED).certified == "exact"


def test_prove_exactly_is_the_last_rescue(monkeypatch):
    idle = Engine(lambda model: (None, None), lambda form, run: iter(()), None)
    monkeypatch.setattr(ipm, "engine", lambda options: idle)
    monkeypatch.setattr(rescues, "capped_simplex", lambda options: idle)
    result = solve(WORKSHOP, presolve=False)
    assert (result.objective, result.solved_by, result.certified) == (36, "exact", "exact")
    assert reasons(result) == ["first", "simplex_from_scratch", "prove_exactly"]
    assert result.exact is None and result.proof.objective == 36


def test_a_contradicted_optimum_is_stalled_when_the_allowance_is_spent(monkeypatch):
    monkeypatch.setattr(task, "URGENT", (0.0, 0.0))
    result = solve(SENSITIVE / "markov_two_modes.mps", method="simplex")
    assert (result.status, result.certified) == ("stalled", None)
    assert "--exact" in result.message and result.x is not None


@needs_data
def test_all_of_netlib_ends_at_a_vertex_with_ten_right_digits():
    for entry in entries("netlib"):
        result = solve(entry.path)
        assert result.basis and result.certified == "basis", entry.name
        assert f"{result.objective:.9e}" == f"{entry.objective:.9e}", entry.name
