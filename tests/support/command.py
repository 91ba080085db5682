"""Running the command, and small models to run it on."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from click.testing import CliRunner

from lpsolve_cli import Model, write_mps
from lpsolve_cli.cli.group import lpsolve as group

ROOT = Path(__file__).parents[2]

# Maximise 3 chairs + 5 tables: 36, at (2, 6), with duals (0, 1.5, 1).
WORKSHOP = Model(
    [[1, 0], [0, 2], [3, 2]],
    [3, 5],
    row_upper=[4, 12, 18],
    sense="maximize",
    name="workshop",
    row_names=["saw", "lathe", "paint"],
    column_names=["chairs", "tables"],
)
INFEASIBLE = Model([[1, 2, 1], [2, 1, 1], [1, 1, 3]], [1, 1, 1], [6, 6, -np.inf], [9, 9, 3])
UNBOUNDED = Model([[1, -1], [-1, 1]], [-1, -1], row_upper=[1, 2])
CROSSED = WORKSHOP.replace(column_lower=[3, 0], column_upper=[2, 9])
HOSTILE_NAMES = ["x[red]", "=1+1", "\x1b[31mred", "<b>&", "-é表"]
HOSTILE = Model(
    np.eye(5) + 1,
    np.ones(5),
    row_lower=6,
    name="[bold]\x1b]0;title\x07$\\bad$",
    row_names=HOSTILE_NAMES,
    column_names=HOSTILE_NAMES,
)


def saved(model, path):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    write_mps(model, path)
    return path


def saved_with_escapes(model, path):
    """As `saved`, but ESC and BEL stay in the names, where the writer would replace them."""
    hide = str.maketrans("\x1b\x07", "^~")
    names = {
        field: [name.translate(hide) for name in getattr(model, field)]
        for field in ("row_names", "column_names")
    }
    file = Path(saved(model.replace(name=model.name.translate(hide), **names), path))
    file.write_bytes(file.read_bytes().translate(bytes.maketrans(b"^~", b"\x1b\x07")))
    return path


def lpsolve(*arguments, stdin=None):
    """Run in this process. The result has exit_code, stdout and stderr."""
    return CliRunner().invoke(group, list(map(str, arguments)), stdin, catch_exceptions=False)


def spawn(*arguments, env=None, python=(), **settings):
    """Start a real process, with its output in pipes unless `settings` say otherwise."""
    return subprocess.Popen(
        [sys.executable, *python, "-m", "lpsolve_cli", *map(str, arguments)],
        env=os.environ | {"PYTHONPATH": str(ROOT)} | (env or {}),
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | settings,
    )


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)
    return value
