import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from lpsolve_cli import Model, read_mps, repair
from lpsolve_cli.diagnosis import repairs
from testbed.generators.random_lps import random_lp
from testbed.peers.highs import VERDICTS, is_feasible, load
from tests.support.command import CROSSED, UNBOUNDED, WORKSHOP, lpsolve, saved
from tests.support.data import each_model

ORDERS = WORKSHOP.replace(column_lower=[3, 5])  # these need 19 of the 18 litres of paint


def least_total_by_highs(model):
    """The textbook elastic model, in which each column's bounds become a row."""
    m, n = model.matrix.shape
    lines, unit = sparse.vstack([model.matrix.to_scipy(), sparse.eye(n)]), sparse.eye(m + n)
    elastic = Model(
        sparse.hstack([lines, unit, -unit]),
        np.repeat([0, 1], [n, 2 * (m + n)]),
        np.append(model.row_lower, model.column_lower),
        np.append(model.row_upper, model.column_upper),
        np.repeat([-np.inf, 0], [n, 2 * (m + n)]),
    )
    # At its default tolerances HiGHS stops 0.2% short on qual.
    highs = load(elastic, primal_feasibility_tolerance=1e-10, dual_feasibility_tolerance=1e-10)
    highs.run()
    assert VERDICTS[highs.getModelStatus()] == "optimal"
    return highs.getObjectiveValue()


@each_model("infeasible", lambda entry: entry.nonzeros < 5000)
def test_the_infeasible_set_is_repaired_as_cheaply_as_by_highs(entry):
    found = repair(entry.path)
    assert found.status == "optimal" and found.result.status in ("optimal", "unbounded")
    assert found.total == approx(least_total_by_highs(read_mps(entry.path)), rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_random_models_are_repaired_as_cheaply_as_by_highs(seed):
    model = random_lp(seed, "infeasible")
    found = repair(model)
    assert found.total == approx(least_total_by_highs(model)) and is_feasible(found.model)


@pytest.mark.parametrize(
    ("settings", "move"),
    [
        ({}, ("column", "chairs", "lower", 3, approx(8 / 3), 1)),
        ({"keep": ["ch*"]}, ("column", "tables", "lower", 5, 4.5, 1)),
        ({"rows_only": True}, ("row", "paint", "upper", 18, 19, 1)),
        ({"weights": {"*": 9, "paint": 2}}, ("row", "paint", "upper", 18, 19, 2)),
    ],
)
def test_weights_and_kept_names_steer_the_moves(settings, move):
    found = repair(ORDERS, **settings)
    assert found.moves == [move] and found.result.status == "optimal"


def test_a_barely_feasible_repair_is_solved_from_the_elastic_vertex(monkeypatch):
    bounds = repairs.Elastic.bounds

    def too_short_at_first(elastic, solution, every_excess):
        unmoved = elastic.lower, elastic.upper
        return bounds(elastic, solution, every_excess) if every_excess else unmoved

    monkeypatch.setattr(repairs.Elastic, "bounds", too_short_at_first)
    result = repair(ORDERS).result
    assert (result.objective, result.method) == (approx(33), "simplex")


def test_crossed_bounds_are_uncrossed():
    assert repair(CROSSED).total == approx(1)


def test_the_command_says_what_to_do_and_writes_the_model():
    run = lpsolve(
        "repair", saved(ORDERS, "m.mps"), "--rows-only", "--output=r.mps", "--json=r.json"
    )
    assert run.exit_code == 0 and "raise paint from 18 to 19" in run.stdout
    assert "Objective  34 after these moves" in run.stdout
    assert read_mps("r.mps").row_upper.tolist() == [4, 12, 19]
    document = json.loads(Path("r.json").read_text())
    move = {"kind": "row", "name": "paint", "side": "upper", "from": 18, "to": 19, "weight": 1}
    assert (document["total"], document["moves"]) == (1, [move])


def test_a_printed_bound_is_rounded_so_that_it_suffices():
    assert "lower chairs from 3 to 2.666666 " in lpsolve("repair", saved(ORDERS, "m.mps")).stdout


@pytest.mark.parametrize("model", [WORKSHOP, UNBOUNDED])
def test_a_feasible_model_needs_no_moves(model):
    run = lpsolve("repair", saved(model, "m.mps"))
    assert run.exit_code == 0 and "none is needed" in run.stdout


def test_what_is_kept_may_be_in_conflict():
    run = lpsolve("repair", saved(ORDERS, "m.mps"), "--keep=*", "--output=r.mps")
    assert run.exit_code == 3 and "impossible" in run.stdout and not Path("r.mps").exists()


@pytest.mark.parametrize(
    ("option", "complaint"),
    [
        ("--keep=piant", "did you mean 'paint'"),
        ("--weight=paint", "is not PATTERN=W"),
        ("--weight=paint=-1", "at least 0"),
    ],
)
def test_slips_are_refused(option, complaint):
    run = lpsolve("repair", "workshop.mps", option)
    assert run.exit_code == 2 and complaint in run.stderr


@pytest.mark.parametrize("digits", [12, 14])
def test_a_conflict_that_only_exact_arithmetic_sees_is_repaired(tmp_path, monkeypatch, digits):
    half = 10**digits // 2
    path = tmp_path / "slight.lp"
    path.write_text(f"min\n x\nst\n x + y >= {2 * half + 1}\n x <= {half}\n y <= {half}\nend\n")
    found = repair(path)
    assert (found.total, found.exact, found.result.status) == (1, True, "optimal")
    monkeypatch.setattr(repairs, "_solve_exactly", lambda *_: None)
    found = repair(path)
    assert found.status == "stalled" and found.model is None and "too slight" in found.message
