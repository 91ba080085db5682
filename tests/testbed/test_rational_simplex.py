"""The judge of the generated families, on models whose answers are known."""

import csv

import pytest

from lpsolve_cli import Model, read_model
from testbed.collections import DATA
from testbed.generators.random_lps import KINDS, random_lp
from testbed.peers.highs import reference
from testbed.peers.rational_simplex import solve_exactly
from tests.support.data import needs_data
from tests.support.mps import read_lp


@pytest.mark.parametrize("kind", KINDS)
def test_it_agrees_with_highs(kind):
    for seed in range(30):
        model = random_lp(seed, kind)
        assert solve_exactly(model) == pytest.approx(reference(model), abs=1e-9), seed


def test_it_has_no_tolerance():
    model = Model([[1, 1]], 0, 0.8, column_upper=[0.1, 0.7])
    assert solve_exactly(model) == ("infeasible", None)


def test_it_takes_a_file_as_written():
    text = "Minimize\n x\nSubject To\n x + y >= {}\nBounds\n x <= 0.1\n y <= 0.7\nEnd\n"
    assert solve_exactly(read_lp(text.format("0.8"))) == ("optimal", 0.1)
    assert solve_exactly(read_lp(text.format("0.80000000000000000001"))) == ("infeasible", None)


@needs_data
def test_it_finds_the_known_answers_of_the_sensitive_models():
    with (DATA / "sensitive" / "index.csv").open() as index:
        rows = [row for row in csv.DictReader(index) if "crowd" not in row["name"]]
    for row in rows:
        (path,) = DATA.glob(f"sensitive/{row['name']}.*")
        known = row["status"], float(row["objective"]) if row["objective"] else None
        assert solve_exactly(read_model(path)) == known, path.name
