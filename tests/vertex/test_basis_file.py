import shutil
import subprocess

import numpy as np
import pytest

from lpsolve_cli import Model, solve
from lpsolve_cli.result import Basis
from lpsolve_cli.vertex import write_basis
from tests.support.command import WORKSHOP, lpsolve, saved
from tests.support.random_lps import random_lp


def test_records_sit_in_the_fixed_columns(tmp_path):
    model = Model(
        np.ones((3, 5)),
        0.0,
        name="plan",
        row_names=["slack", "at most", "at_the_least"],
        column_names=["low", "x", "high", "a_long_name", "free"],
    )
    basis = Basis(["lower", "basic", "upper", "basic", "zero"], ["basic", "upper", "lower"])
    write_basis(model, basis, tmp_path / "plan.bas")
    assert (tmp_path / "plan.bas").read_text().splitlines() == [
        "NAME          plan",
        " XU x         at_most",  # as write_mps spells it, since not every name fits its field
        " UL high      _dummy_",
        " XL a_long_name  at_the_least",
        "ENDATA",
    ]


@pytest.mark.parametrize(
    ("basis", "complaint"),
    [
        (Basis(["basic"], ["basic"] * 3), "the model has 3 and 2"),
        (Basis(["basic"] * 2, ["basic"] * 3), "needs 3 basic rows and columns, not 5"),
    ],
)
def test_a_basis_that_does_not_fit_is_refused(tmp_path, basis, complaint):
    with pytest.raises(ValueError, match=complaint):
        write_basis(WORKSHOP, basis, tmp_path / "bad.bas")
    assert not list(tmp_path.iterdir())


def test_the_command_writes_the_basis(tmp_path):
    run = lpsolve(saved(WORKSHOP, tmp_path / "m.mps"), "--basis", tmp_path / "m.bas")
    assert run.exit_code == 0
    records = (tmp_path / "m.bas").read_text().splitlines()[1:-1]
    assert records == [" XU chairs    lathe", " XU tables    paint"]


def test_clp_needs_no_pivot_from_our_basis(tmp_path):
    if not shutil.which("clp"):
        pytest.skip("Clp is not installed")
    for seed in range(20):
        model = random_lp(seed, size=30).minimizing().replace(name="random")
        write_basis(model, solve(model, vertex=True).basis, tmp_path / "m.bas")
        saved(model, tmp_path / "m.mps")
        command = ["clp", "m.mps", "-presolve", "off", "-basisIn", "m.bas", "-primalS"]
        said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
        assert "Optimal objective" in said and "- 0 iterations" in said, said
