"""These pass with PuLP 2.9, 3 and 4, whose differences the first few functions hide."""

import math

import pulp
import pytest

from lpsolve_cli import read_mps, solve
from lpsolve_cli.adapters.pulp import Solver

PULP_4 = hasattr(pulp, "LpSolveStatus")
NOT_SOLVED, OPTIMAL, INFEASIBLE, UNBOUNDED = 0, 1, -1, -2


def variable(problem, *arguments):
    return getattr(problem, "add_variable", pulp.LpVariable)(*arguments)


def run(problem, **settings):
    outcome = problem.solve(Solver(**{"msg": False, **settings}))
    return outcome.status if PULP_4 else outcome


def values(problem, attribute):
    if attribute in ("varValue", "dj"):
        owners = problem.variables()
    else:
        held = problem.constraints
        owners = held() if callable(held) else held.values()
    return {owner.name: getattr(owner, attribute) for owner in owners}


def add_sos(problem, kind):
    weights = {member: place for place, member in enumerate(problem.variables())}
    if PULP_4:
        problem.add_sos_group(getattr(pulp._rustcore.SosKind, f"Sos{kind}"), "set", weights)
    else:
        getattr(problem, f"sos{kind}")["set"] = weights


def bakery(sense=pulp.LpMaximize, category=pulp.LpContinuous):
    """The best profit is 72, with buns 6, rye 7 and no cake."""
    problem = pulp.LpProblem("bakery", sense)
    buns = variable(problem, "buns", 0, None, category)
    rye, cake = variable(problem, "rye", None, 50), variable(problem, "cake", 0)
    problem += -sense * (3 * buns + 7 * rye + cake + 5)
    problem += buns + 2 * rye + cake <= 20, "flour"
    problem += rye - buns + 2 == 3, "mix"
    problem += buns + rye >= 4, "orders"
    return problem


@pytest.mark.parametrize("sense", [pulp.LpMaximize, pulp.LpMinimize])
def test_values_duals_and_the_constant(sense, capsys):
    problem, solver, sign = bakery(sense), Solver(msg=False, timeLimit=60), -sense
    outcome = problem.solve(solver)
    if PULP_4:
        assert (outcome.status, outcome.has_solution) == (pulp.LpSolveStatus.Optimal, True)
        assert outcome.objective == pytest.approx(72 * sign)
    else:
        assert outcome == problem.status == pulp.LpStatusOptimal
        assert problem.sol_status == pulp.LpSolutionOptimal
    assert pulp.value(problem.objective) == pytest.approx(72 * sign)
    assert solver.result.objective == pytest.approx(72 * sign)
    assert solver.result.model.columns == 3
    expected = {
        "varValue": {"buns": 6, "rye": 7, "cake": 0},
        "dj": {"buns": 0, "rye": 0, "cake": -7 / 3 * sign},
        "pi": {"flour": 10 / 3 * sign, "mix": sign / 3, "orders": 0},
        "slack": {"flour": 0, "mix": 0, "orders": -9},
    }
    for attribute, wanted in expected.items():
        assert values(problem, attribute) == pytest.approx(wanted, abs=1e-5)
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("settings", "expected"),
    [({}, [0, 1]), ({"vertex": False}, [0.5, 0.5]), ({"method": "ipm"}, [0, 1])],
)
def test_a_tie_ends_in_a_corner_unless_the_caller_chooses(settings, expected):
    problem = pulp.LpProblem("tie")
    x, y = variable(problem, "x", 0), variable(problem, "y", 0)
    problem += x + y
    problem += x + y >= 1
    assert run(problem, presolve=False, **settings) == OPTIMAL
    assert sorted([x.value(), y.value()]) == pytest.approx(expected)


def test_infeasible_leaves_no_stale_values():
    problem = bakery()
    run(problem)
    problem += pulp.lpSum(problem.variables()) >= 99
    assert run(problem) == INFEASIBLE
    for attribute in ("varValue", "dj", "pi", "slack"):
        assert all(v is None or math.isnan(v) for v in values(problem, attribute).values())


def test_unbounded():
    problem = pulp.LpProblem("open", pulp.LpMaximize)
    x, y = variable(problem, "x", 0), variable(problem, "y", 0)
    problem += x + y
    problem += x - y <= 1
    assert run(problem) == UNBOUNDED


def test_a_limit_is_no_verdict():
    expected = pulp.LpSolveStatus.IterationLimit if PULP_4 else NOT_SOLVED
    assert run(bakery(), max_iter=1, presolve=False) == expected


def test_integers_are_refused_unless_relaxed():
    problem = bakery(category=pulp.LpInteger)
    with pytest.raises(pulp.PulpSolverError, match=r"integer column.* buns.*mip=False"):
        run(problem)
    solver = Solver(mip="no", msg=False).copy()
    problem.solve(solver)
    assert solver.result.model.relaxed
    assert pulp.value(problem.objective) == pytest.approx(72)


def test_an_unused_integer_is_no_obstacle():
    problem = bakery()
    variable(problem, "spare", 0, 1, pulp.LpInteger)
    assert run(problem) == OPTIMAL


@pytest.mark.parametrize("kind", [1, 2])
def test_sos_sets_are_never_dropped_silently(kind):
    problem = bakery()
    add_sos(problem, kind)
    with pytest.raises(pulp.PulpSolverError, match="has SOS sets"):
        run(problem)
    with pytest.warns(UserWarning, match="leaves out the SOS sets") as caught:
        assert run(problem, mip=False) == OPTIMAL
    assert caught.pop(UserWarning).filename == __file__


def test_no_objective_and_the_log(capsys):
    problem = pulp.LpProblem("feasibility")
    x = variable(problem, "x")
    problem += 2 * x == 3
    assert run(problem, msg=True) == OPTIMAL
    assert x.value() == pytest.approx(1.5)
    assert "optimal" in capsys.readouterr().out


def test_the_keywords_of_other_solvers(tmp_path, capsys):
    log = tmp_path / "solve.log"
    usual = {"gapRel": 0.01, "gapAbs": 1, "warmStart": True, "keepFiles": True, "threads": 1}
    assert run(bakery(), msg="off", logPath=log, **usual) == OPTIMAL
    assert "optimal" in log.read_text()
    assert capsys.readouterr().out == ""
    with pytest.warns(UserWarning, match="not as a list"):
        Solver(options=["presolve off"])


def test_a_solver_is_stored_and_restored(tmp_path):
    solver = Solver(False, False, 9, logPath=tmp_path / "log", gapRel=0.1, method="stable")
    solver.toJson(tmp_path / "solver.json")
    stored = pulp.getSolverFromJson(tmp_path / "solver.json")
    for again in (stored, pulp.getSolverFromDict(solver.toDict()), solver.copy()):
        assert again.toDict() == solver.toDict()
    bakery().solve(stored)
    assert stored.result.method == "stable"


def test_a_wrong_option_fails_at_once():
    with pytest.raises(ValueError, match="method must be one of"):
        Solver(method="magic")


def test_the_file_that_pulp_writes_is_maximized(tmp_path):
    bakery().writeMPS(str(tmp_path / "bakery.mps"), with_objsense=PULP_4)
    assert solve(read_mps(tmp_path / "bakery.mps")).objective == pytest.approx(72 - 5)
