"""What a file's numbers are beyond their doubles, kept for a solve in rational arithmetic.

Nearly every number in a file is the shortest decimal that reads as its double, as 0.1 is, so the
double is enough to recover it. A reader records only the others.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

Part = Literal["matrix", "cost", "row_lower", "row_upper", "column_lower", "column_upper", "offset"]

MOST_DIGITS = 10_000
"""The limit on one number of a model, written out without an exponent. A double can take 1,074."""


class NumberTooLong(ValueError):
    """A number is past the limit for exact arithmetic. The message is `FILE:LINE: cause`."""


class Spelling(NamedTuple):
    """One number of a model is exactly the sum of `terms`, such as ("0.1", "-2.5D-1").

    It holds only while the model has `double` in that place, so a number that is changed later
    sheds it. `row` and `column` are positions in the model, and 0 where the part has none.
    """

    part: Part
    row: int
    column: int
    double: float
    terms: tuple[str, ...]
    line: int = 0  # in the file, for messages; 0 if it is not known


class Decimals(NamedTuple):
    """Each number is the shortest decimal that reads as its double, but for the `spellings`.

    Only an exact solve iterates over them, so a reader may keep them in any raw form that can be
    pickled and iterated again. Of two spellings that hold for one place, the later counts.
    """

    file: str = ""
    spellings: Iterable[Spelling] = ()
