"""Every command that solves refuses integer columns, unless it is asked for the relaxation."""

import csv
import json
from pathlib import Path

import pytest
from pytest import approx

from lpsolve_cli import explain, read_model, repair
from lpsolve_cli.convex import center
from lpsolve_cli.core.model import IntegerColumnsError
from tests.support.command import lpsolve

# The relaxation hires 25/6 trucks, for 3750.
FLEET = """Minimize
 cost: 900 trucks + 500 vans
Subject To
 load: 6 trucks + 2 vans >= 25
Bounds
 trucks <= 9
 vans <= 20
Generals
 trucks
End
"""


@pytest.fixture(autouse=True)
def fleet(workshop):
    Path("fleet.lp").write_text(FLEET)


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("solve fleet.lp", 0),
        ("explain fleet.lp", 1),
        ("repair fleet.lp", 0),
        ("center fleet.lp", 0),
        ("sweep fleet.lp rhs:load 20 30", 0),
    ],
)
def test_integer_columns_need_relax(words, code):
    Path("x.json").write_text("earlier")
    run = lpsolve(*words.split(), "--json=x.json")
    assert (run.exit_code, run.stdout) == (2, "")
    assert run.stderr.startswith("fleet.lp: ") and "--relax" in run.stderr
    assert Path("x.json").read_text() == "earlier"
    assert lpsolve(*words.split(), "--relax").exit_code == code
    assert lpsolve(*words.split(), "--set=lower:trucks=4", "--set=upper:trucks=4").exit_code == code


def test_the_relaxation_has_its_own_optimum():
    result = json.loads(lpsolve("fleet.lp", "--relax", "--json=-").stdout)
    assert (result["objective"], result["relaxed"]) == (approx(3750), True)


def test_a_sweep_cannot_free_a_fixed_integer_column():
    fixed = ("--set=lower:trucks=4", "--set=upper:trucks=4")
    run = lpsolve("sweep", "fleet.lp", "upper:trucks", 4, 6, *fixed)
    assert run.exit_code == 2 and "--relax" in run.stderr


def test_the_next_command_repeats_relax():
    printed = lpsolve("fleet.lp", "--relax", "--set=rhs:load=999").stdout
    assert "lpsolve explain fleet.lp --set rhs:load=999 --relax\n" in printed


@pytest.mark.parametrize("function", [explain, repair, center])
def test_the_functions_refuse_alike(function):
    with pytest.raises(IntegerColumnsError, match="relax=True"):
        function("fleet.lp")
    assert function("fleet.lp", relax=True)


def test_a_repair_leaves_a_fixed_integer_column_whole():
    model = read_model("fleet.lp").replace(column_lower=[3, 0], column_upper=[3, 0])
    (move,) = repair(model).moves
    assert (move.name, move.new) == ("vans", 3.5)
    (move,) = repair(model, relax=True).moves
    assert (move.name, move.new) == ("trucks", approx(25 / 6))


def test_a_batch_gives_an_error_row_and_exits_2():
    def statuses():
        return [row["status"] for row in csv.DictReader(Path("run.csv").read_text().splitlines())]

    batch = ("batch", "fleet.lp", "workshop.mps", "-j1", "--csv=run.csv", "--resume")
    run = lpsolve(*batch)
    assert (run.exit_code, statuses()) == (2, ["error", "optimal"])
    assert "fleet: error: fleet.lp: " in run.stdout and "--relax" in run.stdout
    run = lpsolve(*batch, "--relax")
    assert (run.exit_code, statuses()) == (0, ["optimal", "optimal"]) and "1 of 2" in run.stdout
    assert (lpsolve(*batch).exit_code, statuses()) == (2, ["error", "optimal"])
