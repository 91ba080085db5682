import shutil
import subprocess

import numpy as np
import pytest

from lpsolve_cli import Model, MpsError, read_mps, solve
from lpsolve_cli.core.result import Basis
from lpsolve_cli.formats.basis import read_basis
from lpsolve_cli.vertex import write_basis
from testbed.generators.random_lps import random_lp
from tests.support.command import WORKSHOP, lpsolve, saved
from tests.support.data import each_model
from tests.support.mps import read_lp, read_text


def test_records_sit_in_the_fixed_columns(tmp_path):
    model = Model(
        np.ones((3, 5)),
        0.0,
        name="plan",
        row_names=["slack", "at most", "at_the_least"],
        column_names=["low", "x", "high", "a_long_name", "free"],
    )
    basis = Basis(["lower", "basic", "upper", "basic", "zero"], ["basic", "upper", "lower"])
    write_basis(model, basis, tmp_path / "plan.bas")
    assert (tmp_path / "plan.bas").read_text().splitlines() == [
        "NAME          plan",
        " XL x         at_most",  # as write_mps spells it, since not every name fits its field
        " UL high      _dummy_",
        " XL a_long_name  at_the_least",
        "ENDATA",
    ]


@pytest.mark.parametrize(
    ("basis", "complaint"),
    [
        (Basis(["basic"], ["basic"] * 3), "the model has 3 and 2"),
        (Basis(["basic"] * 2, ["basic"] * 3), "needs 3 basic rows and columns, not 5"),
    ],
)
def test_a_basis_that_does_not_fit_is_refused(tmp_path, basis, complaint):
    with pytest.raises(ValueError, match=complaint):
        write_basis(WORKSHOP, basis, tmp_path / "bad.bas")
    assert not list(tmp_path.iterdir())


def test_the_command_writes_the_basis(tmp_path):
    run = lpsolve(saved(WORKSHOP, tmp_path / "m.mps"), "--basis", tmp_path / "m.bas")
    assert run.exit_code == 0
    records = (tmp_path / "m.bas").read_text().splitlines()[1:-1]
    assert records == [" XL chairs    lathe", " XL tables    paint"]


def test_clp_needs_no_pivot_from_our_basis(tmp_path):
    if not shutil.which("clp"):
        pytest.skip("Clp is not installed")
    for seed in range(20):
        model = random_lp(seed, size=30).minimizing().replace(name="random")
        write_basis(model, solve(model, vertex=True).basis, tmp_path / "m.bas")
        saved(model, tmp_path / "m.mps")
        command = ["clp", "m.mps", "-presolve", "off", "-basisIn", "m.bas", "-primalS"]
        said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
        assert "Optimal objective" in said and "- 0 iterations" in said, said


def test_a_basis_reads_back_as_it_was_written(tmp_path):
    for seed in range(20):
        model = random_lp(seed, size=30)
        write_basis(model, solve(model, method="simplex").basis, tmp_path / "m.bas")
        assert solve(model, start=read_basis(model, tmp_path / "m.bas")).pivots == 0


@pytest.mark.parametrize(
    "text",
    [
        b"NAME\n XU chairs    lathe\n XU tables    paint\nENDATA\n",  # as 0.1.0 wrote it
        b"\xef\xbb\xbfNAME VALUES\r\n* no\r\n XL chairs lathe 2.\r\n\txl tables paint\r\nENDATA",
    ],
)
def test_either_letter_means_the_side_that_has_a_bound(tmp_path, text):
    (tmp_path / "m.bas").write_bytes(text)
    assert read_basis(WORKSHOP, tmp_path / "m.bas") == solve(WORKSHOP, vertex=True).basis


def test_names_with_spaces(tmp_path):
    model = Model([[1, 1]], [-1, -2], 0, 4, 0, 3, row_names=["a b"], column_names=["x y", "x"])
    basis = solve(model, method="simplex").basis
    write_basis(model, basis, tmp_path / "m.bas")
    assert read_basis(model, tmp_path / "m.bas") == basis == Basis(["basic", "upper"], ["upper"])


