"""Other programs read our LP files, and we read theirs."""

import random
import shutil
import subprocess
from math import inf

import numpy as np
import pytest

from lpsolve_cli import Model, MpsError, read_model, solve, write_model
from testbed.peers.glpk import glpk_answer
from testbed.peers.highs import load, quiet_highs, read_with_highs, reference
from tests.formats.lp.generators import AWKWARD_NAMES, LEGAL_NAMES
from tests.formats.mps.generators import awkward_model
from tests.formats.mps.test_keeping import FULL
from tests.support.command import WORKSHOP
from tests.support.data import each_model
from tests.support.mps import read_text

needs_glpk = pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed")
needs_cbc = pytest.mark.skipif(not shutil.which("cbc"), reason="CBC is not installed")
MAX_CBC_NAME = 100  # beyond it, CBC reads the model and makes up its own names
# Between them: ranges, a constant, spaces in names, names that are numbers, and free columns.
VARIED = ("afiro", "blend", "boeing2", "capri", "e226", "forplan")
each_varied_model = each_model("netlib", lambda entry: entry.name in VARIED)


def awkward_models():
    names = LEGAL_NAMES + AWKWARD_NAMES
    models = (awkward_model(random.Random(seed), names, extreme=False) for seed in range(120))
    return [m for m in models if m.columns and (m.column_lower <= m.column_upper).all()]


def cbc(folder, *arguments):
    run = subprocess.run(["cbc", *arguments], cwd=folder, capture_output=True, text=True, input="")
    return run.stdout


def test_highs_reads_ours(tmp_path):
    for model in awkward_models():
        write_model(model, tmp_path / "m.lp")
        assert reference(read_with_highs(tmp_path / "m.lp")) == pytest.approx(reference(model))


@needs_glpk
def test_glpk_reads_ours(tmp_path):
    for model in awkward_models():
        write_model(model, tmp_path / "m.lp")
        assert glpk_answer(tmp_path / "m.lp", "--nopresol") == pytest.approx(reference(model)[1])


@needs_cbc
def test_cbc_takes_every_name_of_ours(tmp_path):
    names = [name for name in LEGAL_NAMES + AWKWARD_NAMES if len(name) <= MAX_CBC_NAME]
    model = Model(np.eye(len(names)), -1, row_upper=2, row_names=names, column_names=names)
    write_model(model, tmp_path / "m.lp")
    output = cbc(tmp_path, "m.lp", "solve")
    assert f"objective {-2 * len(names)} " in output and "###" not in output


@needs_cbc
def test_we_read_cbc(tmp_path):
    model = Model([[1, 1, 1]], [-1, 1, -1], -inf, 20, [-inf, -inf, 0], [5, -2, inf])
    write_model(model.replace(integer=[False, False, True]), tmp_path / "m.lp")
    cbc(tmp_path, "m.lp", "-presolve", "off", "-export", "theirs.lp")
    back = read_model(tmp_path / "theirs.lp", strict=True)
    assert back.column_lower.tolist() == [-inf, -inf, 0] and back.integer_columns == [2]
    assert back.column_upper.tolist() == [5, -2, inf]


