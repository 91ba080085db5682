import pytest

from tests.support.command import WORKSHOP, saved


@pytest.fixture(autouse=True)
def workshop(tmp_path, monkeypatch):
    """Each test runs in an empty folder but for workshop.mps."""
    monkeypatch.chdir(tmp_path)
    return saved(WORKSHOP, tmp_path / "workshop.mps")
