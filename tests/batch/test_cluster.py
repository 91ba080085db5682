"""A real scheduler and real workers, on loopback only and with no dashboard."""

import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

from lpsolve_cli.batch import cluster
from lpsolve_cli.batch.journal import read_run
from tests.support.command import ROOT, WORKSHOP, lpsolve, saved, spawn, wait_for

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def start_dask(tmp_path):
    """Starts Dask processes in a folder from which the models cannot be seen."""
    (elsewhere := tmp_path / "elsewhere").mkdir()
    env = os.environ | {"PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(elsewhere)}
    with ExitStack() as stack:

        def start(program, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments]
            process = subprocess.Popen([*command, *LOOPBACK], cwd=elsewhere, env=env)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


def address_in(path):
    try:
        return json.loads(path.read_text())["address"]
    except (OSError, ValueError):
        return None


def test_a_batch_survives_the_death_of_a_dask_worker(start_dask, tmp_path):
    for number in range(40):
        saved(WORKSHOP.replace(offset=number), f"many/m{number}.mps")
    Path("many/broken.mps").write_text("ROWS\n Q what\n")
    start_dask("scheduler", "--port=0", f"--scheduler-file={tmp_path / 'scheduler.json'}")
    address = wait_for(lambda: address_in(tmp_path / "scheduler.json"))
    doomed = start_dask("worker", address, "--nthreads=1", "--no-nanny")

    batch = spawn("batch", "many", "gone.mps", "--csv=run.csv", "--scheduler", address)
    try:
        # Our worker process appears under Dask's when the first task starts.
        wait_for(psutil.Process(doomed.pid).children)
        doomed.kill()
        start_dask("worker", address, "--nthreads=2", "--no-nanny")
        _, complaints = batch.communicate(timeout=120)
    finally:
        batch.kill()

    assert batch.returncode == 1 and b"Traceback" not in complaints
    run = read_run("run.csv", ["name"])
    assert [round(run[f"m{number}"].objective) for number in range(40)] == list(range(36, 76))
    assert run["broken"].message.startswith("many/broken.mps:2: ")
    assert run["gone"].message == "gone.mps: no such file or directory"


def test_a_lost_scheduler_is_a_clear_error(start_dask, tmp_path):
    scheduler = start_dask("scheduler", "--port=0", f"--scheduler-file={tmp_path / 's.json'}")
    address = wait_for(lambda: address_in(tmp_path / "s.json"))
    batch = spawn("batch", "models", "--csv=run.csv", "--scheduler", address)
    assert b"has no workers; waiting" in batch.stderr.readline()
    scheduler.kill()
    printed, complaints = batch.communicate(timeout=60)
    assert complaints.decode() == f"{address}: the connection to the scheduler was lost\n"
    assert batch.returncode == 2 and b"3 models left; add --resume" in printed


def test_no_scheduler_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        run = lpsolve("batch", "models", "--scheduler", address)
    assert run.exit_code == 2 and run.stderr.startswith(f"{address}: no Dask scheduler answers")
