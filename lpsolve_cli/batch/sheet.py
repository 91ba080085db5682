"""Reads a CSV file of results as we wrote it, or as any spreadsheet saved it afterwards."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from lpsolve_cli.formats.encoding import encoding_of
from lpsolve_cli.report.files.cells import from_cell

DELIMITERS = ",;\t|"
MOST_TITLE_LINES = 100
MOST_BYTES = 2**28
LONGEST_CELL = 2**19  # an exact objective may have 200,000 digits above the line and below

_BLANKS = {"", "-", "--", "—", "–", "n/a", "na", "#n/a", "none", "null"}
_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "x"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "0"), False)
_SUMMARY_LABELS = {"", "total", "totals", "grand total", "sum", "mean", "average"}
_GROUPING = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
# 1,234 and 1.234 are each either a little over one or a little over a thousand.
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


class SheetError(ValueError):
    """The message is `FILE:LINE: cause`."""


class Row(NamedTuple):
    """The cells of one line, by lower-case heading. A column that is absent is blank."""

    place: str  # FILE:LINE
    texts: dict[str, str]
    numbers: dict[str, float | None]
    header: list[str]  # this and `cells` are as written
    cells: list[str]

    def apart_from(self, headings: Sequence[str]) -> list[tuple[str, str]]:
        """The heading and the cell of each other column, as written."""
        pairs = zip_longest(self.header, self.cells, fillvalue="")
        return [pair for pair in pairs if _heading(pair[0]) not in headings]

    def flag(self, heading: str) -> bool | None:
        return _FLAGS.get(self.texts.get(heading, "").lower())

    def error(self, cause: str) -> SheetError:
        return SheetError(f"{self.place}: {cause}")


def load(path: str) -> bytes:
    with Path(path).open("rb") as stream:
        contents = stream.read(MOST_BYTES + 1)
    if len(contents) > MOST_BYTES:
        raise SheetError(f"{path}: this is over {MOST_BYTES >> 20} MiB, the limit for a CSV file")
    return contents


def read_sheet(
    contents: bytes, filename: str, required: Sequence[str], numeric: Sequence[str]
) -> list[Row]:
    """The rows below the first line that has the `required` headings."""
    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_CELL))
    lines = io.StringIO(_decode(contents, filename), newline="").readlines()
    start, delimiter, header = _find_header(lines, filename, required)
    headings = list(map(_heading, header))
    for heading in (*required, *numeric):
        if headings.count(heading) > 1:
            raise SheetError(f"{filename}:{start}: two columns are headed '{heading}'")
    width = max(column for column, heading in enumerate(headings, 1) if heading)

    rows = []
    for line, cells in _records(lines, start, delimiter, filename):
        texts = dict(zip(headings, map(_text, cells), strict=False))
        row = Row(f"{filename}:{line}", texts, {}, header, cells)
        # Words beside the table are someone's remark. Digits there have spilt from a number.
        spilt = any(cells[len(headings) :]) or any(cell[:1].isdigit() for cell in cells[width:])
        if delimiter == "," and spilt:
            raise row.error(
                f"there are {len(cells)} cells under {width} headings; "
                "a number with a decimal comma needs quotes"
            )
        repeats_header = list(map(_heading, cells[:width])) == headings[:width]  # two files joined
        if not (repeats_header or _is_units_or_totals(row)):
            rows.append(row)
    _fill_numbers(rows, numeric, delimiter)
    return rows


def _is_units_or_totals(row: Row) -> bool:
    return not row.texts.get("status") and row.texts.get("name", "").lower() in _SUMMARY_LABELS


def _decode(contents: bytes, filename: str) -> str:
    if contents.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise SheetError(f"{filename}: this is a workbook; save it as CSV")
    if (encoding := encoding_of(contents)) is None:
        raise SheetError(f"{filename}: this is not text; save it as CSV")
    return contents.decode(encoding, "backslashreplace").removeprefix("\ufeff").rstrip("\x1a")


def _find_header(
    lines: list[str], filename: str, required: Sequence[str]
) -> tuple[int, str, list[str]]:
    nearest = (1, list(required))
    for number, line in enumerate(lines[:MOST_TITLE_LINES], 1):
        for delimiter in DELIMITERS:
            start = line[: csv.field_size_limit()]
            cells = next(csv.reader([start], delimiter=delimiter, skipinitialspace=True), [])
            headings = list(map(_heading, cells))
            missing = [heading for heading in required if heading not in headings]
            if not missing:
                return number, delimiter, cells
            if len(missing) < len(nearest[1]):
                nearest = number, missing
    raise SheetError(
        f"{filename}:{nearest[0]}: no column is headed '{nearest[1][0]}'; "
        f"the header needs {', '.join(required)}"
    )


def _records(
    lines: list[str], start: int, delimiter: str, filename: str
) -> Iterator[tuple[int, list[str]]]:
    """Each row that has something in it, with its line number."""
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True)
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            if any(cells):
                yield start + reader.line_num, cells
    except csv.Error as error:
        raise SheetError(f"{filename}:{start + reader.line_num}: {error}") from None


def _heading(cell: str) -> str:
    return "_".join(cell.strip("\ufeff#").lower().split())


def _text(cell: str) -> str:
    # ="007" is how people keep a spreadsheet from making a number of a name.
    return from_cell(cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell)


def _fill_numbers(rows: list[Row], columns: Sequence[str], delimiter: str) -> None:
    """The decimal mark is the one that the file's unambiguous numbers show."""
    cells = [(row, key, _plain(row.texts.get(key, ""))) for row in rows for key in columns]
    shown = {_decimal_mark(text) for _, _, text in cells} - {None}
    for row, column, text in cells:
        mark = _decimal_mark(text) or "."
        if _AMBIGUOUS.fullmatch(text):
            if len(shown) == 1:
                (mark,) = filter(None, shown)
            elif shown or (text[-4] == "," and delimiter != ";"):
                raise row.error(
                    f"the {column} {text} could be {text.replace(',', '.')} or "
                    f"{text[:-4]}{text[-3:]}; add a zero to the decimals, or drop the separator"
                )
            else:
                mark = text[-4]
        row.numbers[column] = None if text.lower() in _BLANKS else _number(row, column, text, mark)


def _plain(text: str) -> str:
    """Undo a spreadsheet's typography: grouped digits, a true minus, brackets for a negative."""
    text = _GROUPING.sub("", text.removeprefix("'").replace("−", "-"))
    if text.startswith("(") and text.endswith(")"):
        return f"-{text[1:-1]}"
    return f"-{text[:-1]}" if text.endswith("-") and text[0].isdigit() else text


def _decimal_mark(text: str) -> str | None:
    """The decimal mark that this number implies, if it implies one."""
    marks = [char for char in text if char in ".,"]
    if not marks or _AMBIGUOUS.fullmatch(text):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else _other(marks[-1])


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def _number(row: Row, column: str, text: str, mark: str) -> float:
    point, group = re.escape(mark), re.escape(_other(mark))
    digits = rf"(\d{{1,3}}({group}\d{{2,3}})*{group}\d{{3}}|\d*)({point}\d*)?"
    if re.fullmatch(rf"[-+]?(?={point}?\d){digits}([eE][-+]?\d+)?", text):
        value = float(text.replace(_other(mark), "").replace(mark, "."))
        if math.isfinite(value):
            return value
    raise row.error(f"the {column} '{row.texts[column][:40]}' is not a finite number")
