"""Writing LP format, and the commands that read and write it."""

import gzip
import json

import numpy as np
import pytest

from lpsolve_cli import Model, read_model, solve, write_model, write_mps
from tests.support.command import INFEASIBLE, WORKSHOP, lpsolve
from tests.support.data import each_model
from tests.support.mps import READABLE, case, differences, read_lp, read_text, written_lp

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
