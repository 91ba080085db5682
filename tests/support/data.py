"""Marks for the tests that need the public models."""

import pytest

from testbed.collections import DATA, REASON, entries

needs_data = pytest.mark.skipif(DATA is None, reason=REASON)


def each_model(collection, where=lambda entry: True):
    """Run a test once for each chosen model, passed as `entry`, or skip it and say why."""
    if DATA is None:
        skipped = pytest.param(None, marks=pytest.mark.skip(reason=REASON))
        return pytest.mark.parametrize("entry", [skipped])
    chosen = list(filter(where, entries(collection)))
    return pytest.mark.parametrize("entry", chosen, ids=[entry.name for entry in chosen])
