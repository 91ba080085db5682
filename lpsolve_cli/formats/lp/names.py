"""Names that CPLEX, Gurobi, HiGHS, GLPK and CBC all read in an LP file."""

import re
import unicodedata
from typing import NamedTuple

from lpsolve_cli.core.model import Model
from lpsolve_cli.formats.lp.keywords import FIRST_WORDS, STAND_INS
from lpsolve_cli.formats.lp.origins import CPLEX_SYMBOLS
from lpsolve_cli.formats.sink import distinct, renaming, unused

MAX_NAME = 254  # Gurobi counts a label's colon among its 255
MAX_LEGAL_NAME = 240  # leaves room for a number, to tell two apart
NOT_A_LETTER = re.compile(f"[^A-Za-z0-9{CPLEX_SYMBOLS}]")  # CPLEX and CBC allow the fewest
BRACKETS = str.maketrans("[]", "()")
# What starts a number, an exponent for CPLEX, a comment in some language, or one of our own names.
BAD_START = re.compile(rf"[\d.;(),#%!]|(?i:inf|nan|e[\d.e]|e$)|{'|'.join(STAND_INS)}|$")
KEYWORDS = {word.decode() for word in FIRST_WORDS} | {"free"}


class WritableNames(NamedTuple):
    """`others` names the further objectives, and `warnings` says what had to change."""

    objective: bytes
    rows: list[bytes]
    others: list[bytes]
    columns: list[bytes]
    warnings: list[str]


def writable_names(model: Model) -> WritableNames:
    """The objectives share the rows' names, and give way to them."""
    others = model.other_objectives.row_names if model.other_objectives else ()
    objective = [model.objective_name] if model.objective_name else []
    labels = [*model.row_names, *objective, *others]
    rows, columns = (distinct(names, _fits, _legalised) for names in (labels, model.column_names))
    warnings = renaming("LP format", "row", labels, rows)
    warnings += renaming("LP format", "column", model.column_names, columns)
    legal = rows[0]
    return WritableNames(
        legal[model.rows] if objective else unused(b"obj", set(legal)),
        legal[: model.rows],
        legal[model.rows + len(objective) :],
        columns[0],
        warnings,
    )


def _fits(name: str) -> bool:
    if len(name) > MAX_NAME or NOT_A_LETTER.search(name) or name.endswith((";", ",")):
        return False
    return not BAD_START.match(name) and name.lower() not in KEYWORDS


def _legalised(name: str) -> str:
    """As near to the name as may be: flow[Köln-Bonn] becomes flow(Koln_Bonn)."""
    letters = unicodedata.normalize("NFKD", name[:MAX_NAME].translate(BRACKETS))
    name = NOT_A_LETTER.sub(_substitute, letters)[:MAX_LEGAL_NAME].rstrip(";,")
    return name if _fits(name) else f"_{name}"


def _substitute(found: re.Match[str]) -> str:
    if unicodedata.combining(found[0]):
        return ""
    return f"u{ord(found[0]):04X}" if found[0].isalnum() else "_"
