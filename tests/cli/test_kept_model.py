"""The models that `repair` and `explain` give keep what the given one had."""

from fractions import Fraction
from pathlib import Path

import pytest

from lpsolve_cli import explain, read_model, repair, solve
from lpsolve_cli.diagnosis import repairs
from lpsolve_cli.rational.model import rational_model
from tests.support.command import lpsolve

THIRD = "0.33333333333333333333333"
PLAN = f"""NAME plan
ROWS
 N spend
 N carbon
 L idle
 G need
COLUMNS
 spare idle 1 spend 1
 MARKER 'MARKER' 'INTORG'
 trucks spend 9 carbon 2
 trucks need {THIRD}
 MARKER 'MARKER' 'INTEND'
RHS
 RHS need 1 idle 5
BOUNDS
 UP BND trucks 2
ENDATA
"""


@pytest.fixture(autouse=True)
def plan(workshop):
    Path("plan.mps").write_text(PLAN)


@pytest.mark.parametrize(
    ("keep", "moved"),
    [("need", ("trucks", 3.0000000000000004)), ("trucks", ("need", 0.6666666666666666))],
)
def test_a_repair_changes_only_bounds_and_is_exactly_feasible(keep, moved):
    given = read_model("plan.mps")
    found = repair(given, keep, relax=True)
    assert found.exact and [(move.name, move.new) for move in found.moves] == [moved]
    assert solve(found.model, exact=True, relax=True).status == "optimal"
    assert (found.model.integer_columns, found.model.objective_name) == ([1], "spend")
    assert list(found.model.other_objectives.row_names) == ["carbon"]
    assert found.model.decimals is given.decimals


def test_a_repair_without_an_exact_proof_says_so(monkeypatch):
    monkeypatch.setattr(repairs, "EXACT_WORK", 0.0)
    monkeypatch.setattr(repairs, "EXACT_WORK_PER_NONZERO", 0.0)
    run = lpsolve("repair", "plan.mps", "--relax", "--output=x.mps")
    assert run.exit_code == 0 and "no exact proof" in run.stderr


def test_a_conflict_keeps_its_digits_and_integer_columns():
    subsystem = explain("plan.mps", relax=True).subsystem
    assert rational_model(subsystem).entries == [(0, 0, Fraction(THIRD))]
    assert (subsystem.integer_columns, subsystem.objective_name) == ([0], "spend")


def test_the_written_repair_keeps_the_model_and_is_exactly_feasible():
    assert lpsolve("repair", "plan.mps", "--relax", "--keep=need", "--output=x.mps").exit_code == 0
    assert lpsolve("x.mps", "--relax", "--exact").exit_code == 0
    written = read_model("x.mps")
    assert (written.integer_columns, written.objective_name) == ([1], "spend")
    assert list(written.other_objectives.row_names) == ["carbon"]
    assert (1, 1, Fraction(THIRD)) in rational_model(written).entries


@pytest.mark.parametrize("words", ["repair --output", "explain --mps"])
def test_another_format_s_ending_is_refused_before_any_work(words):
    run = lpsolve(*words.split(), "x.xlsx", "plan.mps", "--relax")
    assert (run.exit_code, run.stdout) == (2, "") and "stands for a table" in run.stderr
