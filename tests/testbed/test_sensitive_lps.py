"""The sensitive families mean what they say, and a crowd changes no answer."""

from fractions import Fraction

import pytest

from lpsolve_cli import solve
from testbed.generators.random_lps import KINDS, random_lp
from testbed.generators.sensitive_lps import FAMILIES, in_a_crowd, sensitive_lp
from testbed.generators.written import Draft
from testbed.peers.highs import reference
from testbed.peers.rational_simplex import solve_exactly, solve_in_fractions


@pytest.mark.parametrize("family", FAMILIES)
def test_the_truth_is_what_an_exact_solve_proves(family):
    for seed in range(2):
        model, truth = sensitive_lp(family, seed)
        result = solve(model, exact=True)
        objective = result.objective if result.status == "optimal" else None
        assert (result.status, objective) == truth, seed


@pytest.mark.parametrize("as_file", [False, True])
@pytest.mark.parametrize("number", [Fraction(1, 10), 1 + Fraction(1, 2**40), 2011**7])
def test_a_draft_loses_no_digit(number, as_file):
    draft = Draft()
    draft.row({draft.column(number): number}, lower=1)
    draft.column(1, lower=Fraction(1, 10**30) + 1)
    optimum = 2 + Fraction(1, 10**30)
    assert solve_in_fractions(draft.model(as_file=as_file)) == ("optimal", optimum)
    assert solve_in_fractions(draft.model(True, True, as_file)) == ("optimal", -optimum)


@pytest.mark.parametrize("kind", KINDS)
def test_a_crowd_changes_no_answer(kind):
    for seed in range(4):
        model = random_lp(seed, kind)
        crowded = in_a_crowd(model, columns=200)
        assert crowded.columns == model.columns + 200
        assert reference(crowded) == pytest.approx(solve_exactly(model), abs=1e-9), seed
