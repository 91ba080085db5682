import pytest

from tests.support.command import INFEASIBLE, UNBOUNDED, WORKSHOP, saved


@pytest.fixture(autouse=True)
def models(tmp_path, monkeypatch):
    """Each test runs beside a folder `models`, with one model for each verdict."""
    monkeypatch.chdir(tmp_path)
    saved(WORKSHOP, "models/best.mps")
    saved(UNBOUNDED, "models/endless.mps.gz")
    saved(INFEASIBLE, "models/none.MPS")
    return tmp_path / "models"
