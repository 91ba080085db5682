import highspy

from lpsolve_cli import solve
from lpsolve_cli.report.files.solution import write_solution
from testbed.peers.highs import load
from tests.support.command import INFEASIBLE, WORKSHOP


def test_highs_reads_an_optimum(tmp_path):
    result, path = solve(WORKSHOP), tmp_path / "x.miplib"
    write_solution(result, str(path))
    assert path.read_text().startswith(f"=obj= {float(result.objective)!r}\nchairs ")
    highs = load(WORKSHOP)
    for column, name in enumerate(WORKSHOP.column_names):
        highs.passColName(column, name)
    assert highs.readSolution(str(path), 0) == highspy.HighsStatus.kOk
    assert highs.getSolution().col_value == result.x.tolist()


def test_highs_refuses_what_is_no_optimum(tmp_path):
    path = str(tmp_path / "x.miplib")
    write_solution(solve(INFEASIBLE), path)
    assert load(INFEASIBLE).readSolution(path, 0) == highspy.HighsStatus.kError


def test_spaces_become_underscores_as_in_a_model_that_highs_writes(tmp_path):
    model = WORKSHOP.replace(column_names=["a chair", "a table"])
    result, path, highs = solve(model), str(tmp_path / "x.miplib"), load(model)
    write_solution(result, path)
    for column, name in enumerate(model.column_names):
        highs.passColName(column, name)
    highs.writeModel(str(tmp_path / "x.mps"))
    highs.readModel(str(tmp_path / "x.mps"))
    assert highs.readSolution(path, 0) == highspy.HighsStatus.kOk
    assert highs.getSolution().col_value == result.x.tolist()


def test_no_two_columns_come_to_share_a_name(tmp_path):
    write_solution(solve(WORKSHOP.replace(column_names=["a b", "a_b"])), str(tmp_path / "x.miplib"))
    assert (tmp_path / "x.miplib").read_text().split()[2::2] == ["a_b_0", "a_b"]
