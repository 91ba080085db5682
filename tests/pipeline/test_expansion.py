"""A capacity-expansion model: dense columns, free flows, and one very long row."""

import numpy as np
import pytest

from lpsolve_cli.presolve.extremes import LargeBounds
from testbed.generators.expansion import expansion_model
from tests.support.engines import solve


def test_it_is_solved_in_plain_precision():
    model, notes = expansion_model(hours=120, zones=4), []
    result = solve(model, notes=notes.append)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(solve(model, method="simplex").objective, rel=1e-7)
    assert [note.topic for note in notes] == ["Presolve", "Factor"]


def test_a_years_emissions_cap_does_not_pass_for_infinity():
    model = expansion_model(hours=120, zones=5)
    upper = np.append(model.row_upper[:-1], 1e8)
    assert LargeBounds(model.replace(row_upper=upper)).count == 0
    upper[-1] = 1e15
    assert LargeBounds(model.replace(row_upper=upper)).count == 1
