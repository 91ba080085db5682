"""Copies models from a server or a folder. A file appears only when it is whole and right."""

import hashlib
import time
from contextlib import suppress
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.request import urlopen

from lpsolve_cli.netlib import Entry
from lpsolve_cli.system.files import atomic_write

TIMEOUT_SECONDS = 30
TRIES = 5
BACKOFF_SECONDS = 0.5  # pauses of 0, 1, 2 and 4 s, unless the server asks for longer
LONGEST_PAUSE = 60
BUSY = (408, 429, 500, 502, 503, 504)  # answers that a later try may not get


class SourceError(Exception):
    """The source as a whole is out of reach, so there is no point in asking for more."""


class NotThere(Exception):
    """The source does not have this model."""


class BadCopy(Exception):
    """The source's copy of this model is not the one in the index, or never came whole."""


class _TryAgain(Exception):
    def __init__(self, fault: Exception, retry_after: str = "") -> None:
        self.fault, self.retry_after = fault, retry_after


def is_present(entry: Entry, folder: Path) -> bool:
    try:
        return _is_right(entry, _read_file(folder / entry.filename, entry))
    except OSError:
        return False


def fetch(entry: Entry, source: str, folder: Path) -> None:
    """`source` is a folder, or the URL of one, or either with NAME in place of a model's name."""
    if "NAME" in source.rpartition("/")[2] and not Path(source).is_dir():
        head, slash, tail = source.rpartition("/")
        location = head + slash + tail.replace("NAME", entry.name)
    else:
        location = f"{source.rstrip('/')}/{entry.filename}"
    contents = (_download if "://" in source else _copy)(location, entry)
    if not _is_right(entry, contents):
        raise BadCopy(f"{location}: its SHA-256 is not the index's, so it was not kept")
    folder.mkdir(parents=True, exist_ok=True)
    with atomic_write(folder / entry.filename, binary=True) as stream:
        stream.write(contents)


def _is_right(entry: Entry, contents: bytes) -> bool:
    return hashlib.sha256(contents).hexdigest() == entry.sha256


def _read_file(path: Path, entry: Entry) -> bytes:
    # One byte past the known size shows a wrong file, however long it is.
    with path.open("rb") as stream:
        return stream.read(entry.size + 1)


def _copy(location: str, entry: Entry) -> bytes:
    path = Path(location)
    if not path.parent.is_dir():
        raise SourceError(f"{path.parent}: there is no such folder")
    try:
        return _read_file(path, entry)
    except FileNotFoundError:
        raise NotThere(f"{location}: there is no such file") from None


def _download(url: str, entry: Entry) -> bytes:
    """urllib3 keeps the schedule of tries. The requests are urllib's, which knows the proxies."""
    from urllib3 import Retry
    from urllib3.exceptions import InvalidHeader, MaxRetryError

    retry = Retry(total=TRIES - 1, backoff_factor=BACKOFF_SECONDS)
    while True:
        try:
            return _request(url, entry)
        except _TryAgain as again:
            try:
                retry = retry.increment()
            except MaxRetryError:
                raise type(again.fault)(f"{again.fault} ({TRIES} tries)") from None
            pause = retry.get_backoff_time()
            with suppress(InvalidHeader, ValueError, OverflowError):
                pause = max(pause, retry.parse_retry_after(again.retry_after))
            if pause > LONGEST_PAUSE:
                raise SourceError(f"{again.fault}, and asks us to wait {pause:.0f} s") from None
            time.sleep(pause)


def _request(url: str, entry: Entry) -> bytes:
    try:
        with urlopen(url, timeout=TIMEOUT_SECONDS) as response:
            contents = response.read(entry.size + 1)
            # `read` is silent about a connection that closes early.
            promised = response.headers.get("Content-Length", "").strip()
            size = int(promised) if promised.isdecimal() else entry.size
        if len(contents) < min(size, entry.size):
            raise IncompleteRead(contents)
        return contents
    except IncompleteRead:
        raise _TryAgain(BadCopy(f"{url}: the reply was truncated, so it was not kept")) from None
    except HTTPError as error:
        error.close()
        kind = NotThere if error.code in (404, 410) else SourceError
        fault = kind(f"{url}: the server answered {error.code} {error.reason}")
        if error.code in BUSY:
            raise _TryAgain(fault, error.headers.get("Retry-After", "")) from None
        raise fault from None
    except (OSError, HTTPException, ValueError) as error:
        reason = error.reason if isinstance(error, URLError) else error
        if isinstance(reason, FileNotFoundError):
            raise NotThere(f"{url}: there is no such file") from None
        cause = getattr(reason, "strerror", None) or reason
        if isinstance(reason, ConnectionResetError):
            raise _TryAgain(SourceError(f"{url}: the connection broke: {cause}")) from None
        raise SourceError(
            f"{url}: cannot download: {cause}. If you are offline, use --from FOLDER"
        ) from None
