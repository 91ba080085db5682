import json
from pathlib import Path

import pytest

from lpsolve_cli import Model
from tests.support.command import CROSSED, INFEASIBLE, UNBOUNDED, WORKSHOP, lpsolve, saved


def result_of(model, *flags):
    return json.loads(lpsolve(saved(model, "m.mps"), "--json", "-", *flags).stdout)


def check(model, result, *flags):
    run = lpsolve("check", saved(model, "m.mps"), "-", *flags, stdin=json.dumps(result))
    return run.exit_code, " ".join(run.stdout.split())


@pytest.mark.parametrize("model", [WORKSHOP, INFEASIBLE, UNBOUNDED, CROSSED])
def test_a_true_result_holds(model):
    code, printed = check(model, result_of(model))
    assert code == 0 and printed.endswith("Check holds")


def test_check_says_what_it_does_not_vouch_for():
    code, printed = check(WORKSHOP, result_of(WORKSHOP, "--ranging"))
    assert code == 0 and "Unchecked the basis, the ranges" in printed


def test_a_result_needs_only_its_status_and_vectors():
    columns = {"value": [2, 6], "reduced_cost": [0, 0]}
    result = {"status": "optimal", "columns": columns, "rows": {"dual": [0, 1.5, 1]}}
    code, printed = check(WORKSHOP, result)
    assert code == 0 and "Objective 36 " in printed


@pytest.mark.parametrize(
    ("model", "path", "value", "fault"),
    [
        (WORKSHOP, "objective", 36.001, "states objective 36.001"),
        (WORKSHOP, "objective", "36", 'states objective "36"'),
        (WORKSHOP, "dual_objective", 0, "states dual_objective 0"),
        (WORKSHOP, "pinfeas", 0.5, "states pinfeas 0.5"),
        (WORKSHOP, "compl", float("nan"), "states compl nan"),
        (WORKSHOP, "rows.activity", [3, 12, 18], "activity 3 for row saw"),
        (WORKSHOP, "columns.value", [4, 6], "PInfeas"),
        (WORKSHOP, "columns.value", [1e308, 1e308], "PInfeas"),
        (WORKSHOP, "columns.value", [2], "has 1 entries"),
        (WORKSHOP, "columns.value", [2, None], "entry 2 of columns.value is null"),
        (WORKSHOP, "columns.value", [2, True], "is true"),
        (WORKSHOP, "columns.value", [2, 10**400], "is inf"),
        (WORKSHOP, "rows.dual", [0, 0, 0], "DInfeas"),
        (WORKSHOP, "rows", 7, "rows.dual is missing"),
        (WORKSHOP, "columns.name", ["tables", "chairs"], 'column 1 is "tables"'),
        (WORKSHOP, "model.rows", 4, "a model with 4 rows"),
        (WORKSHOP, "model.sense", "minimize", "pass --minimize"),
        (WORKSHOP, "status", "infeasible", "ray is missing"),
        (WORKSHOP, "status", "time_limit", "not a verdict"),
        (INFEASIBLE, "ray", [0, 0, 0], "margin"),
        (INFEASIBLE, "ray", [1, 0, 0], "defects"),
        (INFEASIBLE, "objective", 3, "states an objective"),
        (UNBOUNDED, "ray", [1, 0], "defects"),
        (UNBOUNDED, "columns.value", [9, 0], "not feasible"),
    ],
)
def test_a_false_claim_is_named(model, path, value, fault):
    result = holder = result_of(model)
    *parents, key = path.split(".")
    for parent in parents:
        holder = holder[parent]
    holder[key] = value
    code, printed = check(model, result)
    assert code == 1 and fault in printed and printed.endswith("Check fails")


