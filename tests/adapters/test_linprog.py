import pickle
import subprocess
import sys

import numpy as np
import pytest
from scipy import optimize, sparse

from lpsolve_cli import linprog
from lpsolve_cli.adapters.scipy import TOLERANCES
from testbed.generators.random_lps import random_lp

# Every marginal is unique, and each of the four kinds has a nonzero.
PROBLEM = {
    "c": [-3, -2, 4, -5],
    "A_ub": [[1, 1, 0, 1], [1, -1, 0, 0]],
    "b_ub": [10, 20],
    "A_eq": [[1, 2, -1, 0]],
    "b_eq": [9],
    "bounds": [(0, None), (None, 7), (1, 5), (0, 2)],
}


@pytest.mark.parametrize("form", [np.array, sparse.csr_array, sparse.coo_matrix])
def test_every_field_matches_scipy(form):
    problem = PROBLEM | {"A_ub": form(np.array(PROBLEM["A_ub"]))}
    ours, theirs = linprog(**problem), optimize.linprog(**problem)
    assert (ours.status, ours.success, ours["status"]) == (0, True, 0)
    assert set(theirs) <= set(ours)
    for key in ("x", "fun", "slack", "con", "mip_node_count", "mip_dual_bound", "mip_gap"):
        assert ours[key] == pytest.approx(theirs[key], abs=1e-6)
    for part in ("ineqlin", "eqlin", "lower", "upper"):
        assert np.any(theirs[part].marginals)
        assert ours[part].marginals == pytest.approx(theirs[part].marginals, abs=1e-6)
        assert ours[part].residual == pytest.approx(theirs[part].residual, abs=1e-6)


@pytest.mark.parametrize("kind", ["optimal", "degenerate", "infeasible", "unbounded"])
@pytest.mark.parametrize("seed", range(5))
def test_statuses_and_optima_match_scipy(seed, kind):
    model = random_lp(seed, kind).minimizing()
    matrix = model.matrix.to_scipy().toarray()
    A, b = np.vstack([matrix, -matrix]), np.concatenate([model.row_upper, -model.row_lower])
    bounds = np.column_stack([model.column_lower, model.column_upper])
    problem = (model.cost, A[np.isfinite(b)], b[np.isfinite(b)], None, None, bounds)
    ours, theirs = linprog(*problem), optimize.linprog(*problem, options={"presolve": False})
    assert ours.status == theirs.status
    assert ours.fun == pytest.approx(theirs.fun, abs=1e-5)
    if not ours.success:
        assert ours.x is ours.slack is ours.ineqlin.marginals is ours.lower.residual is None


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        (None, [0, 0]),
        ([], [0, 0]),
        ((-1, None), [-1, -1]),
        ([(2, np.inf)], [2, 2]),
        ([[2], [3]], [2, 2]),
        (np.array([[1, 4], [-2, 3]]), [1, -2]),
        (optimize.Bounds([1, 2], 5), [1, 2]),
    ],
)
def test_forms_of_bounds(bounds, expected):
    assert linprog([[1], [2]], bounds=bounds).x == pytest.approx(expected, abs=1e-6)


def test_crossed_bounds_are_infeasible():
    assert linprog([1], bounds=(2, 1)).status == 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"c": [[1, 2], [3, 4]]}, "c must have one dimension"),
        ({"c": []}, "at least one"),
        ({"c": [1, 2, np.inf, 4]}, "not finite"),
        ({"A_ub": [1, 2, 3, 4]}, "A_ub must have two dimensions"),
        ({"b_eq": None}, "b_eq must have an entry for each"),
        ({"b_ub": [1, None]}, "b_ub must not hold NaN"),
        ({"bounds": [(0, 1)] * 3}, "bounds must be one"),
        ({"integrality": [0, 1, 0, 0]}, "an integer column, C1"),
        ({"method": "magic"}, "method must be one of"),
    ],
)
def test_malformed_input(change, message):
    with pytest.raises(ValueError, match=message):
        linprog(**PROBLEM | change)


@pytest.mark.parametrize("limit", [{"maxiter": 1}, {"time_limit": 0}])
def test_a_limit_is_status_1(limit):
    result = linprog(**PROBLEM, options={"presolve": False, **limit})
    assert (result.status, result.success) == (1, False)


