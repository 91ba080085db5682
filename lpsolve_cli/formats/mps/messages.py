"""Why a line cannot be read, and the remedy. Each function returns both, or the remedy."""

import re
from typing import Any

from lpsolve_cli.formats.encoding import decode
from lpsolve_cli.formats.errors import quote
from lpsolve_cli.formats.mps.records import HEADERS
from lpsolve_cli.formats.remedies import (
    near_miss,
    number_remedy,
    odd_separator,
    other_format,
    unknown_name,
)

SHAPES = {
    "ROWS": "a type and a name",
    "COLUMNS": "a column, then one or two pairs of a row and a number",
    "RHS": "a set's name, then one or two pairs of a row and a number",
    "RANGES": "a set's name, then one or two pairs of a row and a number",
    "BOUNDS": "a type, a set's name, a column and, but for FR, MI, PL and BV, a number",
}
LP_FORMAT = r"\\|(max|min)(imi[sz]e|imum)?(\s|$)|subject to"
MULTI_OBJECTIVE_ROW = rb"\s*[Nn]\s+\S+(\s+[-+.\deE]+){4}\s*"  # priority, weight, two tolerances


def unexpected_line(section: str, text: bytes, following: bytes) -> tuple[str, str]:
    """A line that comes before ROWS, or in no section."""
    line = decode(text.strip()[:1000])
    if section == "NAME" and re.fullmatch(r"\d+(\s+\d+){7}", line):
        remedy = "Expand it with netlib's emps, or get plain files with lpsolve netlib fetch."
        return "this is NETLIB's packed format, not MPS", remedy
    if not section and (other := other_format(line)):
        return f"this looks like {other[0]}, not MPS", other[1]
    if not section and re.match(LP_FORMAT, line, re.IGNORECASE):
        remedy = "Name it .lp, or read it with --format lp or read_model(..., format='lp')."
        return "this looks like a model in LP format, not MPS", remedy
    word = line.split()[0] if line.split() else line
    cause = f"expected a section such as {'ROWS' if section else 'NAME or ROWS'}, not {quote(word)}"
    if word.upper() in ("N", "L", "G", "E"):
        return cause, "Put the line ROWS above the rows."
    if word.upper() in ("MAX", "MIN", "MAXIMIZE", "MINIMIZE"):
        return cause, "Put the line OBJSENSE above it."
    if remedy := odd_separator(line) or near_miss(word.upper(), HEADERS):
        return cause, remedy
    has_rows = re.search(rb"^\s*ROWS\b", following[:10_000], re.IGNORECASE | re.MULTILINE)
    return cause, "If the line is a comment, start it with *." if has_rows else ""


def bad_record(records: Any, section: str, text: bytes) -> tuple[str, str]:
    """A line in one of the data sections."""
    words = text.split(None, 20)
    if re.search(rb"'SOS(ORG|END)'", text, re.IGNORECASE):
        cause = "the marker opens a special ordered set, so this is not a linear program"
        return cause, "To solve the linear part alone, remove the markers."
    if b"'MARKER'" in (word.upper() for word in words):
        return "the marker is malformed", "It takes a name, 'MARKER', and 'INTORG' or 'INTEND'."
    if section == "ROWS" and re.fullmatch(MULTI_OBJECTIVE_ROW, text):
        cause = f"row {quote(words[1])} is one of Gurobi's multiple objectives, with a priority"
        remedy = (
            "Remove the four numbers after each N row's name, and pick one with --objective ROW."
        )
        return cause, f"Only one objective can be optimised. {remedy}"
    if words[0].upper() == b"NAME" and not text[:1].isspace() and len(words) < 3:
        return "a second model starts before ENDATA", "Keep one model in each file."
    if len(words) == 1 and words[0].isalpha() and not text[:1].isspace():
        remedy = near_miss(decode(words[0]).upper(), HEADERS)
        return f"{quote(words[0])} is not a section", remedy or f"Sections: {', '.join(HEADERS)}."
    cause, remedy = _bad_field(records, section, words)
    return cause, odd_separator(decode(text)) or _missing_header(section, words) or remedy


def _bad_field(records: Any, section: str, words: list[bytes]) -> tuple[str, str]:
    fault, culprit, draft = records.fault, records.culprit, records.draft
    # With its last number missing, a record looks like one that leaves its set's name out.
    if fault == "unknown row" and section != "COLUMNS" and culprit == words[0]:
        fault = "shape" if draft.rows.number(words[-1]) >= 0 else fault
    if fault == "unknown column" and len(words) == 3 and culprit == words[1]:
        fault = "shape" if draft.columns.number(words[2]) >= 0 else fault

    match fault:
        case "unknown row":
            remedy = unknown_name(culprit, draft.rows) or "Declare it there."
            return f"row {quote(culprit)} is not declared in ROWS", remedy
        case "unknown column":
            remedy = unknown_name(culprit, draft.columns) or "Give it an entry there, even a zero."
            return f"column {quote(culprit)} does not appear in COLUMNS", remedy
        case "repeated row":
            first = draft.row_lines[draft.rows.number(culprit)]
            remedy = f"It was first declared on line {first}. Rename one, or use RANGES."
            return f"row {quote(culprit)} is declared twice", remedy
        case "row type":
            return f"{quote(culprit)} is not a row type", "The types are N, L, G and E."
        case "bound type" if culprit.upper() in (b"SC", b"SI"):
            cause = "a semi-continuous bound means that this is not a linear program"
            return cause, "To relax it, write UP in its place and make the lower bound 0."
        case "bound type":
            remedy = "The types are UP, LO, FX, FR, MI, PL, BV, LI and UI."
            return f"{quote(culprit)} is not a bound type", remedy
        case "infinite":
            cause = f"the coefficient {quote(culprit)} is not finite"
            return cause, "Only bounds, ranges and right-hand sides may be infinite."
        case "number":
            return f"{quote(culprit)} is not a number", number_remedy(decode(culprit[:1000]))
    if not records.may_be_free:
        remedy = "Fields start in columns 2, 5, 15, 25, 40 and 50. Try without --format fixed."
        return f"this is not a {section} record in fixed format", remedy
    count = "over 20 fields" if len(words) > 20 else f"{len(words)} field{'s' * (len(words) > 1)}"
    remedy = f"It takes {SHAPES[section]}."
    if section == "ROWS" and len(words) > 2:
        remedy += " A name may hold spaces only in fixed format, within columns 5 to 12."
    return f"a {section} record cannot have {count}", remedy


def _missing_header(section: str, words: list[bytes]) -> str:
    if section == "ROWS" and len(words) in (3, 5) and len(words[0]) > 1:
        return "If the columns start here, put the line COLUMNS above them."
    if section != "BOUNDS" and words[0] in (b"UP", b"LO", b"FX", b"FR", b"MI", b"PL", b"BV"):
        return "If the bounds start here, put the line BOUNDS above them."
    return ""
