"""The programs in examples/."""

import runpy
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from examples import benders, cutting_stock
from lpsolve_cli import Model
from testbed.peers.highs import reference
from tests.support.command import ROOT


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("cutting_stock", ["452.25 rolls"]),
        ("benders", ["expected cost"]),
        ("what_if", ["21 litres it is 39.", "is infeasible", "paint to go from 21 to 24."]),
    ],
)
def test_each_runs(script, words, capsys):
    runpy.run_path(str(ROOT / "examples" / f"{script}.py"), run_name="__main__")
    printed = capsys.readouterr().out
    assert all(word in printed for word in words)


def test_column_generation_does_as_well_as_listing_every_pattern():
    widths, demands = np.array([47, 33, 29, 21, 13]), [40, 75, 22, 130, 61]
    counts = np.array(list(product(*(range(100 // width + 1) for width in widths))))
    whole = Model(counts[counts @ widths <= 100].T, 1, row_lower=demands)
    assert cutting_stock.fewest_rolls(100, widths, demands).objective == approx(reference(whole)[1])


def test_benders_does_as_well_as_solving_all_scenarios_at_once():
    rents, freight, demands = benders.random_case(3, 6, 4)
    shipping = benders.shipping_model(freight)
    blocks = sparse.block_diag([shipping.matrix.to_scipy()] * 4)
    whole = Model(
        sparse.hstack([np.tile(-np.eye(9, 3), (4, 1)), blocks]),
        [*rents, *np.tile(shipping.cost / 4, 4)],
        np.hstack([np.full((4, 3), -np.inf), demands]).ravel(),
        np.tile([0] * 3 + [np.inf] * 6, 4),
    )
    assert benders.size_depots(rents, freight, demands).objective == approx(reference(whole)[1])