def test_highs_keeps_our_integer_columns_and_ignores_further_objectives(tmp_path):
    model = read_text(FULL).replace(cost=[0, 3], row_lower=[2.5, -inf], row_upper=inf)
    write_model(model, tmp_path / "m.lp")
    highs = quiet_highs()
    highs.readModel(str(tmp_path / "m.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(9)


@needs_glpk
def test_we_read_glpks_constant_and_names(tmp_path):
    write_model(WORKSHOP.replace(column_names=["a/2", "b|c"], sense="minimize"), tmp_path / "m.mps")
    text = (tmp_path / "m.mps").read_text().replace("\nRHS\n", "\nRHS\n RHS COST 40\n")
    (tmp_path / "m.mps").write_text(text)
    command = ["glpsol", "--freemps", "m.mps", "--check", "--wlp", "m.lp"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    model = read_model(tmp_path / "m.lp", strict=True)
    assert model.offset == 40 and model.column_names == ("a/2", "b|c")


@each_varied_model
def test_we_read_highs(entry, tmp_path):
    write_model(read_model(entry.path), tmp_path / "ours.lp")
    load(read_with_highs(tmp_path / "ours.lp")).writeModel(str(tmp_path / "via.lp"))
    load(read_model(entry.path)).writeModel(str(tmp_path / "direct.lp"))
    for name in ("via.lp", "direct.lp"):
        assert solve(tmp_path / name).objective == pytest.approx(entry.objective)


@needs_glpk
@each_varied_model
def test_we_read_glpk(entry, tmp_path):
    write_model(read_model(entry.path), tmp_path / "ours.lp")
    command = ["glpsol", "--lp", "ours.lp", "--check", "--wlp", "theirs.lp"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert solve(tmp_path / "theirs.lp").objective == pytest.approx(entry.objective)


@pytest.mark.skipif(not shutil.which("lp_solve"), reason="lp_solve is not installed")
def test_the_command_offered_for_lp_solves_language_works(tmp_path):
    (tmp_path / "model.lp").write_text("max: 3x + 2y + 5;\nc1: x + y <= 4;\n")
    with pytest.raises(MpsError) as caught:
        read_model(tmp_path / "model.lp")
    subprocess.run(caught.value.mend.split(": ")[1].split(), cwd=tmp_path, capture_output=True)
    assert solve(tmp_path / "model.mps").objective == pytest.approx(17)


def test_we_read_pulp(tmp_path):
    pulp = pytest.importorskip("pulp")
    problem = pulp.LpProblem("plan", pulp.LpMaximize)
    x, y = problem.add_variable("x[a-b]", upBound=4), problem.add_variable("y")
    z, on = problem.add_variable("z", 1, cat="Integer"), problem.add_variable("on", cat="Binary")
    problem += 3 * x - y - z + on
    problem += x - y <= 6, "gap"
    problem += pulp.lpSum([]) <= 1
    problem.writeLP(str(tmp_path / "m.lp"))
    model = read_model(tmp_path / "m.lp")
    assert model.name == "plan" and len(model.integer_columns) == 2 and not model.warnings
    assert solve(model.relaxation()).objective == pytest.approx(14)


@pytest.mark.parametrize("labels", [False, True])
def test_we_read_pyomo(labels, tmp_path):
    pyo = pytest.importorskip("pyomo.environ")
    plan = pyo.ConcreteModel("plan")
    plan.x, plan.y = pyo.Var(["a b", "c-d"], bounds=(None, 4)), pyo.Var()
    plan.gap = pyo.Constraint(expr=(1, plan.x["a b"] - plan.y, 6))
    plan.profit = pyo.Objective(expr=3 * sum(plan.x.values()) - plan.y + 0.5, sense=pyo.maximize)
    plan.write(str(tmp_path / "m.lp"), io_options={"symbolic_solver_labels": labels})
    model = read_model(tmp_path / "m.lp", strict=True)
    assert model.name == "plan" and solve(model).objective == pytest.approx(26.5)


@pytest.mark.parametrize("labels", [False, True])
def test_we_read_linopy(labels, tmp_path):
    linopy, pandas = pytest.importorskip("linopy"), pytest.importorskip("pandas")
    plan, places = linopy.Model(), pandas.Index(["a b", "c-d"], name="place")
    x = plan.add_variables(upper=4, coords=[places], name="gen-p")
    y = plan.add_variables(-np.inf, np.inf, name="y")
    plan.add_constraints(x - y <= 6, name="gap")
    plan.add_objective(3 * x.sum() - y, sense="max")
    plan.to_file(tmp_path / "m.lp", explicit_coordinate_names=labels, progress=False)
    assert solve(read_model(tmp_path / "m.lp", strict=True)).objective == pytest.approx(26)
