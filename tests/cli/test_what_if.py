import json
import sys
from dataclasses import replace
from io import StringIO
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from lpsolve_cli import Model, read_mps, solve
from lpsolve_cli.cli.commands.demo import MODEL as DEMO
from lpsolve_cli.report.console import streams
from lpsolve_cli.report.console.terminal import Terminal
from lpsolve_cli.report.noise import without_noise
from tests.support.command import HOSTILE, WORKSHOP, lpsolve, saved, saved_with_escapes


def lines_of(run):
    return [" ".join(line.split()) for line in run.stdout.splitlines()]


@pytest.mark.parametrize(
    ("setting", "objective"),
    [
        ("cost:chairs=9", 51),
        ("lower:chairs=4", 27),
        ("upper:tables=3", 27),
        ("rhs:paint=24", 42),
        ("row-lower:saw=4", 27),
        ("row-upper:lathe=inf", 45),
    ],
)
def test_each_kind_of_setting(setting, objective):
    assert float(lpsolve("workshop.mps", "-q", "--set", setting).stdout.split()[1]) == approx(
        objective
    )


def test_the_report_and_the_json_say_what_changed_and_check_takes_the_same():
    run = lpsolve("workshop.mps", "--set=rhs:paint=24", "--json=x.json")
    assert "Changed rhs of paint from 18 to 24" in lines_of(run)
    changes = json.loads(Path("x.json").read_text())["changes"]
    assert changes == [{"kind": "rhs", "name": "paint", "from": 18, "to": 24}]
    assert lpsolve("check", "workshop.mps", "x.json", "--set=rhs:paint=24").exit_code == 0
    forgetful = lpsolve("check", "workshop.mps", "x.json")
    assert forgetful.exit_code == 1 and "repeat them with --set" in forgetful.stdout


def test_the_rhs_of_an_equation_is_both_its_sides_and_a_name_may_hold_anything():
    path = saved(Model([[1]], [1], 2, 2, row_names=["a:b=c"]), "m.mps")
    assert lpsolve(path, "-q", "--set", "rhs:a:b=c=5").stdout == "optimal 5\n"


@pytest.mark.parametrize(
    ("option", "complaint"),
    [
        ("--set=rhs:piant=1", "no row named 'piant'; did you mean 'paint'?"),
        ("--set=cost:paint=1", "'paint' is a row, so its kinds are rhs, row-lower"),
        ("--set=costs:chairs=1", "did you mean 'cost'?"),
        ("--set=chairs=1", "is not KIND:NAME"),
        ("--set=cost:chairs=2,5", "is not a number"),
        ("--set=upper:chairs=nan", "is not a number"),
        ("--set=cost:chairs=inf", "must be finite"),
        ("--only=chair", "no name matches 'chair'; did you mean 'chairs'?"),
    ],
)
def test_slips_are_refused_before_the_solve(option, complaint):
    run = lpsolve("workshop.mps", option)
    assert (run.exit_code, run.stdout) == (2, "") and complaint in run.stderr


def test_the_next_command_gets_the_same_changes():
    changes = ["--set", "lower:chairs=3", "--set", "lower:tables=5"]
    words = " ".join(["workshop.mps", *changes])
    assert f"lpsolve explain {words}" in lines_of(lpsolve("workshop.mps", *changes))
    assert f"lpsolve repair {words}" in lines_of(lpsolve("explain", "workshop.mps", *changes))


def test_a_relaxation_is_called_one(workshop):
    assert "relaxation" not in lpsolve("workshop.mps", "--json=x.json").stdout
    assert json.loads(Path("x.json").read_text())["relaxed"] is False
    workshop.write_text(workshop.read_text().replace("ENDATA", "BOUNDS\n BV B chairs\nENDATA"))
    printed = lpsolve("workshop.mps", "--relax", "--json=x.json").stdout
    assert "Status     optimal (LP relaxation" in printed
    assert json.loads(Path("x.json").read_text())["relaxed"] is True
    assert "optimal (LP relaxation" in lpsolve("check", "workshop.mps", "x.json").stdout


def test_a_listing_has_costs_bounds_and_slack_and_no_noise():
    lines = lines_of(lpsolve("workshop.mps", "--show", "--no-presolve", "--no-vertex"))
    assert {"chairs 2 0 3 0 inf", "saw 2 0 2 -inf 4", "paint 18 1 0 -inf 18"} <= set(lines)


def test_a_listing_can_be_whole_or_chosen_by_pattern():
    model = read_mps(DEMO)
    listed = {line.split()[0] for line in lines_of(lpsolve("demo", "-q", "--all")) if line}
    assert listed >= {*model.row_names, *model.column_names}
    chosen = lines_of(lpsolve("demo", "-q", "--only", "build_[sw]*", "--only", "co2*"))
    names = [line.split()[0] for line in chosen if line]
    assert names == ["optimal", "Column", "build_solar", "build_wind", "Row", "co2_cap"]


