"""--exact on the command line: the report, JSON, check and batch."""

import csv
import json
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from lpsolve_cli import Model
from lpsolve_cli.exact.watch import Watch
from lpsolve_cli.rational.numerals import fraction_text, parse_fraction
from tests.support.command import CROSSED, INFEASIBLE, UNBOUNDED, WORKSHOP, lpsolve, saved, spawn

THIRDS = WORKSHOP.replace(row_upper=[4, 12, 19], cost=[3.1, 5])  # 1117/30, at (7/3, 6)
HAIR = Fraction(1, 10**40)


def chain(length):
    """Each value is 1.234567/1.000003 times the last, so the fractions grow by six digits a row."""
    matrix = [[0.0] * length for _ in range(length)]
    for i in range(length):
        matrix[i][i - 1], matrix[i][i] = -1.234567 * (i > 0), 1.000003
    sides = [1] + [0] * (length - 1)
    return Model(matrix, [1] * length, sides, sides)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def solved(model, *flags):
    run = lpsolve(saved(model, "m.mps"), "--exact", "--json", "r.json", *flags)
    return run, json.loads(Path("r.json").read_text())


def checked(document):
    return lpsolve("check", "m.mps", "-", stdin=json.dumps(document))


def words(run):
    return " ".join(run.stdout.split())


def test_the_report_and_the_listing():
    run, document = solved(THIRDS, "--show")
    assert run.exit_code == 0
    assert f"Objective 1117/30 37.2{'3' * 27} Proof exact" in words(run)
    assert "chairs 7/3 0 " in words(run) and "saw 7/3 0 5/3 " in words(run)
    assert document["exact"] == {
        "objective": "1117/30",
        "value": ["7/3", "6"],
        "dual": ["0", "22/15", "31/30"],
        "ray": None,
        "conflict": None,
    }
    assert lpsolve("m.mps", "--exact", "-q").stdout == f"optimal 37.2{'3' * 27}\n"


@pytest.mark.parametrize(
    ("model", "code"), [(THIRDS, 0), (INFEASIBLE, 3), (CROSSED, 3), (UNBOUNDED, 4)]
)
def test_every_verdict_passes_the_check(model, code):
    run, document = solved(model, "--show")
    assert run.exit_code == code
    verdict = checked(document)
    assert verdict.exit_code == 0 and "Proof exact" in words(verdict)


def test_the_size_of_a_conflict_is_told():
    run, _ = solved(Model([[1], [1]], [1], [1 + 2e-13, -1], [2, 1]))
    assert run.exit_code == 3 and "must move by at least 2e-13 in all" in words(run)


def test_thousands_of_digits():
    run, document = solved(chain(800), "--show")
    assert len(document["exact"]["objective"]) > 2 * sys.int_info.default_max_str_digits
    assert "the fraction has 4,8" in words(run) and "~ marks a fraction too long" in words(run)
    assert checked(document).exit_code == 0


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("model", "key", "place"),
    [(THIRDS, "objective", None), (THIRDS, "value", 0), (THIRDS, "value", 1)]
    + [(THIRDS, "dual", row) for row in range(3)]
    + [(UNBOUNDED, "ray", 0)],
)
def test_a_hair_off_fails_the_check(model, key, place, sign):
    document = solved(model)[1]
    holder, slot = (document["exact"], key) if place is None else (document["exact"][key], place)
    holder[slot] = fraction_text(parse_fraction(holder[slot], 100) + sign * HAIR)
    assert checked(document).exit_code == 1


@pytest.mark.parametrize(
    "change",
    [
        lambda document: document.update(objective=37.0),
        lambda document: document.update(status="infeasible"),
        lambda document: document.update(status="unbounded"),
        lambda document: document.update(status="stalled"),
        lambda document: document.update(exact={}),
        lambda document: document.update(exact="yes"),
        lambda document: document["exact"]["value"].pop(),
        lambda document: document["columns"].update(value=[2.3333333333, 6]),
        lambda document: document["columns"].update(reduced_cost=[1e-20, 0]),
        lambda document: document["rows"].update(activity=[0, 12, 19]),
    ],
)
def test_false_claims_fail_the_check(change):
    document = solved(THIRDS)[1]
    change(document)
    verdict = checked(document)
    assert verdict.exit_code == 1 and "Fault" in verdict.stdout


