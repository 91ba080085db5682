"""File output that loses nothing."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import IO, Any


@contextmanager
def atomic_write(path: str | os.PathLike[str], *, binary: bool = False) -> Iterator[IO[Any]]:
    """Open `path` so that it ends up whole or untouched. Text is UTF-8, line ends as written."""
    text: dict[str, Any] = {} if binary else {"encoding": "utf-8", "newline": ""}
    suffix = "b" if binary else ""
    given = Path(path)
    if given.exists() and not given.is_file():
        # A pipe or a device cannot be replaced; a folder raises the error that one expects.
        with given.open("w" + suffix, **text) as stream:
            yield stream
        return
    target = given.resolve()
    draft = target.with_name(f".lpsolve-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("x" + suffix, **text) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except OSError as error:
        if error.filename == str(draft):
            error.filename = os.fspath(path)
        raise
    finally:
        draft.unlink(missing_ok=True)


def set_aside(path: str) -> Path:
    """Rename a file to NAME.old, or to the first of NAME.old2, NAME.old3, … that is free."""
    file = Path(path).resolve() if Path(path).is_symlink() else Path(path)
    names = (f"{file}.old{number if number > 1 else ''}" for number in count(1))
    return file.rename(next(name for name in names if not os.path.lexists(name)))
