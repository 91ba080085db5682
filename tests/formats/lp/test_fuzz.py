import pytest

from tests.formats.mps.fuzz import check_lp_mutant, check_lp_round_trip

BATCHES = pytest.mark.parametrize("first", [0, 1000])


@BATCHES
def test_mutants_give_a_model_or_an_error(first):
    readable = sum(check_lp_mutant(seed) for seed in range(first, first + 500))
    assert 50 < readable < 450  # both outcomes are being exercised


@BATCHES
def test_awkward_models_round_trip(first):
    for seed in range(first, first + 200):
        check_lp_round_trip(seed)