@pytest.mark.parametrize("ray", [["0", "0", "0"], ["1", "1", "1"], ["1", "0", "0"], None])
def test_a_false_ray_fails_the_check(ray):
    solved(INFEASIBLE)
    assert checked({"status": "infeasible", "exact": {"ray": ray}}).exit_code == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1e999999999", "takes more than"),
        ("1e-100000", "takes more than"),
        ("1/" + "7" * 10**6, "takes more than 200,000 digits"),
        ("1/0", "divides by zero"),
        ("seven", "is not a number"),
        (2.5, "not a string"),
    ],
    ids=range(6),
)
def test_a_bad_number_in_a_result_is_refused(text, cause):
    document = solved(THIRDS)[1]
    document["exact"]["value"][1] = text
    verdict = checked(document)
    assert verdict.exit_code == 2
    assert "entry 2 of exact.value" in verdict.stderr and cause in verdict.stderr


def test_an_absurd_number_in_a_model_is_refused(folder):
    text = "NAME\nROWS\n N c\n G r\nCOLUMNS\n x c 1 r 1\nRHS\n b r 1e-999999999\nENDATA\n"
    (folder / "m.mps").write_text(text)
    assert lpsolve("m.mps").exit_code == 0
    for run in (lpsolve("m.mps", "--exact"), checked({"status": "infeasible", "exact": {}})):
        assert run.exit_code == 2 and "m.mps:8: '1e-999999999' takes more" in run.stderr
    assert "m.mps:8: " in lpsolve("batch", "m.mps", "--exact").stdout


@pytest.mark.parametrize("model", [THIRDS, INFEASIBLE, UNBOUNDED])
def test_without_a_proof_the_exit_is_5(model, monkeypatch):
    def interrupt(watch):
        raise KeyboardInterrupt

    monkeypatch.setattr(Watch, "check", interrupt)
    run, document = solved(model, "--show")
    assert run.exit_code == 5 and "no exact proof" in words(run) and "Proof" not in run.stdout
    assert document["exact"] is None and document["floating_status"] is not None
    assert checked(document).exit_code == 1
    assert "no exact proof" in lpsolve("m.mps", "--exact", "-q").stderr


def test_a_gate_compares_fractions(folder):
    saved(THIRDS.replace(cost=[-3.1, -5], sense="minimize"), "models/a.mps")
    assert lpsolve("batch", "models", "--exact", "--csv", "run.csv").exit_code == 0
    with (folder / "run.csv").open() as stream:
        assert next(csv.DictReader(stream))["exact_objective"] == "'-1117/30"
    gate = ("batch", "models", "--exact", "--expect", "run.csv")
    assert lpsolve(*gate).exit_code == 0

    text = (folder / "run.csv").read_text()
    (folder / "run.csv").write_text(text.replace("-1117/30", str(Fraction(-1117, 30) + HAIR)))
    run = lpsolve(*gate)
    assert run.exit_code == 1 and "exact objective is off by -1e-40" in run.stdout

    (folder / "run.csv").write_text(text.replace("-1117/30", "20-Jul"))
    run = lpsolve(*gate)
    assert run.exit_code == 2 and "run.csv:2: " in run.stderr


def test_an_ordinary_solve_does_not_import_gmpy2(folder):
    (folder / "gmpy2.py").write_text("raise ImportError")
    solved(chain(3))
    output, _ = spawn("m.mps", "--ranging", "--json", "-", cwd=folder).communicate()
    assert json.loads(output)["status"] == "optimal"