@pytest.mark.parametrize("method", ["highs", "highs-ds", "HiGHS-IPM", "interior-point"])
def test_scipys_method_names(method):
    assert linprog(**PROBLEM, method=method, integrality=0).fun == pytest.approx(-28)


@pytest.mark.parametrize(
    ("choice", "corner"),
    [
        ({}, True),
        *(({"method": name}, True) for name in ("highs-ds", "highs-ipm", "revised simplex")),
        *(({"method": name}, True) for name in ("interior-point", "ipm")),
        ({"method": "ipm", "options": {"vertex": False}}, False),
        ({"options": {"vertex": False}}, False),
    ],
)
def test_an_assignment_is_whole_unless_the_caller_chooses(choice, corner):
    once = np.vstack([np.kron(np.eye(4), np.ones(4)), np.kron(np.ones(4), np.eye(4))])
    x = linprog(np.ones(16), A_eq=once, b_eq=np.ones(8), **choice).x
    assert (set(x) == {0, 1}) is corner


@pytest.mark.parametrize(
    ("given", "tol"),
    [([1e-2], "1e-08"), ([1e-2, 1e-3], "1e-08"), ([1e-2, 1e-4, 1e-3], "0.0001"), ([1e-9], "1e-09")],
)
def test_the_tolerance_loosens_only_when_all_three_do(given, tol, capsys):
    linprog(**PROBLEM, options=dict(zip(TOLERANCES, given, strict=False), disp=True))
    assert f"tolerance {tol}" in capsys.readouterr().out


@pytest.mark.parametrize("equations", [0, 1, 100])
def test_large_sparse_matrices_are_stacked_with_small_ones(equations):
    problem = {
        "c": -np.arange(1, 201),
        "A_ub": sparse.csr_array(np.eye(200) + np.eye(200, k=1)),
        "b_ub": np.full(200, 3),
        "A_eq": sparse.coo_array(np.eye(equations, 200)),
        "b_eq": np.ones(equations),
    }
    assert linprog(**problem).fun == pytest.approx(optimize.linprog(**problem).fun)


def test_iterations_and_crossover_are_counted_apart():
    once = np.vstack([np.kron(np.eye(12), np.ones(12)), np.kron(np.ones(12), np.eye(12))])
    assignment = {"c": np.ones(144), "A_eq": once, "b_eq": np.ones(24)}
    pivoted, crossed = linprog(**assignment), linprog(**assignment, method="highs-ipm")
    assert pivoted.nit > 0 and pivoted.crossover_nit == 0
    assert crossed.nit > 0 and crossed.crossover_nit > 0


def test_words_for_switches(capsys):
    linprog(**PROBLEM, options={"disp": "no"})
    assert capsys.readouterr().out == ""
    linprog(**PROBLEM, options={"disp": "yes", "presolve": "no"})
    log = capsys.readouterr().out
    assert "optimal" in log and "Presolve" not in log


def test_callback_display_and_unknown_options(capsys):
    seen = []
    with pytest.warns(UserWarning, match="ignores the options mip_rel_gap"):
        options = {"disp": True, "mip_rel_gap": 0.1, "presolve": False}
        result = linprog(**PROBLEM, callback=seen.append, options=options)
    assert seen[-1].nit == result.nit
    assert seen[-1].fun == pytest.approx(result.fun)
    assert "optimal" in capsys.readouterr().out


def test_ctrl_c_reaches_the_caller():
    def interrupt(state):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        linprog(**PROBLEM, callback=interrupt, options={"presolve": False})


def test_the_result_prints_and_pickles():
    result = pickle.loads(pickle.dumps(linprog(**PROBLEM)))
    assert "success: True" in repr(result)
    assert not hasattr(result, "missing")


def test_no_other_solver_or_modelling_library_is_imported():
    script = (
        "import sys, lpsolve_cli; assert lpsolve_cli.linprog([1], [[-1]], [-2]).success;"
        "print({'scipy', 'pulp', 'pyomo', 'highspy', 'click', 'rich'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
