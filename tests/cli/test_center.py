import json
from pathlib import Path

import pytest

from lpsolve_cli import Model
from tests.support.command import HOSTILE, INFEASIBLE, UNBOUNDED, lpsolve, saved, saved_with_escapes

# a + b ≤ 1, said twice, and a row that leaves c no room.
CORNER = Model([[1, 1, 0], [1, 1, 0], [0, 0, 1]], 1, row_upper=[1, 1, 0], column_names=[*"abc"])


def test_the_centre_within_the_forced_equations():
    run = lpsolve("center", saved(CORNER, "m.mps"), "--json=-")
    document = json.loads(run.stdout)
    assert run.exit_code == 0 and "2 of 6 inequalities" in run.stderr
    assert document["columns"] == {"name": [*"abc"], "value": pytest.approx([0.25, 0.25, 0])}
    assert document["rows"]["activity"] == pytest.approx([0.5, 0.5, 0])


def test_a_repeated_row_sways_the_volumetric_centre_less():
    run = lpsolve("center", saved(CORNER, "m.mps"), "--volumetric", "--json=-", "-q")
    assert 0.3 < json.loads(run.stdout)["columns"]["value"][0] < 1 / 3 and not run.stderr


@pytest.mark.parametrize(
    ("model", "flags", "code", "words"),
    [
        (INFEASIBLE, [], 3, "lpsolve explain m.mps"),
        (UNBOUNDED, [], 4, "can rise without end"),
        (UNBOUNDED, ["--within=10"], 0, "analytic"),
        (CORNER, ["--time-limit=0"], 5, "time limit"),
        (CORNER, ["--set=lower:a=2"], 3, "empty"),
        (HOSTILE, ["--within=10"], 0, "\\x1b[31mred"),
    ],
)
def test_outcomes(model, flags, code, words):
    run = lpsolve("center", saved_with_escapes(model, "m.mps"), *flags, "--json=c.json")
    assert run.exit_code == code and words in run.stdout
    document = json.loads(Path("c.json").read_bytes())
    assert (document["columns"]["value"] is None) == bool(code)
