import pytest

from tests.presolve.support import round_trip
from tests.support.random_lps import KINDS, random_lp


@pytest.mark.parametrize("kind", KINDS)
def test_evidence_for_random_models_survives_undo(kind):
    for seed in range(300):
        round_trip(random_lp(seed, kind, size=8 + seed % 20))
