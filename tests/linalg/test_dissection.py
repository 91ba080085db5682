"""METIS in its helper process: the same orders, and no effect on our own signals."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import numpy as np
import pytest
from scipy import sparse

from lpsolve_cli.core.limits import LimitReached, Limits
from lpsolve_cli.core.result import Status
from lpsolve_cli.linalg.ordering import dissection
from lpsolve_cli.linalg.ordering.graph import Graph
from tests.support.command import ROOT

pymetis = pytest.importorskip("pymetis")
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")

# Orderings run on one thread while the other idles, and each signal must reach Python's handler.
SIGNALLED = """
import signal, sys, threading
from tests.linalg.test_dissection import *
graph = grid(60)
expected = ordered(graph)
signal.signal({number}, lambda *_: None)
os.set_blocking(1, False)
signal.set_wakeup_fd(1)  # the handler writes the signal's number there
def work():
    while ordered(graph) == expected:
        pass
    os._exit(3)
def idle():
    os.write(1, b".")
    sys.stdin.read()
    os._exit(0)
threading.Thread(target={second}).start()
{first}()
"""


def grid(side):
    path = sparse.diags([1.0, 1.0], [-1, 1], (side, side))
    matrix = sparse.csr_array(sparse.kronsum(path, path))
    return Graph(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32))


def ordered(graph):
    return dissection.nested_dissection(graph, Limits()).tolist()


def by_pymetis(graph):
    adjacency = pymetis.CSRAdjacency(*(array.astype(np.int64) for array in graph))
    return list(pymetis.nested_dissection(adjacency)[0])


def test_one_helper_gives_the_orders_of_pymetis():
    ordered(grid(3))
    helper = dissection._idle[-1]
    for side in (40, 3, 90, 40):
        assert ordered(grid(side)) == by_pymetis(grid(side))
    assert dissection._idle[-1] is helper


def test_threads_do_not_get_each_others_orders():
    graphs = [grid(side) for side in range(20, 32)]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(ordered, graphs)) == list(map(by_pymetis, graphs))


@posix
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGABRT])
@pytest.mark.parametrize(("first", "second"), [("idle", "work"), ("work", "idle")])
def test_a_signal_reaches_the_callers_handler(number, first, second):
    script = SIGNALLED.format(number=int(number), first=first, second=second)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT, **pipes) as caller:
        assert caller.stdout.read(1) == b"."
        for _ in range(50):
            caller.send_signal(number)
            assert caller.stdout.read(1) == bytes([number])
    assert caller.returncode == 0


def test_a_limit_kills_the_helper_and_the_next_ordering_is_right(monkeypatch):
    limits = Limits()
    limits.check = Mock(side_effect=[None, LimitReached(Status.TIME_LIMIT)])
    ordered(grid(3))
    helper = dissection._idle[-1]
    monkeypatch.setattr(dissection, "POLL_SECONDS", 0)
    with pytest.raises(LimitReached):
        dissection.nested_dissection(grid(400), limits)
    assert helper.process.returncode is not None
    monkeypatch.undo()
    assert ordered(grid(9)) == by_pymetis(grid(9))


def test_a_helper_that_died_is_replaced():
    ordered(grid(3))
    dissection._idle[-1].process.kill()
    dissection._idle[-1].process.wait()
    assert ordered(grid(9)) == by_pymetis(grid(9))


def test_a_helper_that_fails_gives_no_order(monkeypatch):
    monkeypatch.setattr(dissection, "_idle", [])
    monkeypatch.setattr(dissection, "PROGRAM", "missing.py")
    assert dissection.nested_dissection(grid(9), Limits()) is None


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_leaves_our_helper_alone():
    expected, helper = ordered(grid(9)), dissection._idle[-1]
    if (child := os.fork()) == 0:
        try:
            os._exit(bool(dissection._idle) or ordered(grid(9)) != expected)
        finally:
            os._exit(1)
    assert os.waitpid(child, 0)[1] == 0
    assert ordered(grid(9)) == expected and dissection._idle[-1] is helper
