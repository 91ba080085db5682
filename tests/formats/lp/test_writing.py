"""Writing LP format, and the commands that read and write it."""

import gzip
import json
from fractions import Fraction

import numpy as np
import pytest

from lpsolve_cli import Model, read_model, solve, write_model, write_mps
from lpsolve_cli.rational.model import rational_model
from testbed.comparison import differences
from tests.formats.lp.generators import lp_text
from tests.formats.mps.test_keeping import FULL
from tests.support.command import INFEASIBLE, WORKSHOP, lpsolve
from tests.support.data import each_model
from tests.support.mps import READABLE, case, read_lp, read_text, written_lp

WORKSHOP_TEXT = """\
\\Problem name: workshop
Maximize
 obj: 3 chairs + 5 tables
Subject To
 saw: chairs <= 4
 lathe: 2 tables <= 12
 paint: 3 chairs + 2 tables <= 18
End
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_model_is_written_as_a_person_would():
    assert written_lp(WORKSHOP).decode() == WORKSHOP_TEXT


@pytest.mark.parametrize("name", READABLE)
def test_cases_round_trip(name):
    model = read_text(case(name)).replace(omissions=())
    assert not differences(model, read_lp(written_lp(model), strict=True), names=False)


@each_model("netlib", lambda entry: entry.nonzeros < 10_000)
def test_netlib_round_trips(entry):
    model = read_model(entry.path)
    assert not differences(model, read_lp(written_lp(model), strict=True), names=False)


def test_crossed_rows_and_long_rows_round_trip():
    model = Model(np.full((1, 200), 1 / 3), np.ones(200), row_lower=2, row_upper=1)
    text = written_lp(model)
    assert max(map(len, text.splitlines())) <= 100 and not differences(model, read_lp(text))


def test_names_are_changed_as_little_as_may_be():
    model = WORKSHOP.replace(column_names=["flow[Köln-Bonn]", "end"], row_names=["1", "_1", "a b"])
    rows, columns = write_model(model, "m.lp")
    assert "'1': it is written as '_1_0', and 1 more" in rows and "column name" in columns
    back = read_model("m.lp")
    assert list(back.column_names) == ["flow(Koln_Bonn)", "_end"]
    assert list(back.row_names) == ["_1_0", "_1", "a_b"]


def test_names_that_some_solver_refuses_or_takes_for_a_comment_are_changed():
    model = WORKSHOP.replace(column_names=["a|b", "a/2"], row_names=["#1", "//2", "%3"])
    back = read_lp(written_lp(model.replace(objective_name="net profit")), strict=True)
    assert (back.column_names, back.row_names) == (("a_b", "a_2"), ("_#1", "__2", "_%3"))
    assert back.objective_name == "net_profit"


def test_the_objective_gives_way_to_a_row_of_its_name():
    [warning] = write_model(WORKSHOP.replace(objective_name="saw"), "m.lp")
    back = read_model("m.lp")
    assert back.row_names == WORKSHOP.row_names and f"as '{back.objective_name}'" in warning


def test_integer_columns_are_written_as_they_were():
    lower, upper = [0, 0, 0, 1, -np.inf, 0], [1, np.inf, 1, 1, 5, 2]
    integer = [True, True, False, True, True, False]
    model = Model(np.ones((1, 6)), 1, 1, 2, lower, upper, integer=integer, offset=3)
    text = written_lp(model)
    back = read_lp(text, strict=True)
    assert text.endswith(b"Generals\n C1 C3 C4\nBinaries\n C0\nEnd\n")
    assert back.integer.tolist() == integer and not differences(model, back)


def test_further_objectives_and_every_digit_are_kept():
    model = read_text(FULL)
    back = read_lp(written_lp(model), strict=True)
    assert (back.objective_name, back.row_names) == ("profit", ("cap", "need"))
    assert back.other_objectives.row_names == ("hours", "waste")
    assert rational_model(back)[:8] == rational_model(model)[:8]
    others = rational_model(back.other_objectives), rational_model(model.other_objectives)
    assert others[0].entries == others[1].entries and others[0].row_lower == others[1].row_lower


def test_further_objectives_follow_their_columns():
    model = read_text(FULL)
    bounds = {"cost": 1, "column_lower": 0, "column_upper": 5}
    model = model.replace(matrix=np.ones((2, 2)), column_names=["z", "x"], **bounds)
    other = read_lp(written_lp(model)).other_objectives
    assert np.asarray(other.matrix).tolist() == [[0, 2], [0, 1 / 3]]


def test_numbers_that_only_an_exact_solve_tells_apart_are_kept():
    near = "1.00000000000000000001"
    rows = f"1 <= {near} x - y <= {near}\n x + 0.1 >= 0.3\nBounds\n 1 <= x <= {near}\n y >= 1e-400"
    model = read_lp(lp_text(rows, objective=f"-{near} x + 1e-400 y + 1e-400"))
    exact = rational_model(read_lp(written_lp(model), strict=True))
    assert exact[:8] == rational_model(model)[:8] and exact.row_lower == [1, Fraction(1, 5)]


def test_convert_keeps_an_exact_verdict(tmp_path):
    rows = "x + 0.1 <= 0.3\n x >= 0.2\n 0.33333333333333333334 x >= 0.066666666666666666668"
    (tmp_path / "m.lp").write_text(lp_text(rows))
    assert lpsolve("convert", "m.lp", "again.lp").exit_code == 0
    assert solve("m.lp", exact=True).status == solve("again.lp", exact=True).status == "optimal"


def test_the_name_chooses_the_format(tmp_path):
    assert write_model(WORKSHOP, "m.LP.gz") == write_model(WORKSHOP, "m.txt") == []
    assert gzip.decompress((tmp_path / "m.LP.gz").read_bytes()).decode() == WORKSHOP_TEXT
    assert (tmp_path / "m.txt").read_text().startswith("NAME")
    with pytest.raises(ValueError, match="format takes"):
        write_model(WORKSHOP, "m.lp", format="nl")


def test_content_decides_unless_the_name_promises_mps(tmp_path):
    for name in ("m", "m.txt", "m.mps"):
        (tmp_path / name).write_text(WORKSHOP_TEXT)
    assert lpsolve("m").exit_code == lpsolve("m.txt").exit_code == 0
    assert "--format lp" in lpsolve("m.mps").stderr
    assert lpsolve("m.mps", "--format", "lp").exit_code == 0


def test_write_mps_warns_of_a_misleading_name():
    [warning] = write_mps(WORKSHOP, "m.lp")
    assert warning.startswith("m.lp holds MPS") and solve("m.lp").objective == pytest.approx(36)


def test_convert_goes_both_ways():
    assert lpsolve("convert", "-", "m.mps", stdin=WORKSHOP_TEXT).exit_code == 0
    assert lpsolve("convert", "m.mps", "m.lp.xz").exit_code == 0
    assert not differences(read_model("m.lp.xz", format="lp"), WORKSHOP)
    assert lpsolve("convert", "m.lp.xz", "-", "--to", "lp").stdout == WORKSHOP_TEXT


def test_every_command_takes_lp_files(tmp_path):
    write_model(WORKSHOP, "m.lp")
    write_model(INFEASIBLE, "bad.lp")
    assert lpsolve("solve", "m.lp", "--format", "lp", "--json", "m.json").exit_code == 0
    assert json.loads((tmp_path / "m.json").read_text())["objective"] == pytest.approx(36)
    assert lpsolve("check", "m.lp", "m.json").exit_code == 0
    assert "workshop" in lpsolve("info", "m.lp").stdout
    assert "optimal" in lpsolve("batch", "m.lp").stdout
    assert "R2" in lpsolve("explain", "bad.lp").stdout
    lpsolve("repair", "bad.lp", "--output", "mended.lp")
    assert solve(read_model("mended.lp", format="lp")).status == "optimal"
