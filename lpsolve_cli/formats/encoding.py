"""Bytes into text, for models, bases and CSV files."""

# Windows-1252 has all the letters of Latin-1, so it reads such files too.
ASCII_BASED = ("utf-8", "cp1252")
WIDE = ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be")
ENCODINGS = (*ASCII_BASED, "utf-8-sig", *WIDE)


def encoding_of(data: bytes, among: tuple[str, ...] = ENCODINGS) -> str:
    """The name of a codec. Binary data, for which chardet has none, is shown as Windows-1252."""
    # Loading chardet takes as long as a small solve, and most files need no decision.
    if b"\0" not in data and (data.isascii() or data.decode(errors="ignore").encode() == data):
        return "utf-8"
    import chardet

    found = chardet.detect(data, max_bytes=len(data), include_encodings=among)["encoding"]
    return (found or "cp1252").lower()


def to_text(data: bytes, among: tuple[str, ...] = ENCODINGS) -> str:
    """A byte that the encoding lacks is spelled out, so that different names stay different."""
    return data.decode(encoding_of(data, among), "backslashreplace")
