import pytest

from lpsolve_cli import Options
from lpsolve_cli.adapters.settings import FASTEST, options_from
from lpsolve_cli.core.options import SWITCHES


@pytest.mark.parametrize("name", SWITCHES)
def test_a_word_counts_for_what_it_says(name):
    for word in ("no", "Off", "FALSE"):
        assert getattr(options_from({name: word}), name) is False
    for word in ("yes", "on", "True"):
        assert getattr(options_from({name: word}), name) is True
    with pytest.raises(ValueError, match=f"{name} must be True or False, not 'choose'"):
        options_from({name: "choose"})


@pytest.mark.parametrize(
    ("given", "added"),
    [
        ({}, {"variant": FASTEST, "vertex": True}),
        ({"vertex": True, "tol": 1e-9}, {"variant": FASTEST}),
        ({"vertex": False}, {}),
        ({"method": "stable"}, {}),
        ({"variant": "mty"}, {}),
        ({"max_iter": 50}, {"method": "ipm", "vertex": True}),
        ({"kernel": "upsilon"}, {"method": "ipm", "vertex": True}),
    ],
)
def test_a_corner_is_the_default_unless_the_caller_chooses(given, added):
    assert options_from(given) == Options(**given, **added)


def test_none_is_the_default():
    assert options_from({"presolve": None, "method": None}) == options_from({})


def test_an_unknown_option_is_named_beside_the_known():
    with pytest.raises(TypeError, match=r"no option timelimit; it has .*time_limit"):
        options_from({"timelimit": 5})
