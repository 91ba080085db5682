"""Why a line cannot be read, and the remedy. Each function returns both, or the remedy."""

import re
from typing import Any, NamedTuple

from lpsolve_cli.formats.encoding import decode
from lpsolve_cli.formats.errors import QUOTED_LINE_WIDTH, quote
from lpsolve_cli.formats.lp.symbols import BLANKS, COMMENT_MARK, COMMENT_REMEDY, typeset_remedy
from lpsolve_cli.formats.remedies import (
    LP_SOLVE,
    near_miss,
    number_remedy,
    odd_separator,
    other_format,
)

HEADERS = ("Maximize", "Minimize", "Subject To", "Bounds", "Generals", "Binaries", "End")
BOUND_FORMS = "A bound looks like 1 <= x <= 5, x >= -inf, x = 2 or x free."
NEARLY_A_NUMBER = re.compile(r"[-+]?(nan|\d+(\.\d+)?[,/]\d[\d.,e]*|\d*\.\d+\.[\d.]+)", re.I)
REACH = QUOTED_LINE_WIDTH // 2 - 10  # the bytes shown on each side of a token in a long line


class Slip(NamedTuple):
    """A token that was not expected, and the text near it in its line."""

    before: str
    token: str
    after: str
    shown: bytes
    above: str  # the end of the line before

    @classmethod
    def at(cls, block: bytes, offset: int, size: int) -> "Slip":
        line_start = block.rfind(b"\n", 0, offset) + 1
        line, start = block[line_start : block.index(b"\n", offset)], offset - line_start
        above = block[max(line_start - REACH, 0) : line_start].rstrip().rpartition(b"\n")[2]
        first, end = max(start - REACH, 0), start + size
        shown = line
        if len(line) > QUOTED_LINE_WIDTH:
            shown = b"..." * (first > 0) + line[first : start + REACH]
            shown += b"..." * (start + REACH < len(line))
        if line[start : start + 1] == b"\\":
            line = line[:start]
        parts = line[first:start], line[start:end][:1000], line[end : end + REACH].split(b"\\")[0]
        before, token, after = map(decode, parts)
        return cls(before, token, after, shown, decode(above).strip())

    @property
    def line(self) -> str:
        return f"{self.before}{self.token}{self.after}".strip(" \t")

    @property
    def word(self) -> str:
        """The token and what adjoins it."""
        before, after = (re.split(r"[ \t<>=:]", text) for text in (self.before, self.after))
        return before[-1] + self.token + after[0]

    @property
    def is_foreign(self) -> bool:
        return self.line.endswith(";") and not COMMENT_MARK.match(self.token + self.after)


def unexpected_line(slip: Slip) -> tuple[str, str]:
    """A line that comes before the objective."""
    line = slip.line
    if other := other_format(line):
        remedy = f"{COMMENT_REMEDY} {other[1]}" if COMMENT_MARK.match(line) else other[1]
        return f"this looks like {other[0]}, not MPS or CPLEX's LP format", remedy
    cause = f"expected Minimize or Maximize, not {quote(slip.token)}"
    if slip.token.upper() in ("NAME", "ROWS", "OBJSENSE"):
        return cause, "If the file is MPS, try without --format lp."
    remedy = odd_separator(line) or _header_meant(slip.token)
    return cause, remedy or "If the line is a comment, start it with \\."


def unfinished(statements: Any, section: str, header: bytes) -> tuple[str, str]:
    """A header that comes in the middle of a statement of `section`."""
    if section == "bounds":
        subject = f"the bound that starts on line {statements.bounds.line}"
        return f"{subject} is unfinished where {quote(header)} starts a section", BOUND_FORMS
    line = statements.draft.row_lines[statements.row]
    subject = f"the row that starts on line {line}" if statements.row else "the objective"
    cause = f"{subject} is unfinished where {quote(header)} starts a section"
    if statements.awaits_term:
        return cause, "A term must follow the sign. A column may not be named like a section."
    return cause, "A row has its columns on the left, and ends with <=, >= or = and a number."


def lone_word(name: str) -> tuple[str, str]:
    """A word under Bounds that no comparison follows."""
    remedy = typeset_remedy(name) or _header_meant(name)
    if any(c in BLANKS for c in name):
        remedy = "It holds a typeset or invisible space. Use plain spaces."
    elif COMMENT_MARK.match(name):
        remedy = COMMENT_REMEDY
    return f"{quote(name)} is neither a bound nor a header", remedy or BOUND_FORMS


