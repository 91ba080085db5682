import pyomo.environ as pyo
import pytest
from pyomo.opt import TerminationCondition

import lpsolve_cli.adapters.pyomo  # noqa: F401
from lpsolve_cli import read_mps, solve


def bakery(sense=pyo.maximize):
    """The best profit is 72, with buns 6, rye 7 and no cake."""
    m = pyo.ConcreteModel("bakery")
    m.make = pyo.Var(["buns", "rye", "cake"], within=pyo.NonNegativeReals)
    m.waste, m.unused = pyo.Var(within=pyo.Integers), pyo.Var()
    m.waste.fix(2)
    m.stock = pyo.Param(initialize=22, mutable=True)
    buns, rye, cake = m.make.values()
    m.profit = pyo.Objective(expr=-int(sense) * (3 * buns + 7 * rye + cake + 5), sense=sense)
    m.flour = pyo.Constraint(expr=(5, buns + rye + cake + rye + m.waste, m.stock))
    m.shop = pyo.Block()
    m.shop.mix = pyo.Constraint(expr=rye == buns + 1)
    m.shop.closed = pyo.Constraint(expr=buns <= 0)
    m.shop.closed.deactivate()
    m.dual, m.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    return m


def run(model, **keywords):
    return pyo.SolverFactory("lpsolve_cli").solve(model, **keywords)


@pytest.mark.parametrize("sense", [pyo.maximize, pyo.minimize])
def test_values_duals_and_the_constant(sense, capsys):
    m, sign = bakery(sense), -int(sense)
    results = run(m)
    pyo.assert_optimal_termination(results)
    assert pyo.value(m.profit) == pytest.approx(72 * sign)
    assert results.problem.upper_bound == pytest.approx(72 * sign)
    assert [v.value for v in m.make.values()] == pytest.approx([6, 7, 0], abs=1e-5)
    assert [m.dual[m.flour], m.dual[m.shop.mix]] == pytest.approx([10 / 3 * sign, sign / 3])
    assert m.rc[m.make["cake"]] == pytest.approx(-7 / 3 * sign)
    assert (m.waste.value, m.unused.value) == (2, None)
    assert capsys.readouterr().out == ""


def test_solving_again_sees_changes():
    m = bakery()
    with pyo.SolverFactory("lpsolve_cli") as solver:
        assert solver.available()
        solver.solve(m)
        m.stock = 25
        solver.solve(m, symbolic_solver_labels=True)
    assert pyo.value(m.profit) == pytest.approx(82)
    assert solver.result.objective == pytest.approx(82)


def test_loading_later(capsys):
    m = bakery()
    results = run(m, load_solutions=False, tee=True)
    assert m.make["rye"].value is None
    m.solutions.load_from(results)
    assert (m.make["rye"].value, m.dual[m.flour]) == pytest.approx((7, 10 / 3))
    assert "optimal" in capsys.readouterr().out


def test_a_block_alone_without_an_objective():
    m = bakery()
    pyo.assert_optimal_termination(run(m.shop))
    assert m.make["rye"].value - m.make["buns"].value == pytest.approx(1)


def test_infeasible_and_unbounded():
    m = bakery()
    m.more = pyo.Constraint(expr=m.make["buns"] >= 99)
    assert run(m).solver.termination_condition == TerminationCondition.infeasible
    m.flour.deactivate()
    assert run(m).solver.termination_condition == TerminationCondition.unbounded
    assert m.make["rye"].value is None


def test_a_false_constraint_on_fixed_variables_is_infeasible():
    m = bakery()
    m.tidy = pyo.Constraint(expr=m.waste <= 1)
    assert run(m).solver.termination_condition == TerminationCondition.infeasible


def balance(*amounts):
    """A model in which the last of three fixed amounts must be the sum of the others."""
    m = bakery()
    m.amount = pyo.Var(range(3), initialize=dict(enumerate(amounts)))
    m.amount.fix()
    m.balance = pyo.Constraint(expr=m.amount[0] + m.amount[1] == m.amount[2])
    return m


@pytest.mark.parametrize(
    "amounts", [(0.1, 0.7, 0.8), (100_000_000.1, 700_000_000.7, 800_000_000.8)]
)
def test_rounding_residue_among_fixed_variables_is_solved(amounts):
    assert amounts[0] + amounts[1] != amounts[2]
    m = balance(*amounts)
    with pytest.warns(UserWarning, match="balance"):
        pyo.assert_optimal_termination(run(m))
    assert pyo.value(m.profit) == pytest.approx(72)
    assert [(v.fixed, v.value) for v in m.amount.values()] == [(True, a) for a in amounts]


def test_a_small_shortage_among_large_fixed_variables_is_infeasible():
    results = run(balance(1e9, 5e8, 1.5e9 + 5))
    assert results.solver.termination_condition == TerminationCondition.infeasible


def test_a_false_nonlinear_constraint_on_fixed_variables_is_infeasible():
    m = balance(1, 2, 3)
    m.area = pyo.Constraint(expr=m.amount[1] * m.amount[2] <= 5)
    assert run(m).solver.termination_condition == TerminationCondition.infeasible
    assert all(v.fixed for v in m.amount.values())


