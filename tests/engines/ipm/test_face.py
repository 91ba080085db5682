"""The finish at twelve digits: projection on the optimal face."""

import subprocess
import sys

import numpy as np
import pytest

from lpsolve_cli import Model, read_mps, verify
from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.options import Options
from lpsolve_cli.engines.ipm import face, path
from lpsolve_cli.engines.ipm.face_projection import project
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.forms.standard_form import standardise
from testbed.generators.random_lps import random_lp
from testbed.generators.well_conditioned import well_conditioned
from testbed.peers.highs import reference
from tests.support.command import INFEASIBLE, ROOT, UNBOUNDED, WORKSHOP
from tests.support.data import each_model
from tests.support.engines import solve
from tests.support.stalls import stall_below

GENERATED, OPTIMUM = well_conditioned(60, 150)


def phases(result):
    return {row.phase for row in result.history}


def assert_twelve_digits(model, result, objective):
    assert result.status == "optimal"
    assert verify.measure(model, result.x, result.y, result.z).holds(1e-12)
    assert result.objective == pytest.approx(objective, rel=1e-10, abs=1e-10)


@pytest.fixture
def cut_short(monkeypatch):
    stall_below(monkeypatch, path.NEAR_MISS)


@pytest.fixture
def failing_projection(monkeypatch):
    monkeypatch.setattr(face, "project", lambda form, run, kkt, point, _: (point.x + 1, point.y))


@each_model("netlib", lambda entry: entry.nonzeros <= 30_000)
def test_netlib(entry):
    model = read_mps(entry.path)
    assert_twelve_digits(model, solve(model, method="stable"), entry.objective)


@each_model("infeasible", lambda entry: entry.nonzeros <= 1000)
def test_infeasible_models_keep_their_verdict(entry):
    assert solve(read_mps(entry.path), method="stable").status == "infeasible"


@pytest.mark.parametrize(
    ("model", "status"), [(INFEASIBLE, "infeasible"), (UNBOUNDED, "unbounded")]
)
def test_verdicts_without_presolve(model, status):
    assert solve(model, method="stable", presolve=False).status == status


@pytest.mark.parametrize("kind", ["optimal", "degenerate"])
def test_every_kind_of_row_and_column(kind):
    for seed in range(40):
        model = random_lp(seed, kind)
        result = solve(model, method="stable", presolve=False)
        assert_twelve_digits(model, result, reference(model)[1])


@pytest.mark.parametrize("variant", ["predictor-corrector", "short-step", "tty"])
def test_ipm_finishes_the_same_way_below_the_ordinary_tolerance(variant):
    result = solve(GENERATED, variant=variant, tol=1e-13, presolve=False)
    assert_twelve_digits(GENERATED, result, OPTIMUM)
    assert result.history[-1].phase == face.PHASE
    assert np.count_nonzero(result.x) == GENERATED.rows  # the others are exactly on their bounds


def test_the_trend_tells_a_tiny_value_from_zero():
    """At the optimum x = (1e-9, 0, 1). The point's first slack is still larger than that."""
    model = Model([[1, -1, 0], [0, 1, 1]], [0, 1, 0], [1e-9, 1], [1e-9, 1])
    form, run = standardise(model)[0], Run(Options())
    earlier, point = (
        Point(np.array([1e-9, mu, 1.0]), np.zeros(2), np.array([mu / 1e-9, 1.0, mu]))
        for mu in (1e-13, 1e-16)
    )
    kkt = path.analyse(form, run)
    assert project(form, run, kkt, point)[0][0] == 0
    assert project(form, run, kkt, point, earlier)[0] == pytest.approx([1e-9, 0, 1], abs=1e-18)


def test_the_ordinary_tolerance_does_not_project():
    assert phases(solve(GENERATED)) == {path.PHASE}


def test_projection_rescues_a_stall(cut_short):
    result = solve(GENERATED, presolve=False, rescue=True)
    assert (result.status, result.history[-1].phase) == ("optimal", face.PHASE)


def test_the_simplex_method_finishes_when_projection_fails(cut_short, failing_projection):
    result = solve(GENERATED, method="stable", presolve=False, rescue=True)
    assert phases(result) == {path.PHASE}
    assert result.solved_by == "simplex"
    assert_twelve_digits(GENERATED, result, OPTIMUM)


def test_an_impossible_tolerance_ends_promptly_with_the_best_point():
    b = GENERATED.row_lower + 1e-3  # the generated b is a rounded Ax, which can be met exactly
    model = GENERATED.replace(row_lower=b, row_upper=b)
    ordinary = solve(model, presolve=False)
    result = solve(model, method="stable", tol=1e-30, presolve=False)
    # Residuals of pure rounding count as zero, and the gap can vanish by luck.
    assert result.status == ("stalled" if result.compl else "optimal")
    assert result.iterations <= ordinary.iterations + 2 * face.ATTEMPTS
    assert max(result.pinfeas, result.dinfeas, result.compl) < 1e-14


def test_a_model_without_rows():
    model = Model(np.zeros((0, 2)), [1, -1], column_upper=[3, 4])
    assert_twelve_digits(model, solve(model, method="stable", presolve=False), -4)


def test_duals_of_a_maximum():
    result = solve(WORKSHOP, method="stable", presolve=False)
    assert result.y == pytest.approx([0, 1.5, 1], abs=1e-11)


def test_scipy_is_not_imported():
    script = (
        "import sys; from lpsolve_cli import read_mps, solve\n"
        "model = read_mps('lpsolve_cli/cli/commands/island.mps')\n"
        "assert solve(model, method='stable').status == 'optimal'\n"
        "assert 'scipy' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=False).returncode == 0