def test_a_lax_stored_tolerance_is_not_taken_on_trust():
    rough = result_of(WORKSHOP, "--tol", "1e-2", "--no-presolve")
    code, printed = check(WORKSHOP, rough)
    assert code == 1 and "to accept that: --tol 0.01" in printed
    assert check(WORKSHOP, rough, "--tol", "1e-2")[0] == 0
    assert check(WORKSHOP, rough | {"tol": 1e300, "method": "potential"})[0] == 1


def test_a_tight_stored_tolerance_is_a_claim_too():
    columns = {"value": [2 - 1e-9, 6], "reduced_cost": [0, 0]}
    result = {"status": "optimal", "columns": columns, "rows": {"dual": [0, 1.5, 1]}}
    assert check(WORKSHOP, result)[0] == 0
    assert check(WORKSHOP, result | {"tol": 1e-12})[0] == 1


def test_bounds_crossed_by_a_hair_allow_no_optimum():
    hair = WORKSHOP.replace(column_lower=[2 + 1e-9, 0], column_upper=[2, 9])
    code, printed = check(hair, result_of(WORKSHOP))
    assert code == 1 and "no value of column chairs" in printed


def test_a_ray_proves_nothing_about_another_model():
    feasible = INFEASIBLE.replace(row_upper=[9, 9, 4])
    assert check(feasible, result_of(INFEASIBLE))[0] == 1


@pytest.mark.parametrize(
    ("contents", "complaint"),
    [
        (b"", "r.json:1: this is not JSON"),
        (b'{\n"status": "optimal",\n"rows": [1, ', "r.json:3: this is not JSON"),
        (b"\x1f\x8b\xff", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b"[]", "no known status"),
        (b'{"status": ["optimal"]}', "no known status"),
        (b'{"status": "optimal", "schema": 2}', "only schema 1"),
    ],
    ids=range(7),
)
def test_a_file_that_is_no_result_is_an_error(contents, complaint):
    Path("r.json").write_bytes(contents)
    run = lpsolve("check", "workshop.mps", "r.json")
    assert run.exit_code == 2 and complaint in run.stderr


# a − b + 1e9·y ≤ 1e9 − 5, with y fixed at 1.
BIG_M = Model([[1, -1, 1e9]], 0, -1e30, 1e9 - 5, [0, 0, 1], [1e30, 1e30, 1], row_names=["after"])
DESCRIPTION = ("status", "lpsolve_version", "method", "tol", "schema", "model")


@pytest.mark.parametrize("left_out", ["", "lpsolve_version", "method", "tol", "schema", "model"])
def test_no_field_can_be_left_out_to_pass_a_point_that_misses_a_row(left_out):
    late = {key: value for key, value in result_of(BIG_M).items() if key in DESCRIPTION}
    late |= {"columns": {"value": [0, 0, 1], "reduced_cost": [0, 0, 0]}, "rows": {"dual": [0]}}
    late.pop(left_out, None)
    code, printed = check(BIG_M, late)
    assert code == 1 and "Fault row after misses" in printed
    late["columns"]["value"][1] = 5
    assert check(BIG_M, late)[0] == 0


@pytest.mark.parametrize("exact", [(), ("--exact",)])
@pytest.mark.parametrize("says", [{}, {"relaxed": False}, {"relaxed": "no"}])
def test_a_relaxation_is_not_the_answer_of_an_integer_model(says, exact):
    text = "Maximize\n trucks\nSubject To\n load: 6 trucks <= 25\n"
    Path("whole.lp").write_text(f"{text}General\n trucks\nEnd\n")
    Path("loose.lp").write_text(f"{text}End\n")
    result = json.loads(lpsolve("loose.lp", "--json", "-", *exact).stdout)
    del result["relaxed"]

    def checked(fields, *flags):
        return lpsolve("check", "whole.lp", "-", *flags, stdin=json.dumps(result | fields))

    run = checked(says)
    assert run.exit_code == 1 and "column trucks is integer" in run.stdout
    assert "--relax" in run.stdout and "Proof" not in run.stdout
    assert checked(says, "--relax").exit_code == checked({"relaxed": True}).exit_code == 0
