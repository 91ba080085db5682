"""From bytes however they were packed and saved, to blocks of whole lines.

The content decides, never the file's name, and no stream is rewound.
"""

import codecs
import io
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, Any

from lpsolve_cli.formats.encoding import WIDE, encoding_of
from lpsolve_cli.formats.errors import Refusal, quote
from lpsolve_cli.formats.words import without_returns

BLOCK_SIZE = 2**18
MAX_LINE = 2**24
MAX_LP_LINE = 2**28  # some programs put a whole objective on one line
MAX_PACKINGS = 3
MAX_PIPED_ZIP = 2**28  # a zip file's index is at its end, so a piped one is held in memory
HEAD_SIZE = 512
START_SIZE = 2**16  # reaches past the comments that open a file

PACKINGS = {b"\x1f\x8b": "gzip", b"BZh": "bzip2", b"\xfd7zXZ\0": "xz", b"PK\3\4": "zip"}
FOREIGN_PACKINGS = {
    b"\x28\xb5\x2f\xfd": "zstd",
    b"\x04\x22\x4d\x18": "lz4",
    b"7z\xbc\xaf\x27\x1c": "7z",
    b"Rar!\x1a": "rar",
    b"\x1f\x9d": "compress",
}
NOT_ASCII = bytes(range(128, 256))


class Damaged(Refusal):
    """An archive that does not unpack."""


class Layer:
    """A stream whose first bytes can be seen before they are read."""

    def __init__(self, stream: Any, packing: str = "") -> None:
        self.stream, self.packing = stream, packing
        self.head = b""
        while len(self.head) < HEAD_SIZE and (more := self._read(HEAD_SIZE - len(self.head))):
            if isinstance(more, str):
                raise TypeError("a binary file object is needed; open the file with 'rb'")
            self.head += more

    def read(self, size: int) -> bytes:
        given, self.head = self.head[:size], self.head[size:]
        return given or self._read(size)

    def _read(self, size: int) -> bytes:
        try:
            return self.stream.read(size)
        except (Refusal, MemoryError):
            raise
        except Exception as error:  # each library has errors of its own
            if not self.packing or getattr(error, "errno", None):
                raise
            raise _damaged(self.packing, error) from None


class LineBlocks:
    """Blocks of lines that each end in a line feed, in an encoding that extends ASCII.

    `max_line` may be raised once the first blocks have shown the format. `start` keeps the
    first text that was read, for telling what a refused file is.
    """

    def __init__(self, stream: IO[bytes], cleanup: ExitStack) -> None:
        self.max_line, self.start = MAX_LINE, b""
        self._blocks = self._gather(stream, cleanup)

    def __iter__(self) -> Iterator[bytes]:
        return self._blocks

    def _gather(self, stream: IO[bytes], cleanup: ExitStack) -> Iterator[bytes]:
        unfinished: list[bytes] = []
        size = 0
        for chunk in _with_line_feeds(_decoded(_unpacked(stream, cleanup))):
            self.start += chunk[: START_SIZE - len(self.start)]
            end = chunk.rfind(b"\n") + 1
            if size + (chunk.find(b"\n") if end else len(chunk)) > self.max_line:
                raise Refusal(
                    f"the line is longer than the limit of {self.max_line >> 20} MiB",
                    "MPS has one short record on each line, and LP format may go on in the next.",
                    text=unfinished[0] or unfinished[-1],
                )
            if end:
                yield b"".join([*unfinished, memoryview(chunk)[:end]])
                unfinished, size = [], 0
            unfinished.append(chunk[end:])
            size += len(chunk) - end
        if size:
            yield b"".join([*unfinished, b"\n"])


