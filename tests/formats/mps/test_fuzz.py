import pytest

from tests.formats.mps.fuzz import check_mutant, check_numbers, check_round_trip

BATCHES = pytest.mark.parametrize("first", range(0, 4000, 1000))


@BATCHES
def test_mutants_give_a_model_or_an_error(first):
    readable = sum(check_mutant(seed) for seed in range(first, first + 600))
    assert 60 < readable < 540  # both outcomes are being exercised


@BATCHES
def test_awkward_models_round_trip(first):
    for seed in range(first, first + 250):
        check_round_trip(seed)


@BATCHES
def test_numbers_are_correctly_rounded(first):
    for seed in range(first, first + 200):
        check_numbers(seed)
