"""Signs of life during a silent phase."""

import io
import time

from lpsolve_cli.core.result import Note
from lpsolve_cli.report.console import heartbeat
from lpsolve_cli.report.console.reporter import Reporter
from lpsolve_cli.report.console.screen import Screen


def test_a_silent_phase_is_named_and_nothing_follows_the_solve(monkeypatch):
    monkeypatch.setattr(heartbeat, "LOG_SILENCE", 0.01)
    stream = io.StringIO()
    reporter, deadline = Reporter(Screen(stream)), time.monotonic() + 60
    with reporter.heartbeat:
        reporter.note(Note("Factor", "normal equations"))
        while "Working    factorizing, for " not in stream.getvalue():
            assert time.monotonic() < deadline
            time.sleep(0.01)
    printed = stream.getvalue()
    time.sleep(0.05)
    assert stream.getvalue() == printed
