"""A worker process: pickled Tasks come in on standard input, and Outcomes go out."""

import hashlib
import io
import os
import pickle
import sys
import threading
from pathlib import Path
from queue import SimpleQueue
from time import perf_counter
from typing import IO

from lpsolve_cli.batch.jobs import digest
from lpsolve_cli.batch.outcome import Outcome, Task
from lpsolve_cli.engines import engine_for
from lpsolve_cli.mps import MpsError, read_mps
from lpsolve_cli.pipeline import solve
from lpsolve_cli.result import Status

_FIGURES = ("objective", "pinfeas", "dinfeas", "compl", "worst_violation")


def serve() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not corrupt an answer
    tasks: SimpleQueue[Task] = SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, tasks), daemon=True).start()
    while True:
        outcome = perform(tasks.get())
        try:
            pickle.dump(outcome, answers)
            answers.flush()
        except OSError:
            os._exit(0)


def _listen(stream: IO[bytes], tasks: "SimpleQueue[Task]") -> None:
    """The input ends when the batch does, however it ends. So no worker outlives it."""
    try:
        while True:
            tasks.put(pickle.load(stream))
    finally:
        os._exit(0)


def perform(task: Task) -> Outcome:
    contents = task.contents
    sha256 = digest(task.job.file) if contents is None else hashlib.sha256(contents).hexdigest()
    try:
        outcome = _read_and_solve(task)
    except MemoryError:
        outcome = task.failed("the machine ran out of memory", Status.MEMORY_LIMIT.value)
    except Exception as error:  # a fault of ours costs this row only
        outcome = task.failed(f"internal error: {type(error).__name__}: {error}")
    return outcome._replace(sha256=sha256)


def _read_and_solve(task: Task) -> Outcome:
    (name, file), settings, contents = task
    engine_for(settings.options)  # its import is not the first model's time
    started = perf_counter()
    try:
        with Path(file).open("rb") if contents is None else io.BytesIO(contents) as stream:
            model = read_mps(stream, filename=file, **settings.reading)
    except (MpsError, OSError) as error:
        return task.unreadable(error, perf_counter() - started)
    read_seconds = perf_counter() - started
    result = solve(model, settings.options)
    figures = {key: getattr(result, key) for key in _FIGURES}
    return Outcome(
        name,
        result.status.value,
        iterations=result.iterations,
        seconds=round(read_seconds + result.seconds["total"], 6),
        rows=model.rows,
        columns=model.columns,
        nonzeros=model.nonzeros,
        read_seconds=round(read_seconds, 6),
        message=result.message,
        warnings="\n".join(result.warnings),
        file=file,
        options=settings.describe(),
        **figures,
    )


if __name__ == "__main__":
    serve()
