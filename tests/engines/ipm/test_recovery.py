"""Going back to the last sound point when rounding has spoilt the steps."""

from types import SimpleNamespace

import numpy as np
import pytest

from lpsolve_cli import Options
from lpsolve_cli.core.limits import Limits
from lpsolve_cli.engines.ipm.newton import NewtonSystem
from lpsolve_cli.engines.ipm.recovery import (
    FAILURES_TO_GO_BACK,
    INACCURATE,
    MOST_FAILURES,
    Safeguard,
)
from lpsolve_cli.engines.ipm.regularisation import adapt
from lpsolve_cli.engines.ipm.residuals import Residuals
from lpsolve_cli.engines.ipm.start import centred_start
from lpsolve_cli.engines.protocol import Figures, Run
from lpsolve_cli.forms.standard_form import standardise
from lpsolve_cli.linalg.kkt.system import Errors, KKTSystem
from testbed.collections import DATA
from tests.support.command import WORKSHOP
from tests.support.data import needs_data
from tests.support.engines import solve


@pytest.fixture
def path():
    """A point that has taken one sound step, with all that watches over it."""
    form, notes = standardise(WORKSHOP.minimizing())[0], []
    run = Run(Options(), note=lambda topic, text: notes.append(topic))
    kkt = KKTSystem(form.matrix, Limits())
    point = centred_start(form, kkt, run)
    residuals = Residuals(form, point, kkt)
    newton = NewtonSystem(kkt, residuals)
    safeguard = Safeguard(newton, run, patience=100)

    def step(error, solve_error):
        for vector in point.vectors:
            vector += 1.0
        residuals.update()
        safeguard.observe(Figures(0.0, 0.0, error, error, error), Errors(primal=solve_error))

    def state():
        return np.concatenate([*point.vectors, residuals.primal, residuals.dual]).tolist()

    step(1.0, 0.0)
    return SimpleNamespace(
        safeguard=safeguard, proximal=newton.proximal, kkt=kkt, notes=notes, step=step, state=state
    )


def ruin(path, steps):
    for _ in range(steps):
        path.step(1.0, 2 * INACCURATE)


def test_it_returns_to_the_last_sound_point_with_a_better_factorization(path):
    sound = path.state()
    ruin(path, FAILURES_TO_GO_BACK - 1)
    assert not path.safeguard.spoilt
    ruin(path, 1)
    assert path.safeguard.spoilt and path.state() != sound

    path.safeguard.go_back()
    assert path.state() == sound and path.kkt.extended and path.notes == ["Factor"]
    ruin(path, FAILURES_TO_GO_BACK - 1)  # the count starts again
    assert not (path.safeguard.spoilt or path.safeguard.stalled)


def test_with_no_better_factorization_it_stays_and_in_the_end_stalls(path):
    while path.kkt.raise_precision():
        pass
    ruin(path, FAILURES_TO_GO_BACK)
    spoilt = path.state()
    path.safeguard.go_back()
    assert path.state() == spoilt and not path.notes and not path.safeguard.stalled
    ruin(path, MOST_FAILURES - FAILURES_TO_GO_BACK)
    assert path.safeguard.stalled


def test_inaccurate_steps_that_gain_are_let_be(path):
    for k in range(1, 2 * MOST_FAILURES):
        path.step(0.1**k, 2 * INACCURATE)
        assert not (path.safeguard.spoilt or path.safeguard.stalled)


def test_regularisation_rises_for_the_side_that_lags_and_falls_once_it_leads():
    first = adapt(0.0, 5.0, own=1e-9, other=1e-11, least=1e-12)
    second = adapt(first, 5.0, own=1e-9, other=1e-11, least=1e-12)
    assert 0 < first < second == adapt(second, 0.5, own=1e-9, other=1e-11, least=1e-12)
    assert adapt(first, 5.0, own=1e-11, other=1e-9, least=1e-12) == 0
    assert adapt(0.0, 5.0, own=1e-14, other=1e-15, least=1e-12) == 0


def test_regularised_steps_that_gain_nothing_are_taken_back(path):
    unregularised = path.state()
    for _ in range(FAILURES_TO_GO_BACK):
        path.proximal.primal = 1e-6
        path.step(1.0, 0.0)
    assert path.safeguard.spoilt
    path.safeguard.go_back()
    assert path.state() == unregularised and path.proximal.primal == 0


@needs_data
def test_a_model_with_tiny_and_large_values_needs_no_extended_precision():
    notes = []
    result = solve(DATA / "heavy" / "dbah00.mps.gz", notes=notes.append)
    assert result.status == "optimal" and result.iterations < 35
    assert not any("rounding" in note.text for note in notes)