def bad_statement(section: str, expected: str, slip: Slip) -> tuple[str, str]:
    if slip.is_foreign:
        cause = f"this looks like {LP_SOLVE[0]}, not CPLEX's"
        return cause, f"CPLEX's has no semicolons, and its comments start with \\. {LP_SOLVE[1]}"
    if beyond := _beyond_linear(section, expected, slip):
        return f"{beyond}, so this is not a linear program", "Remove it to solve the linear part."
    if NEARLY_A_NUMBER.fullmatch(slip.word):
        return f"{quote(slip.word)} is not a number", number_remedy(slip.word)
    cause, remedy = _bad_token(section, expected, slip)
    return cause, _typing_remedy(slip) or _section_remedy(section, slip) or remedy


def _beyond_linear(section: str, expected: str, slip: Slip) -> str:
    if section not in ("objective", "rows", "cuts") or _is_comment(slip):
        return ""
    if (slip.token + slip.after).startswith(("->", "<->")):
        return "the row is an indicator constraint"
    is_product = expected == "operator" and re.match(r"\*\s*[^\s\d.]", slip.token + slip.after)
    return "the term is quadratic" if slip.token in ("[", "^") or is_product else ""


def _bad_token(section: str, expected: str, slip: Slip) -> tuple[str, str]:
    found = quote(slip.token) if slip.token else "the line's end"
    match expected:
        case "finite":
            remedy = "Only bounds and right-hand sides may be infinite."
            return "a coefficient or a constant is not finite", remedy
        case "operator" | "term" if section == "objective" and _is_row(slip):
            remedy = "If the rows start here, put the line Subject To above them."
            return f"the objective cannot go on with {found}", remedy
        case "operator":
            wanted = "+ or -" if section == "objective" else "+, - or a comparison"
            return f"expected {wanted}, not {found}", _operator_remedy(slip)
        case "term":
            remedy = "A term is a sign, a number and a column's name, such as - 2.5 x."
            if slip.token[:1].isdigit():
                remedy += " A name may not be a number: have such a model written as MPS."
            if "(" in slip.token:
                remedy = "Multiply the brackets out."
            return f"expected a term, not {found}", remedy
        case "right-hand side":
            remedy = "Only a number may follow the comparison. Move the columns to the left."
            return f"expected a number, not {found}", remedy
        case "end of row":
            remedy = "A row ends with one number. Move columns to the left, and start a new line."
            return f"{found} follows the right-hand side", remedy
        case "columns":
            remedy = "A row needs a column. If it goes on below, move the last number down there."
            return "the row compares two numbers", remedy
        case "same direction":
            return "the two comparisons do not agree", "Use <= for both, as in 1 <= x <= 5."
        case "column":
            return f"expected a column's name, not {found}", "Separate the names with spaces."
    return f"a bound cannot have {found} here", BOUND_FORMS


def _is_row(slip: Slip) -> bool:
    return slip.token[:1] in tuple("<>=:") or slip.after.lstrip().startswith(":")


def _operator_remedy(slip: Slip) -> str:
    if slip.before.lower().rstrip().endswith("nan"):
        return number_remedy("nan")
    if slip.token == "*":
        return "A coefficient comes before its column: write x * 2 as 2 x."
    if slip.token[:1].isdigit():
        return "A coefficient comes before its column, and each term but the first has a sign."
    if ":" in slip.token + slip.after:
        if slip.before.strip():
            return "A row's name comes first in its line, and holds no space."
        return "The row above is unfinished: end it with <=, >= or = and a number."
    return "Put a sign between terms. A name holds no space."


def _is_comment(slip: Slip) -> bool:
    """Whether another language's comment starts at the token, or at a word before it."""
    texts = [*slip.before.split(), slip.line, slip.token + slip.after]
    return any(map(COMMENT_MARK.match, texts)) or slip.line[:1] == "*" or slip.line[-2:] == "*/"


def _typing_remedy(slip: Slip) -> str:
    if _is_comment(slip):
        return COMMENT_REMEDY
    if remedy := typeset_remedy(slip.line):
        return remedy
    if slip.token.startswith("/"):
        return "LP format has no division. Write x / 2 as 0.5 x."
    return odd_separator(slip.line) if len(slip.line.split()) > 1 else ""


def _section_remedy(section: str, slip: Slip) -> str:
    if section != "bounds" and re.fullmatch(r"\S+\s+free", slip.line, re.IGNORECASE):
        return "If the bounds start here, put the line Bounds above them."
    if not slip.before.strip() and (meant := _header_meant(slip.above)):
        return f"The line above is no header. {meant}"
    return _header_meant(slip.line)


def _header_meant(text: str) -> str:
    is_words = len(text) > 4 and text.replace(" ", "").isalpha() and text.title() not in HEADERS
    return near_miss(text.title(), HEADERS) if is_words else ""
