"""CSV cells that a spreadsheet shows as text, and that read back to what was written."""

import re
from typing import Any

from lpsolve_cli.system.text import printable, spelt_out

_CODE = r"x[0-9a-f]{2}|u[0-9a-f]{4}|U00(?:0[0-9a-f]|10)[0-9a-f]{4}"
_OPERATOR = "[-=+@－＝＋＠]"
_FORMULA = re.compile(f"'*{_OPERATOR}")
_ESCAPE = re.compile(rf"\\({_CODE})")
# A backslash that looks like an escape; a blank that a reader would trim; and a semicolon after
# which a spreadsheet that splits on semicolons would find a formula.
_MISLEADING = re.compile(rf"""\\(?={_CODE})|^ | \Z|;(?=[ "]*{_OPERATOR})""")


def to_cell(value: Any) -> str:
    """Numbers in full; text with its control characters spelt out and formulas disarmed."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = printable(_MISLEADING.sub(lambda match: spelt_out(match[0]), value))
    return f"'{text}" if _FORMULA.match(text) else text


def from_cell(cell: str) -> str:
    """The text that `to_cell` was given."""
    text = cell.removeprefix("'") if _FORMULA.match(cell) else cell
    return _ESCAPE.sub(lambda match: chr(int(match[1][1:], 16)), text)
