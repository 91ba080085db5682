"""Every fetch here is from a loopback server or a folder."""

import hashlib
import socket
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path
from types import SimpleNamespace

import pytest

from lpsolve_cli import netlib
from lpsolve_cli.batch.gate import Margins, read_expectations
from lpsolve_cli.cli.commands import netlib as command
from lpsolve_cli.netlib import fetch
from testbed.collections import DATA, entries
from tests.support.command import ROOT, lpsolve
from tests.support.data import needs_data

FILES = {"one": b"first", "two": b"second", "rare": b"third"}


@pytest.fixture
def source(tmp_path, monkeypatch):
    """A folder with `one` and `two`, and an index that also lists `rare`, as optional."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    lines = [netlib.INDEX.read_text().splitlines()[0]]
    for name, contents in FILES.items():
        optional, sha256 = "yes" if name == "rare" else "no", hashlib.sha256(contents).hexdigest()
        lines.append(f"{name},1,1,1,optimal,1,exact,{optional},{len(contents)},{sha256}")
    Path("index.csv").write_text("\n".join(lines))
    for module in (netlib, command):
        monkeypatch.setattr(module, "INDEX", tmp_path / "index.csv")
    (folder := tmp_path / "source").mkdir()
    for name in ("one", "two"):
        (folder / f"{name}.mps.gz").write_bytes(FILES[name])
    return folder


@pytest.fixture
def server(source):
    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            if self.server.replies:
                self.wfile.write(self.server.replies.pop(0))
            else:
                super().do_GET()

        def log_request(self, *_):
            self.server.asked.append(self.path)

        def log_error(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=source)) as httpd:
        httpd.asked, httpd.url = [], f"http://127.0.0.1:{httpd.server_port}"
        httpd.replies = []  # raw bytes, sent before any file is
        threading.Thread(target=httpd.serve_forever, args=[0.01]).start()
        yield httpd
        httpd.shutdown()


def fetched():
    return {path.name: path.read_bytes() for path in Path("netlib_data").glob("*")}


def test_fetch_downloads_what_is_missing_or_damaged(server):
    run = lpsolve("netlib", "fetch", "--from", server.url)
    assert run.exit_code == 0 and "not at this source: rare" in run.stdout
    assert fetched() == {"one.mps.gz": b"first", "two.mps.gz": b"second"}

    Path("netlib_data/two.mps.gz").write_bytes(b"second, and more")
    server.asked.clear()
    assert lpsolve("netlib", "fetch", "--from", f"{server.url}/NAME.mps.gz").exit_code == 0
    assert server.asked == ["/two.mps.gz", "/rare.mps.gz"]
    assert fetched()["two.mps.gz"] == b"second"


def test_a_wrong_copy_is_not_kept_and_the_rest_still_come(server, source):
    (source / "one.mps.gz").write_bytes(b"fir")
    run = lpsolve("netlib", "fetch", "--from", server.url)
    assert run.exit_code == 2 and "one.mps.gz: its SHA-256 is not the index's" in run.stderr
    assert list(fetched()) == ["two.mps.gz"]


OK = b"HTTP/1.1 200 OK\r\n"
BUSY = b"HTTP/1.1 429 Too Many Requests\r\n"
MISHAPS = {
    "short of its length": (OK + b"Content-Length: 5\r\n\r\nfir", 0, "truncated"),
    "short, with no length": (OK + b"\r\nfir", 0, "truncated"),
    "chunked": (OK + b"Transfer-Encoding: chunked\r\n\r\n3\r\nfir\r\n", 0, "truncated"),
    "hung up": (b"", 0, "the connection broke"),
    "busy": (b"HTTP/1.1 503 Busy\r\nRetry-After: soon\r\n\r\n", 0, "answered 503 Busy"),
    "wait": (BUSY + b"Retry-After: 7\r\n\r\n", 7, "answered 429 Too Many Requests"),
    "wait until": (BUSY + b"Retry-After: Thu, 01 Jan 1970 00:00:09 GMT\r\n\r\n", 9, "429"),
}


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(fetch, "time", SimpleNamespace(sleep=taken.append))
    monkeypatch.setattr("urllib3.util.retry.time", SimpleNamespace(time=lambda: 0))
    return taken


@pytest.mark.parametrize(("reply", "pause", "complaint"), MISHAPS.values(), ids=MISHAPS)
def test_a_mishap_is_tried_again_and_then_named(server, pauses, reply, pause, complaint):
    server.replies += [reply] * 6
    run = lpsolve("netlib", "fetch", "one", "--from", server.url)
    assert run.exit_code == 2 and complaint in run.stderr and "(5 tries)" in run.stderr
    assert (fetched(), pauses[0], len(pauses)) == ({}, pause, 4)
    assert pauses[1:] == [max(pause, backoff) for backoff in (1, 2, 4)]
    assert lpsolve("netlib", "fetch", "one", "--from", server.url).exit_code == 0
    assert fetched() == {"one.mps.gz": b"first"}


def test_a_long_wait_is_left_to_the_user(server, pauses):
    server.replies.append(BUSY + b"Retry-After: 3600\r\n\r\n")
    run = lpsolve("netlib", "fetch", "--from", server.url)
    assert (run.exit_code, pauses) == (2, []) and "asks us to wait 3600 s" in run.stderr


def test_fetch_from_a_folder(source):
    assert lpsolve("netlib", "fetch", "TWO", "--from", source).exit_code == 0
    assert list(fetched()) == ["two.mps.gz"]
    (source / "one.mps.gz").unlink()
    for arguments, complaint in (
        (["--from", source], "one.mps.gz: there is no such file"),
        (["--from", "nowhere"], "nowhere: there is no such folder"),
        (["three", "--from", source], "three: NETLIB has no such model"),
        (["rare", "--from", source], "rare.mps.gz: there is no such file"),
    ):
        run = lpsolve("netlib", "fetch", *arguments)
        assert run.exit_code == 2 and complaint in run.stderr


def test_offline_fails_at_once_and_clearly(source):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        run = lpsolve("netlib", "fetch", "--from", f"http://127.0.0.1:{closed.getsockname()[1]}")
    assert (run.exit_code, len(run.stderr.splitlines()), fetched()) == (2, 1, {})
    assert "cannot download: Connection refused" in run.stderr


def test_the_index_lists_and_gates():
    assert "afiro 27 32 83 -464.753142857143" in " ".join(lpsolve("netlib", "list").stdout.split())
    assert lpsolve("netlib", "list", "--csv").stdout == netlib.INDEX.read_text()
    expected = read_expectations(str(ROOT / "netlib_data/index.csv"), Margins())
    assert len(expected.outcomes) == 98
    optional = ["pilot-ja", "pilot-we", "qap12", "qap15", "qap8", "stocfor3", "truss"]
    assert sorted(expected.optional) == optional


@needs_data
def test_the_index_describes_the_real_files(tmp_path):
    run = lpsolve("netlib", "fetch", "--from", DATA / "netlib", "--to", tmp_path)
    assert run.exit_code == 0 and len(list(tmp_path.iterdir())) == 98
    ours = [(entry.name, entry.nonzeros, entry.objective) for entry in netlib.read_index()]
    assert ours == [(entry.name, entry.nonzeros, entry.objective) for entry in entries("netlib")]