def _unpacked(stream: IO[bytes], cleanup: ExitStack) -> Layer:
    layer = Layer(stream)
    for _ in range(MAX_PACKINGS + 1):
        if foreign := _match(layer.head, FOREIGN_PACKINGS):
            remedy = "Unpack it first. Of the archives, gzip, bzip2, xz and zip are read directly."
            raise Refusal(f"the file is packed with {foreign}", remedy)
        if layer.head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in layer.head[:257]:
            raise Refusal("the file is a tar archive", "Take the model out of it with tar -xf.")
        packing = _match(layer.head, PACKINGS)
        if not packing:
            return layer
        layer = Layer(cleanup.enter_context(_open_packed(layer, packing)), packing)
    raise Refusal(f"the file is packed more than {MAX_PACKINGS} times over", "Unpack it first.")


def _open_packed(layer: Any, packing: str) -> Any:
    if packing == "gzip":
        import gzip

        return gzip.GzipFile(fileobj=layer, mode="rb")
    if packing == "bzip2":
        import bz2

        return bz2.BZ2File(layer)
    if packing == "xz":
        import lzma

        return lzma.LZMAFile(layer)
    return _open_zip(layer)


def _open_zip(layer: Layer) -> IO[bytes]:
    import zipfile

    whole = layer.stream
    if layer.packing or not (hasattr(whole, "seekable") and whole.seekable()):
        whole = io.BytesIO()
        while chunk := layer.read(BLOCK_SIZE):
            whole.write(chunk)
            if whole.tell() > MAX_PIPED_ZIP:
                cause = f"a piped zip file is over the limit of {MAX_PIPED_ZIP >> 20} MiB"
                raise Refusal(cause, "Save it to a file, and give the file's name.")
    try:
        archive = zipfile.ZipFile(whole)
        files = [name for name in archive.namelist() if not name.endswith("/")]
        files = [name for name in files if not name.startswith("__MACOSX/")]
        models = [name for name in files if ".mps" in name.lower()]
        models = models or [name for name in files if ".lp" in name.lower()] or files
        if len(models) == 1:
            return archive.open(models[0])
    except Exception as error:  # zipfile raises half a dozen kinds
        raise _damaged("zip", error) from None
    listed = ", ".join(quote(name) for name in models[:3]) + (", ..." if models[3:] else "")
    cause = f"the zip file holds {len(models)} files, not one model"
    raise Refusal(cause, f"Unpack it and choose one: {listed}." if models else "")


def _damaged(packing: str, error: Exception) -> Damaged:
    if isinstance(error, RuntimeError):
        cause = f"the {packing} file is encrypted, or packed by a rare method"
        return Damaged(cause, "Unpack it first.")
    state = "cut short" if isinstance(error, EOFError) else "damaged"
    return Damaged(f"the {packing} data is {state}", "Download or compress the file again.")


def _decoded(layer: Layer) -> Iterator[bytes]:
    """Turn UTF-16 and UTF-32 into UTF-8, and drop a byte order mark."""
    encoding = encoding_of(layer.head.rstrip(NOT_ASCII))  # the head may end within a character
    if encoding not in WIDE:
        while layer.head.startswith(codecs.BOM_UTF8):
            layer.read(len(codecs.BOM_UTF8))
        yield from iter(lambda: layer.read(BLOCK_SIZE), b"")
        return
    decoder = codecs.getincrementaldecoder(encoding)()
    while chunk := layer.read(BLOCK_SIZE):  # half a character at the end lies after the model
        try:
            yield decoder.decode(chunk).encode()
        except UnicodeError:
            cause = f"the file starts as {encoding.upper()} text but does not go on so"
            raise Refusal(cause, "If it is a model, save it again as UTF-8.") from None


def _with_line_feeds(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Make CR, CR LF and CR CR LF (a file converted twice) into LF."""
    held = b""
    for chunk in chunks:
        chunk, held = held + chunk, b""
        if b"\r" in chunk:
            end = len(chunk) - chunk.endswith(b"\r") - chunk.endswith(b"\r\r")
            chunk, held = chunk[:end], chunk[end:]
            chunk = without_returns(chunk)
        yield chunk
    yield b"\n" * len(held)


def _match(head: bytes, signatures: dict[bytes, str]) -> str:
    return next((name for start, name in signatures.items() if head.startswith(start)), "")
