"""Bytes into text, for models, bases and CSV files. chardet alone chooses the encoding."""

# Windows-1252 has all the letters of Latin-1, so it reads such files too.
ASCII_BASED = ("utf-8", "cp1252")
WIDE = ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be")
ENCODINGS = (*ASCII_BASED, "utf-8-sig", *WIDE)

_ASCII_TO_SPACES = bytes.maketrans(bytes(range(128)), b" " * 128)


def encoding_of(data: bytes, among: tuple[str, ...] = ENCODINGS) -> str | None:
    """The name of a codec, or None for data that is not text."""
    # ASCII needs no conversion, and loading chardet takes as long as a small solve.
    if data.isascii() and b"\0" not in data:
        return "ascii"
    import chardet

    return chardet.detect(
        data,
        max_bytes=len(data),
        include_encodings=among,
        no_match_encoding="cp1252",
        compat_names=False,
    )["encoding"]


def decode(text: bytes) -> str:
    """A name or a line, from a stream that is no longer in UTF-16 or UTF-32.

    A byte that the encoding lacks is spelled out, so that different names stay different.
    """
    # The candidates agree on ASCII, so chardet is shown spaces in its place and at both ends. A
    # name then cannot pass for binary data, a file signature, or UTF-8 that was cut short.
    encoding = encoding_of(b" %b " % text.translate(_ASCII_TO_SPACES), ASCII_BASED)
    assert encoding is not None
    return text.decode(encoding, "backslashreplace")
