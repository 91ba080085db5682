"""Which files a batch solves, and the name of each."""

import hashlib
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_MODEL_FILE = re.compile(r"[^.].*\.mps(\.gz|\.bz2|\.xz)?", re.IGNORECASE | re.DOTALL)
_ENDING = re.compile(r"(?<=.)(\.mps)?(\.gz|\.bz2|\.xz)?\Z", re.IGNORECASE | re.DOTALL)


class Job(NamedTuple):
    name: str
    file: str

    def size(self) -> int:
        try:
            return Path(self.file).stat().st_size
        except OSError:
            return 0


def find_jobs(paths: Iterable[str]) -> list[Job]:
    """The files given, and the models under the folders given, in that order and each once."""
    files: dict[Path, str] = {}
    for path in paths:
        for file in _models_under(path) if Path(path).is_dir() else [path]:
            files.setdefault(Path(os.path.realpath(Path(file).parent), Path(file).name), file)
    names = _names([_absolute(file) for file in files.values()])
    return [Job(*pair) for pair in zip(names, files.values(), strict=True)]


def model_name(filename: str) -> str:
    return _ENDING.sub("", filename, count=1)


def digest(file: str) -> str:
    """The SHA-256 of a regular file; empty for anything else."""
    with suppress(OSError):
        if Path(file).is_file():
            with Path(file).open("rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
    return ""


def _models_under(folder: str) -> list[str]:
    found: list[str] = []
    unlisted: list[OSError] = []
    for parent, folders, files in os.walk(folder, onerror=unlisted.append):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [str(Path(parent, name)) for name in files if _MODEL_FILE.fullmatch(name)]
    # A folder that cannot be listed becomes a row that says so, rather than a silent gap.
    found += [error.filename for error in unlisted]
    return sorted(found, key=lambda file: (Path(model_name(file)).parts, file))


def _absolute(file: str) -> Path:
    return Path(os.path.normpath(Path(file).absolute()))


def _names(paths: list[Path]) -> list[str]:
    """Where names clash, add as few folders as tell them apart; in one folder, keep the endings."""
    twins = Counter((path.parent, model_name(path.name)) for path in paths)
    clashes: dict[str, list[int]] = defaultdict(list)
    for index, path in enumerate(paths):
        name = model_name(path.name)
        clashes[name if twins[path.parent, name] == 1 else path.name].append(index)

    names = [""] * len(paths)
    for name, group in clashes.items():
        parts = {index: (*paths[index].parent.parts, name) for index in group}
        for depth in range(1, 1 + max(map(len, parts.values()))):
            tails = Counter(whole[-depth:] for whole in parts.values())
            for index, whole in parts.items():
                if not names[index] and (tails[whole[-depth:]] == 1 or depth >= len(whole)):
                    names[index] = Path(*whole[-depth:]).as_posix()
    return names