def test_quiet_lists_ranges_unless_a_file_takes_them():
    assert "Cost low" in lpsolve("workshop.mps", "-q", "--ranging").stdout
    assert lpsolve("workshop.mps", "-q", "--ranging", "--json=x.json").stdout == "optimal 36\n"


def test_noise_goes_and_small_values_that_matter_stay():
    model = read_mps(DEMO)
    interior, vertex = without_noise(solve(model)), solve(model, vertex=True)
    assert not ((np.abs(interior.x) < 1e-4) & (interior.x != 0)).any()
    assert (interior.x[vertex.z > 1e-6] == model.column_lower[vertex.z > 1e-6]).all()
    trace = Model([[1e7, 0], [0, 1]], [1e7, 1], row_lower=[5, 3])
    assert without_noise(solve(trace, presolve=False)).x == approx([5e-7, 3], rel=1e-6)


def test_a_small_value_beside_huge_ones_is_listed_if_it_is_proved_or_makes_the_objective():
    Path("m.lp").write_text(
        "min\n top\nst\n top + a - b >= 1\n a <= 4000000000000\n b >= 4000000000000\nend\n"
    )
    assert "top 1 0 1 0 inf basic" in lines_of(lpsolve("m.lp", "--show"))
    proved = solve("m.lp", exact=True)
    assert without_noise(proved) is proved
    assert without_noise(replace(proved, proof=None, exact=None)).value("top") == 1


def test_a_workbook_has_three_sheets_and_keeps_names_as_text():
    openpyxl = pytest.importorskip("openpyxl")
    names = ["=1+1", "#N/A", "007", "_x0041_", "a\x1bb"]
    path = saved_with_escapes(HOSTILE.replace(column_names=names), "m.mps")
    assert lpsolve(path, "--ranging", "--solution=x.xlsx").exit_code == 0
    book = openpyxl.load_workbook("x.xlsx")
    assert book.sheetnames == ["Summary", "Columns", "Rows"]
    assert dict(book["Summary"].values)["Objective"] == approx(5)
    cells = book["Columns"]["A"][1:]
    assert {cell.data_type for cell in cells} == {"s"}
    shown = [openpyxl.utils.escape.unescape(cell.value) for cell in cells]
    assert shown == [*names[:4], "a\\x1bb"]
    assert [cell.value for cell in book["Columns"]["B"]] == ["Value", *[approx(1)] * 5]


def test_what_a_sheet_cannot_hold_goes_on_to_the_next(monkeypatch):
    openpyxl = pytest.importorskip("openpyxl")
    monkeypatch.setattr("lpsolve_cli.report.files.workbook.MOST_LINES", 2)
    assert lpsolve("workshop.mps", "--solution=x.xlsx").exit_code == 0
    book = openpyxl.load_workbook("x.xlsx")
    assert book.sheetnames == ["Summary", "Columns", "Rows", "Rows 2"]
    assert [cell.value for cell in book["Rows 2"]["A"]] == ["Name", "paint"]


def test_a_workbook_needs_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    run = lpsolve("workshop.mps", "--solution=x.xlsx")
    assert run.exit_code == 2 and "pip install '.[excel]'" in run.stderr


def test_a_terminal_breaks_warnings_between_words(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    stream, warning = StringIO(), "the bound is " + " or ".join(["-1234.5678e+09"] * 9)
    monkeypatch.setattr(streams, "screen_on", lambda _: Terminal(stream))
    streams.warn([warning])
    assert max(map(len, stream.getvalue().splitlines())) <= 80
    assert stream.getvalue().split() == ["warning:", *warning.split()]


def test_python_takes_a_path_and_gives_figures_by_name():
    result = solve("workshop.mps", vertex=True)
    assert (result.value("tables"), result.dual("lathe"), result.reduced_cost(0)) == (6, 1.5, 0)
    assert (result.model.matrix @ result.x).tolist() == [2, 12, 18]
    assert (result.y @ result.model.matrix).tolist() == [3, 5]
    with pytest.raises(KeyError, match="did you mean 'tables'"):
        result.value("table")
    with pytest.raises(ValueError, match="infeasible, so there are no values"):
        solve(WORKSHOP.replace(column_lower=9)).value("tables")
    with pytest.raises(TypeError, match="a Model or the path"):
        solve([[1, 2]])


def test_frames_are_indexed_by_name():
    pytest.importorskip("pandas")
    columns, rows = solve(WORKSHOP, ranging=True).to_frames()
    assert columns.loc["tables", ["value", "cost", "cost_low"]].tolist() == [6, 5, 2]
    assert rows["slack"].to_dict() == {"saw": 2, "lathe": 0, "paint": 0}
