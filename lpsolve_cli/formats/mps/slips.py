"""Records that could be read, but are far more often a slip than what the writer meant.

Each check raises a Refusal. `records` is the RecordReader that has read the whole file.
"""

from difflib import SequenceMatcher
from typing import Any

import numpy as np

from lpsolve_cli.formats.encoding import decode
from lpsolve_cli.formats.errors import Refusal, quote
from lpsolve_cli.formats.interpreter import SET_OPTIONS

ALIKE = 0.6  # the share of letters that two names have in common; difflib's own cut-off


def check_coefficients(records: Any) -> None:
    """Different terms in one visit to a column are summed. Any other repeat is refused."""
    draft = records.draft
    rows, columns, values = draft.entry_arrays()
    visits = np.cumsum(np.diff(columns, prepend=-1) != 0)
    order = np.lexsort((values, rows, columns))
    earlier, later = order[:-1], order[1:]
    repeats = (rows[earlier] == rows[later]) & (columns[earlier] == columns[later])
    returned = repeats & (visits[earlier] != visits[later])
    copied = repeats & (values[earlier] == values[later]) & (values[later] != 0)
    if not (returned | copied).any():
        return
    k = np.argmax(returned | copied)
    row, column = int(rows[later[k]]), int(columns[later[k]])
    row_name, column_name = quote(draft.rows.name(row)), quote(draft.columns.name(column))
    if returned[k]:
        raise Refusal(
            f"column {column_name} comes back, with a second coefficient in row {row_name}",
            "If these are two columns, rename one. If they are one, write the sum once.",
            records.returns[column],
        )
    raise Refusal(
        f"column {column_name} has the same coefficient twice in row {row_name}",
        "Remove the copy, or correct its row or column. If both count, write the sum.",
        records.repeats[row, column],
    )


def check_second_values(draft: Any) -> None:
    for kind in ("right-hand side", "range"):
        if notice := draft.notices.get(f"repeated {kind}"):
            cause = f"row {quote(draft.rows.name(notice[1]))} has a second, different {kind}"
            raise Refusal(cause, "Remove one of them, or correct the row's name.", notice[0])
    if notice := draft.notices.get("restated bound"):
        column, code = notice[1]
        cause = f"column {quote(draft.columns.name(column))} has a second, different {code} bound"
        raise Refusal(cause, "Remove one of them, or correct the type or the column.", notice[0])


def check_second_set(records: Any, section: str) -> None:
    """A set that is meant as an alternative has another name, or restates some of the first."""
    draft = records.draft
    line, second = draft.notices[f"other {section}"]
    _, first = draft.notices.get(f"chosen {section}", (0, b""))
    if SequenceMatcher(None, decode(first).upper(), decode(second).upper()).ratio() < ALIKE:
        return
    values = {"RHS": draft.rhs, "RANGES": draft.ranges, "lower": draft.lower, "upper": draft.upper}
    if all(np.isnan(values[part][target]) for part, target in records.second_sets[section]):
        raise Refusal(
            f"the {section} set {quote(second)} looks like more of {quote(first)}, "
            "but only one set can apply",
            f"For both to apply, give them one name. {SET_OPTIONS[section]} NAME picks one.",
            line,
        )


def check_format(records: Any) -> None:
    """A line that reads both ways was taken by columns before the file proved not to be fixed."""
    notices = records.draft.notices
    if "ambiguous" in notices and "unaligned" in notices and not records.known_fixed:
        raise Refusal(
            f"this line reads both as fixed and as free format, and line "
            f"{notices['unaligned'][0]} is not in fixed format",
            "--format free splits at every space. If a name here holds one, align the other line.",
            notices["ambiguous"][0],
        )
