"""The judge of the awkward families, on models where floating point is beyond doubt."""

import pytest

from lpsolve_cli import Model
from testbed.generators.random_lps import KINDS, random_lp
from testbed.peers.highs import reference
from testbed.peers.rational_simplex import solve_exactly


@pytest.mark.parametrize("kind", KINDS)
def test_it_agrees_with_highs(kind):
    for seed in range(30):
        model = random_lp(seed, kind)
        assert solve_exactly(model) == pytest.approx(reference(model), abs=1e-9), seed


def test_it_has_no_tolerance():
    model = Model([[1, 1]], 0, 0.8, column_upper=[0.1, 0.7])
    assert solve_exactly(model) == ("infeasible", None)