def test_limits():
    solver = pyo.SolverFactory("lpsolve_cli", options={"presolve": False})
    timed_out = solver.solve(bakery(), timelimit=1e-9)
    assert timed_out.solver.termination_condition == TerminationCondition.maxTimeLimit
    pyo.assert_optimal_termination(solver.solve(bakery(), timelimit=0))
    solver.options["max_iter"] = 1
    assert solver.solve(bakery()).solver.termination_condition == TerminationCondition.maxIterations


def test_integers_are_refused_unless_relaxed():
    m = bakery()
    m.make["rye"].domain = pyo.Binary
    with pytest.raises(ValueError, match=r"integer column.* make\[rye\].*relax=True"):
        run(m)
    with pytest.raises(ValueError, match="integer column"):
        run(m, options={"relax_integrality": "no"})
    run(m, options={"relax_integrality": True})
    assert m.make["rye"].value == pytest.approx(1)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (lambda m: pyo.Constraint(expr=m.make["rye"] ** 2 <= 9), "extra is not linear"),
        (lambda m: pyo.Objective(expr=m.make["rye"]), "2 active objectives"),
        (lambda m: pyo.SOSConstraint(var=m.make, sos=1), "active SOSConstraint"),
    ],
)
def test_what_is_not_linear_is_refused(extra, message):
    m = bakery()
    m.extra = extra(m)
    with pytest.raises(ValueError, match=message):
        run(m)


def test_an_abstract_model_must_be_constructed():
    m = pyo.AbstractModel()
    m.x = pyo.Var(bounds=(1, 2))
    m.cost = pyo.Objective(rule=lambda m: m.x)
    with pytest.raises(RuntimeError, match="create_instance"):
        run(m)
    assert run(m.create_instance()).problem.lower_bound == pytest.approx(1)


def test_logfile_options_string_and_time(tmp_path, capsys):
    solver, log = pyo.SolverFactory("lpsolve_cli"), tmp_path / "solve.log"
    spelled = "method=stable tol=1e-9 presolve=no"
    results = solver.solve(bakery(), logfile=str(log), options_string=spelled, tee="no")
    assert (solver.result.method, solver.result.tol) == ("stable", 1e-9)
    assert "optimal" in log.read_text() and "Presolve" not in log.read_text()
    assert results.solver.time == solver.result.seconds["total"]
    assert capsys.readouterr().out == ""


def test_components_that_share_a_name():
    m, other = pyo.ConcreteModel(), pyo.ConcreteModel()
    m.x, other.x, other.need = (pyo.Var(bounds=(lower, 9)) for lower in (1, 2, 3))
    m.cost = pyo.Objective(expr=m.x + 2 * other.x + 3 * other.need)
    m.need = pyo.Constraint(expr=m.x + other.x + other.need >= 9)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    run(m)
    found = [m.x.value, other.x.value, other.need.value, m.dual[m.need]]
    assert found == pytest.approx([4, 2, 3, 1])


@pytest.mark.parametrize(("options", "expected"), [({}, [0, 1]), ({"vertex": False}, [0.5, 0.5])])
def test_a_tie_ends_in_a_corner_unless_the_caller_chooses(options, expected):
    m = pyo.ConcreteModel()
    m.x = pyo.Var([0, 1], bounds=(0, None))
    m.cost, m.one = pyo.Objective(expr=m.x[0] + m.x[1]), pyo.Constraint(expr=m.x[0] + m.x[1] >= 1)
    run(m, options={"presolve": False, **options})
    assert sorted(v.value for v in m.x.values()) == pytest.approx(expected)


def test_the_file_that_pyomo_writes(tmp_path):
    bakery().write(str(tmp_path / "bakery.mps"))
    assert solve(read_mps(tmp_path / "bakery.mps")).objective == pytest.approx(72)


@pytest.mark.parametrize("name", ["lpsolve_cli", "lpsolve_cli_v2"])
def test_a_slack_is_the_bound_minus_the_activity(name):
    if name not in pyo.SolverFactory:
        pytest.skip("this Pyomo lacks the newer interface")
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 7))
    m.takings = pyo.Objective(expr=m.x, sense=pyo.maximize)
    m.rows = pyo.ConstraintList()
    for row in (2 * m.x + 1 <= 20, m.x >= 3, m.x == 7, (6, m.x, 10), (1, m.x, 8)):
        m.rows.add(row)
    m.slack = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    pyo.SolverFactory(name).solve(m)
    assert [m.slack[row] for row in m.rows.values()] == pytest.approx([5, -4, 0, 3, -6])


def test_the_keywords_of_pyomos_own_solvers_are_taken():
    from pyomo.repn.plugins.lp_writer import LPWriter
    from pyomo.repn.plugins.nl_writer import NLWriter

    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(2, 7))
    m.cost = pyo.Objective(expr=m.x)
    keywords = LPWriter.CONFIG.value() | NLWriter.CONFIG.value()
    keywords |= {"io_options": {}, "solnfile": "x.sol", "select": 0, "use_signal_handling": False}
    solver = pyo.SolverFactory("lpsolve_cli")
    solver.solve(m, solver_options={"method": "simplex"}, **keywords)
    assert (m.x.value, solver.result.method) == (2, "simplex")
    m.low = pyo.Constraint(expr=m.x <= 1)
    with pytest.raises(RuntimeError, match="infeasible"):
        solver.solve(m, raise_exception_on_nonoptimal_result=True)
