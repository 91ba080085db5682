"""Guesses at what a slip in a file was meant to be. Each gives a remedy, or nothing."""

import difflib
import re
from collections.abc import Callable, Sequence
from typing import Any

from lpsolve_cli.formats.encoding import decode
from lpsolve_cli.formats.errors import quote

MAX_CANDIDATES = 100  # difflib is slow, and an error should not be
MAX_COMPARED = 100  # characters

LP_SOLVE = (
    "a model in lp_solve's LP format",
    "lp_solve can convert its own: lp_solve -S1 model.lp -wfmps model.mps",
)
MATHPROG = (
    "an AMPL or MathProg model",
    "GLPK writes its LP: glpsol --math model.mod --check --wlp model.lp (with --data model.dat, if "
    "the data is apart). AMPL can write MPS, with the command write mmodel;",
)
SBML = (
    "an SBML model",
    "cobrapy gives the text of its flux balance LP, to be saved as model.lp: "
    "cobra.io.read_sbml_model('model.xml').solver.to_lp()",
)
SMPS = (
    "the time or stochastic file of a stochastic program in SMPS format",
    "Have an SMPS reader such as SCIP write the deterministic equivalent, and solve that.",
)
# A first line does not tell these: MathProg may open with a comment, and SBML opens as any XML.
LANGUAGES = (
    (rb"\A\s*<(?s:.{0,5000}?)(?<=[<:])sbml[\s>]", SBML),
    (rb"(?m)^[ \t]*+(var|param|set)[ \t]++[A-Za-z_][^;\n]*+;[ \t]*+($|#|/\*)", MATHPROG),
)
OTHER_FORMATS = (
    (r"/\*|//|(max|min)\w*\s*:", *LP_SOLVE),
    (r"(var|param|set)\s", *MATHPROG),
    (r"(STOCH|TIME)(\s|$)", *SMPS),
    (r"[gb]\d+ \d+ \d+", "an AMPL .nl file", "Have the modelling tool write MPS."),
    (r"(max|min)\s*=", "a LINGO model", "Have the modelling tool write MPS."),
    (r"version https://git-lfs", "a Git LFS pointer", "Fetch the file with git lfs pull."),
    (r"<", "HTML or XML", "If it was downloaded, the server may have sent a page in its place."),
    (r"\{\\rtf", "rich text", "Save it as plain text."),
    (r"[{\[]", "JSON", ""),
    (r"%PDF", "a PDF document", ""),
    (r".*[\x00-\x08]", "binary data", ""),
    (r"[^<>=]*[<>=].*;$", *LP_SOLVE),
)


def other_format(line: str) -> tuple[str, str] | None:
    """What a file that starts with this line is, and the remedy."""
    for pattern, kind, remedy in OTHER_FORMATS:
        if re.match(pattern, line, re.IGNORECASE):
            return kind, remedy
    return None


def other_language(start: bytes) -> tuple[str, str] | None:
    """What a file that starts with this text is, and the remedy."""
    return next((found for pattern, found in LANGUAGES if re.search(pattern, start)), None)


def unknown_name(name: bytes, table: Any) -> str:
    """The remedy for a name that `table` lacks."""
    return near_miss(decode(name), decode(table.joined()).split("\n")[:-1])


def number_remedy(text: str) -> str:
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text):
        return "Write numbers with a decimal point and no thousands separator."
    if re.fullmatch(r"[-+]?\d*,\d+([eEdD][-+]?\d+)?", text):
        return f"Use a decimal point, not a comma: {text.replace(',', '.')}"
    if text.startswith(("−", "–", "—")):
        return "Use the ASCII minus sign, -."
    if "nan" in text.lower():
        return "The program that wrote the file had a missing or undefined value here."
    if re.fullmatch(r"[-+]?[\d.]+/[\d.]+", text):
        return "Write the fraction as a decimal."
    return "Numbers look like 12, -0.5 or 1.5e-3."


def odd_separator(line: str) -> str:
    if re.search(r"(?<!\S)[^\S \t]|[^\S \t](?!\S)|[^\S \t].*[^\S \t]|\ufeff|\u200b", line[:1000]):
        return "The line holds a no-break or invisible space. Use plain spaces between fields."
    if re.search(r"[\x00-\x08\x0e-\x1f]", line):
        return "The line holds a control character. Is the file damaged, or copied from a terminal?"
    if len(line.split()) == 1 and re.search(r"[,;]", line):
        return "Separate the fields with spaces, not commas or semicolons."
    return ""


def near_miss(name: str, names: Sequence[str]) -> str:
    folded = name.casefold()
    close = [other for other in names if other.casefold() == folded and other != name]
    if close:
        return f"Did you mean {quote(close[0])}? Names are case-sensitive."
    if len(names) > MAX_CANDIDATES:  # one slip leaves the start or the end of a name intact
        names = [
            *_sharing_most(names, len(name), lambda other, k: other.startswith(name[:k])),
            *_sharing_most(
                names, len(name), lambda other, k: other.endswith(name[len(name) - k :])
            ),
        ]
    tails = {other[-MAX_COMPARED:]: other for other in names}
    close = difflib.get_close_matches(name[-MAX_COMPARED:], tails, n=1)
    return f"Did you mean {quote(tails[close[0]])}?" if close else ""


def _sharing_most(
    names: Sequence[str], length: int, shares: Callable[[str, int], bool]
) -> list[str]:
    """Some of the names for which `shares(name, k)` holds up to the greatest k."""
    low, high = 0, min(length, MAX_COMPARED)
    while low < high:
        middle = (low + high + 1) // 2
        if sharing := [name for name in names if shares(name, middle)]:
            names, low = sharing, middle
        else:
            high = middle - 1
    return list(names[:MAX_CANDIDATES])