@pytest.mark.parametrize(
    ("records", "line", "complaint"),
    [
        (" XL chairs lathe\n XL table paint\nENDATA", 3, "no column 'table'.*'tables'"),
        (" XL chairs oven\nENDATA", 2, "no row 'oven'"),
        (" XL chairs\nENDATA", 2, "XL needs the name of a column and a row"),
        ("ROWS\nENDATA", 2, "'ROWS' does not begin a record"),
        (" XL\xa0chairs\xa0lathe\nENDATA", 2, "no-break"),
        (" XL chairs lathe", 2, "ends without ENDATA"),
    ],
)
def test_a_bad_record_is_named_with_its_line(tmp_path, records, line, complaint):
    (tmp_path / "m.bas").write_text(f"NAME\n{records}\n", encoding="utf-8")
    with pytest.raises(MpsError, match=complaint) as caught:
        read_basis(WORKSHOP, tmp_path / "m.bas")
    assert caught.value.line == line


@each_model("netlib", lambda entry: entry.name in ("afiro", "adlittle", "kb2", "bore3d", "capri"))
def test_clp_and_lp_solve_exchange_bases_with_us(entry, tmp_path):
    if not (shutil.which("clp") and shutil.which("lp_solve")):
        pytest.skip("Clp and lp_solve are not both installed")

    def run(command):
        return subprocess.run(command.split(), cwd=tmp_path, capture_output=True, text=True).stdout

    model = read_mps(entry.path)
    cold = solve(model, method="simplex")
    saved(model, tmp_path / "m.mps")
    write_basis(model, cold.basis, tmp_path / "ours.bas")
    assert "- 0 iterations" in run("clp m.mps -presolve off -basisIn ours.bas -primalS")
    said = run("lp_solve -fmps m.mps -rbas ours.bas -S1")
    assert float(said.split()[-1]) == pytest.approx(entry.objective)

    run("clp m.mps -dualS -basisOut clp.bas")
    run("lp_solve -fmps m.mps -wbas lp_solve.bas")
    for name in ("clp.bas", "lp_solve.bas"):
        warm = solve(model, start=read_basis(model, tmp_path / name))
        assert (warm.pivots, warm.objective) == (0, pytest.approx(entry.objective))


def test_the_command_starts_from_a_basis(tmp_path):
    model, basis = saved(WORKSHOP, tmp_path / "m.mps"), tmp_path / "m.bas"
    lpsolve(model, "--basis", basis)
    run = lpsolve(model, "--start-basis", basis, "--basis", basis, "--variant", "primal")
    assert run.exit_code == 0 and "simplex (primal)" in run.stdout and " 0 pivots" in run.stdout
    assert "is for simplex" in lpsolve(model, "--start-basis", basis, "--method", "ipm").stderr

    basis.write_text("NAME\n UL stools\nENDATA\n")
    run = lpsolve(model, "--start-basis", basis)
    assert run.exit_code == lpsolve(model, "--start-basis", tmp_path / "none").exit_code == 2
    assert "m.bas:2: the model has no column 'stools'" in run.stderr


UNNAMED = """Minimize
 4 hay + 7 grain - z
Subject To
 hay + grain <= 50
 hay + 2 grain >= 10
 3 hay + grain >= 15
 barn: hay <= 40
Bounds
 z <= 4
End
"""
RECORDS = "\n XL hay {}\n XL grain {}\n UL z\nENDATA\n"
HIGHS = "HiGHS_basis_file v2\nValid\n# Columns 3\nhay 1\ngrain 1\nz 2\n# Rows 4\n"


@pytest.mark.parametrize(
    "text",
    [
        "NAME" + RECORDS.format("R2", "R3"),
        "NAME          BLANK      VALUES" + RECORDS.format("cons1", "cons2"),
        "* ENCODING=ISO-8859-1\nNAME u.lp  Iterations 2  Rows 4  Cols 3"
        + RECORDS.format("c2", "c3"),
        "NAME obj 3 Variables 4 Constraints" + RECORDS.format("R1", "R2"),
        HIGHS + "HiGHS_R0 1\nHiGHS_R1 0\nHiGHS_R2 0\nbarn 1\n",
        "HiGHS v1\nValid\n# Columns 3\n1 1 2 \n# Rows 4\n1 0 0 1 \n",
    ],
    ids=["ours", "Clp", "CPLEX", "Gurobi", "HiGHS 2", "HiGHS 1"],
)
def test_each_solver_has_its_own_names_for_unnamed_rows(tmp_path, text):
    (tmp_path / "m.bas").write_text(text)
    expected = Basis(["basic", "basic", "upper"], ["basic", "lower", "lower", "basic"])
    assert read_basis(read_lp(UNNAMED), tmp_path / "m.bas") == expected


