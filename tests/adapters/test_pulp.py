import pulp
import pytest

from lpsolve_cli import read_mps, solve
from lpsolve_cli.adapters.pulp import Solver


def bakery(sense=pulp.LpMaximize, category=pulp.LpContinuous):
    """The best profit is 72, with buns 6, rye 7 and no cake."""
    problem = pulp.LpProblem("bakery", sense)
    buns = problem.add_variable("buns", 0, None, category)
    rye, cake = problem.add_variable("rye", None, 50), problem.add_variable("cake", 0)
    problem += -sense * (3 * buns + 7 * rye + cake + 5)
    problem += buns + 2 * rye + cake <= 20, "flour"
    problem += rye - buns + 2 == 3, "mix"
    problem += buns + rye >= 4, "orders"
    return problem


def values(problem, attribute):
    owners = problem.variables() if attribute in ("varValue", "dj") else problem.constraints()
    return {owner.name: getattr(owner, attribute) for owner in owners}


@pytest.mark.parametrize("sense", [pulp.LpMaximize, pulp.LpMinimize])
def test_values_duals_and_the_constant(sense, capsys):
    problem, solver, sign = bakery(sense), Solver(msg=False, timeLimit=60), -sense
    assert problem.solve(solver) == problem.status == pulp.LpStatusOptimal
    assert problem.sol_status == pulp.LpSolutionOptimal
    assert pulp.value(problem.objective) == pytest.approx(72 * sign)
    assert solver.result.objective == pytest.approx(72 * sign)
    expected = {
        "varValue": {"buns": 6, "rye": 7, "cake": 0},
        "dj": {"buns": 0, "rye": 0, "cake": -7 / 3 * sign},
        "pi": {"flour": 10 / 3 * sign, "mix": sign / 3, "orders": 0},
        "slack": {"flour": 0, "mix": 0, "orders": -9},
    }
    for attribute, wanted in expected.items():
        assert values(problem, attribute) == pytest.approx(wanted, abs=1e-5)
    assert capsys.readouterr().out == ""


def test_infeasible_leaves_no_stale_values():
    problem = bakery()
    problem.solve(Solver(msg=False))
    problem += pulp.lpSum(problem.variables()) >= 99
    assert problem.solve(Solver(msg=False)) == pulp.LpStatusInfeasible
    assert set(values(problem, "varValue").values()) == {None}


def test_unbounded():
    problem = pulp.LpProblem("open", pulp.LpMaximize)
    x, y = problem.add_variable("x", 0), problem.add_variable("y", 0)
    problem += x + y
    problem += x - y <= 1
    assert problem.solve(Solver(msg=False)) == pulp.LpStatusUnbounded


def test_a_limit_is_not_solved():
    assert bakery().solve(Solver(msg=False, max_iter=1, presolve=False)) == pulp.LpStatusNotSolved


def test_integers_are_refused_unless_relaxed():
    problem = bakery(category=pulp.LpInteger)
    with pytest.raises(pulp.PulpSolverError, match=r"buns is integer.*mip=False"):
        problem.solve(Solver(msg=False))
    assert problem.solve(Solver(mip=False, msg=False).copy()) == pulp.LpStatusOptimal


def test_no_objective_and_the_log(capsys):
    problem = pulp.LpProblem("feasibility")
    x = problem.add_variable("x")
    problem += 2 * x == 3
    assert problem.solve(Solver()) == pulp.LpStatusOptimal
    assert x.value() == pytest.approx(1.5)
    assert "optimal" in capsys.readouterr().out


def test_a_wrong_option_fails_at_once():
    with pytest.raises(ValueError, match="method must be one of"):
        Solver(method="simplex")


def test_the_file_that_pulp_writes_is_maximized(tmp_path):
    bakery().writeMPS(tmp_path / "bakery.mps")
    assert solve(read_mps(tmp_path / "bakery.mps")).objective == pytest.approx(72 - 5)
