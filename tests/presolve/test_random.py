import pytest

from lpsolve_cli.core.certificates import DualRay, Point, PrimalRay
from lpsolve_cli.presolve import schedule
from testbed.generators.random_lps import KINDS, random_lp
from tests.presolve.structured_lps import structured_lp
from tests.presolve.support import round_trip

RULES = [
    "empty rows",
    "redundant rows",
    "singleton rows",
    "forcing rows",
    "implied rows",
    "parallel rows",
    "empty columns",
    "fixed columns",
    "dual-fixed columns",
    "forcing columns",
    "slack columns",
    "dominated columns",
    "parallel columns",
    "doubleton equations",
    "free singleton columns",
    "implied free columns",
]


@pytest.mark.parametrize("kind", KINDS)
def test_certificates_for_random_models_survive_undo(kind):
    for seed in range(400):
        round_trip(random_lp(seed, kind, size=8 + seed % 20))


def test_every_rule_carries_back_every_kind_of_certificate():
    seen = set()
    for seed in range(3000):
        presolved, kinds = round_trip(structured_lp(seed, size=6 + seed % 40))
        seen |= {(rule, kind) for rule in presolved.removed for kind in kinds}
    assert seen == {(rule, kind) for rule in RULES for kind in (Point, DualRay, PrimalRay)}


@pytest.mark.parametrize("sweep", schedule.SWEEPS, ids=lambda sweep: sweep.__name__)
def test_each_sweep_alone(sweep, monkeypatch):
    """Alone, a sweep meets what the others would have removed, and leaves more to solve."""
    monkeypatch.setattr(schedule, "SWEEPS", {sweep: 0.0})
    for seed in range(3000, 3400):
        round_trip(structured_lp(seed))
