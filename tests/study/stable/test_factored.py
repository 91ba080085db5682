"""The paper's Stable Direct."""

import numpy as np
import pytest

from lpsolve_cli import Model, read_mps
from lpsolve_cli.linalg.kkt.system import KKTSystem
from lpsolve_cli.study.stable.factored import Factored
from testbed.generators.random_lps import random_lp
from testbed.generators.well_conditioned import well_conditioned
from testbed.peers.highs import reference
from tests.support.checks import assert_optimal, assert_verdict
from tests.support.command import INFEASIBLE, UNBOUNDED
from tests.support.data import each_model
from tests.support.engines import solve
from tests.support.spies import spy

LU = {"method": "stable", "variant": "lu", "presolve": False}
# Tables 4.8 to 4.10. The rows of finnis force some of its variables to zero.
PUBLISHED = {"afiro": 8, "adlittle": 12, "blend": 12, "kb2": 16, "sc105": 10, "finnis": 27}


@each_model("netlib", lambda entry: entry.name in PUBLISHED)
def test_twelve_digits_in_about_the_papers_iterations(entry):
    result = solve(read_mps(entry.path), **LU)
    assert_optimal(result, entry.objective, error=1e-10)
    assert result.iterations <= 1.3 * PUBLISHED[entry.name] + 1


def test_every_step_factorizes_j_and_none_the_normal_equations(monkeypatch):
    normal, stable = (
        spy(monkeypatch, KKTSystem, "__init__"),
        spy(monkeypatch, Factored, "linearise"),
    )
    model, optimum = well_conditioned(40, 160)
    result = solve(model, **LU)
    assert_optimal(result, optimum, error=1e-11)
    assert not normal
    assert result.iterations <= len(stable) == result.factorizations - 2  # B, and the start
    assert result.history[-1].compl < 1e-4 * result.history[-2].compl  # quadratic at the end


@pytest.mark.parametrize("kind", ["optimal", "degenerate"])
def test_every_kind_of_row_and_column(kind):
    for seed in range(10):
        model = random_lp(seed, kind)
        result = solve(model, **LU)
        assert_verdict(result, *reference(model), error=1e-10)
        assert result.solved_by == "stable"


@pytest.mark.parametrize(
    ("model", "status"),
    [
        (INFEASIBLE, "infeasible"),
        (UNBOUNDED, "unbounded"),
        (Model([[1, 2], [2, 4]], [1, 1], [1, 3], [1, 3]), "infeasible"),
        (Model(np.zeros((0, 2)), [1, 2]), "optimal"),
        (Model(np.zeros((0, 0)), []), "optimal"),
        (Model([[1, 1], [1, -1]], [1, 2], 1, 1, -np.inf), "optimal"),
    ],
)
def test_verdicts(model, status):
    assert solve(model, **LU).status == status
