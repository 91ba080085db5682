"""Nested dissection by METIS, which never runs in this process.

While it works, METIS replaces the handlers of SIGTERM and SIGABRT for the whole process, with one
that jumps to a thread-local buffer. A signal that the system hands to any other thread then crashes
the process, and a library cannot block signals on its caller's threads. Nor can METIS be stopped.
So it runs in a helper process, which is kept for the next ordering and killed at a limit.
"""

import atexit
import os
import subprocess
import sys
import threading
from contextlib import suppress
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import Indices
from lpsolve_cli.linalg.ordering.graph import Graph

PROGRAM = Path(__file__).with_name("metis_process.py")
# After about a second's work a helper is not kept: its memory is worth more than its start-up.
LONG_JOB = 2e6  # edges, with a node counted as five
POLL_SECONDS = 0.05  # how late a limit or Ctrl-C may be noticed


def job_size(graph: Graph) -> int:
    return graph.edges + 5 * graph.nodes


def nested_dissection(graph: Graph, limits: Limits) -> Indices | None:
    """An elimination order, or None where pymetis is not installed or METIS fails."""
    limits.check()
    helper, order = _idle_helper() or _new_helper(), None
    if helper is None:
        return None
    try:
        order = helper.order(graph, limits)
    finally:
        if order is None or job_size(graph) > LONG_JOB:
            helper.close()
        else:
            _idle.append(helper)
    return order


class _Helper:
    """A process that serves one thread at a time. It ends by itself when ours does."""

    def __init__(self, library: str) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-S", "-P", PROGRAM, library],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # a signal to our process group is for our caller to handle
        )
        assert self.process.stdin and self.process.stdout
        self._requests, self._replies = self.process.stdin, self.process.stdout
        self._index_size = b""

    def order(self, graph: Graph, limits: Limits) -> Indices | None:
        """A second thread waits on the pipes, so that this one can watch the limits."""
        found: list[Indices] = []
        done = threading.Event()

        def exchange() -> None:
            try:
                # These errors mean that the helper died, or that `close` took the pipes away.
                with suppress(OSError, ValueError, MemoryError):
                    found.append(self._exchange(graph))
            finally:
                done.set()

        threading.Thread(target=exchange, name="lpsolve-metis", daemon=True).start()
        while not done.wait(POLL_SECONDS):
            limits.check()
        return found[0] if found else None

    def _exchange(self, graph: Graph) -> Indices:
        self._index_size = self._index_size or self._read(1)
        index = np.dtype(f"i{self._index_size[0]}")
        starts, neighbours = graph
        for array in ([graph.nodes, len(neighbours)], starts, neighbours):
            self._requests.write(np.ascontiguousarray(array, index).data)
        self._requests.flush()
        return np.frombuffer(self._read(graph.nodes * index.itemsize), index).astype(np.int32)

    def _read(self, size: int) -> bytes:
        if len(reply := self._replies.read(size)) < size:
            raise BrokenPipeError
        return reply

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self._replies.close()
        with suppress(OSError):  # a part of a request may be left to flush
            self._requests.close()


_idle: list[_Helper] = []  # `append` and `pop` are atomic, so threads need no lock


def _idle_helper() -> _Helper | None:
    with suppress(IndexError):
        while (helper := _idle.pop()).process.poll() is not None:
            helper.close()
        return helper
    return None


def _new_helper() -> _Helper | None:
    package = find_spec("pymetis")
    library = package and PathFinder.find_spec("_internal", package.submodule_search_locations)
    # In a frozen application `sys.executable` is the application, which would start again.
    if library and library.origin and not getattr(sys, "frozen", False):
        with suppress(OSError):
            return _Helper(library.origin)
    return None


@atexit.register
def _close_idle_helpers() -> None:
    while _idle:
        _idle.pop().close()


# A forked child must not share our pipes. `Popen.kill` sends no signal from there, since its `poll`
# takes a process that is not the caller's child for ended.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_idle_helpers)
