"""A sign of life from a phase that prints nothing for a long time."""

import threading
from contextlib import suppress
from time import perf_counter

from lpsolve_cli.report.console.screen import Screen

TERMINAL_SILENCE = 2.0  # seconds
LOG_SILENCE = 10.0  # nobody sits before a pipe, and its lines stay


class HeartbeatThread:
    """While it is entered, says what is going on whenever the screen has been silent too long.

    Print only while holding `lock`, and call `now` afterwards.
    """

    def __init__(self, screen: Screen) -> None:
        self.lock, self._screen, self._over = threading.Lock(), screen, threading.Event()
        self._silence = TERMINAL_SILENCE if screen.is_terminal else LOG_SILENCE
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self.now("")

    def now(self, activity: str) -> None:
        self._activity = activity
        self._began = self._spoke = perf_counter()

    def __enter__(self) -> None:
        with suppress(RuntimeError):  # the system has no thread to spare
            self._thread.start()

    def __exit__(self, *_: object) -> None:
        with self.lock:
            self._over.set()

    def _watch(self) -> None:
        while not self._over.wait(self._spoke + self._silence - perf_counter()):
            with self.lock, suppress(OSError):
                moment = perf_counter()
                if moment >= self._spoke + self._silence and not self._over.is_set():
                    self._spoke = moment
                    text = f"{self._activity}, for {moment - self._began:.0f} s so far"
                    self._screen.field("Working", text, "faint")