def test_rows_that_the_file_names_r1_and_so_on_are_not_renumbered(tmp_path):
    model = WORKSHOP.replace(row_names=["R1", "R2", "R3"])
    (tmp_path / "m.bas").write_text("NAME m 2 Variables 3 Constraints\n XL chairs R2\nENDATA")
    assert read_basis(model, tmp_path / "m.bas").rows == ["basic", "upper", "basic"]


@pytest.mark.parametrize(
    ("text", "line", "complaint"),
    [
        ("HiGHS v1\nNone\n", 2, "no valid basis"),
        ("HiGHS_basis_file v3\n", 1, "'v3' is not a known version"),
        ("HiGHS v1\nValid\n# Columns 2\n1 1\n", 3, "has 2 columns, but the model has 3"),
        ("HiGHS v1\nValid\n# Columns 3\n1 1 7\n", 4, "'7' is not one of HiGHS's statuses"),
        (HIGHS + "shed 1\n", 8, "no row 'shed'"),
        (HIGHS + "barn 1\n", 8, "ends before its last status"),
    ],
)
def test_a_bad_highs_basis_is_named_with_its_line(tmp_path, text, line, complaint):
    (tmp_path / "m.bas").write_text(text)
    with pytest.raises(MpsError, match=complaint) as caught:
        read_basis(read_lp(UNNAMED), tmp_path / "m.bas")
    assert caught.value.line == line


def test_highs_own_basis_needs_no_pivot(tmp_path):
    highspy = pytest.importorskip("highspy")
    for seed in range(10):
        model, highs = random_lp(seed, size=30), highspy.Highs()
        highs.silent()
        highs.readModel(str(saved(model, tmp_path / "m.mps")))
        highs.run()
        highs.writeBasis(str(tmp_path / "m.bas"))
        assert solve(model, start=read_basis(model, tmp_path / "m.bas")).pivots == 0


# The records are those that lp_solve 5.5.2.5 and Gurobi 14 write for the row at its upper bound
# and at its lower bound.
@pytest.mark.parametrize(
    ("kind", "span", "lp_solve", "gurobi"),
    [
        ("L", 2, ("XL", "XU"), ("", " UL MPS_Rgr\n")),
        ("G", 2, ("XU", "XL"), (" UL MPS_Rgr\n", "")),
        ("E", 2, ("XU", "XL"), ("", " UL MPS_Rgr\n")),
        ("E", -2, ("XL", "XU"), ("", " UL MPS_Rgr\n")),
    ],
)
def test_the_side_of_a_ranged_row(tmp_path, kind, span, lp_solve, gurobi):
    rows = f"ROWS\n {kind} r\nCOLUMNS\n long_name r 1\nRHS\n r 5\nRANGES\n r {span}\nENDATA"

    def basis(text):
        (tmp_path / "m.bas").write_text(f"NAME m {text}ENDATA\n")
        return read_basis(read_text(rows), tmp_path / "m.bas")

    for side, letters, record in zip(("upper", "lower"), lp_solve, gurobi, strict=True):
        expected = Basis(["basic"], [side])
        assert basis(f"Rows 1 Cols 1 Iters 1\n {letters} long_nam r\n") == expected
        assert basis(f"2 Variables 1 Constraints\n XL long_name r\n{record}") == expected
    assert basis("2 Variables 1 Constraints\n XL MPS_Rgr r\n") == Basis(["lower"], ["basic"])


def test_the_columns_that_our_lp_files_add_are_understood(tmp_path):
    rows = "ROWS\n N c\n N d\n L r\nCOLUMNS\n x c -1 d 1\n x r 1\nRHS\n r 5\nRANGES\n r 2\nENDATA"
    records = " XL x r\n XL ~objective_1 d\n UL ~range_1\n UL ~constant\n"
    (tmp_path / "m.bas").write_text(f"NAME\n{records}ENDATA\n")
    assert read_basis(read_text(rows), tmp_path / "m.bas") == Basis(["basic"], ["upper"])
