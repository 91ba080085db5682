"""The same batch on Dask distributed. Files travel with their tasks.

Each Dask thread hands its tasks to a worker process of ours, so a model that crashes or hangs costs
its row and leaves the cluster standing. If a Dask worker is lost, Dask runs its tasks elsewhere.
"""

import threading
import warnings
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from time import monotonic, sleep
from typing import Any
from uuid import uuid4

from lpsolve_cli.batch.jobs import Job
from lpsolve_cli.batch.outcome import Outcome, RunAborted, Settings, Task
from lpsolve_cli.batch.pool import Worker

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 300  # with no workers at all; a queueing system may need minutes to start one
TASKS_PER_THREAD = 2  # in flight: enough to hide the network, few enough to keep memory flat

distributed: Any = import_module("distributed")  # which is only partly typed
_this_thread = threading.local()


def run_on_cluster(
    jobs: Sequence[Job], settings: Settings, address: str, notify: Callable[[str], object]
) -> Generator[Outcome, None, None]:
    """Outcomes as they come. Closing the generator withdraws the remaining tasks."""
    pending = deque(Task(job, settings) for job in jobs)
    running: dict[Any, Task] = {}
    with _connect(address) as client:
        while pending or running:
            threads = _await_threads(client, address, notify)
            while pending and len(running) < TASKS_PER_THREAD * threads:
                task = pending.popleft()
                try:
                    contents = Path(task.job.file).read_bytes()
                except OSError as error:
                    yield task.unreadable(error)
                else:
                    running[_submit(client, task._replace(contents=contents))] = task
            if running:
                with client.as_current(), suppress(TimeoutError, distributed.CancelledError):
                    distributed.wait(list(running), timeout=1, return_when="FIRST_COMPLETED")
            for future in [future for future in running if future.done()]:
                yield _collect(future, running.pop(future), address)


def _connect(address: str) -> Any:
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise RunAborted(f"{address}: no Dask scheduler answers here ({error})") from None


def _await_threads(client: Any, address: str, notify: Callable[[str], object]) -> int:
    """How many tasks the cluster can run at once, as soon as that is any."""
    deadline = None
    while True:
        try:
            if threads := sum(client.nthreads().values()):
                return threads
        except Exception:  # what Dask raises depends on when the connection broke
            raise _lost(address) from None
        if deadline is None:
            deadline = monotonic() + PATIENCE_SECONDS
            notify(f"{address} has no workers; waiting up to {PATIENCE_SECONDS} s for one")
        if monotonic() > deadline:
            raise RunAborted(f"{address}: the scheduler has no workers")
        sleep(0.2)


def _submit(client: Any, task: Task) -> Any:
    with warnings.catch_warnings():
        # Dask advises scattering large arguments, but scattered data dies with its worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(partial(_perform, task), key=f"lpsolve-{uuid4().hex}")


def _perform(task: Task) -> Outcome:
    """Runs on the cluster."""
    if not hasattr(_this_thread, "worker"):
        _this_thread.worker = Worker(task.settings.options.threads or 1)
    return _this_thread.worker.perform(task)


def _collect(future: Any, task: Task, address: str) -> Outcome:
    try:
        return future.result()
    except distributed.KilledWorker:
        return task.failed("every Dask worker that took this model was lost")
    except (distributed.CancelledError, OSError):
        raise _lost(address) from None
    except Exception as error:
        raise RunAborted(
            f"{address}: the cluster cannot run lpsolve ({type(error).__name__}: {error}). "
            "The scheduler and the workers need this version of lpsolve-cli installed"
        ) from None


def _lost(address: str) -> RunAborted:
    return RunAborted(f"{address}: the connection to the scheduler was lost")
