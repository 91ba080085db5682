"""Whether two models are the same to the bit."""

import numpy as np

NUMBERS = ("cost", "offset", "row_lower", "row_upper", "column_lower", "column_upper")


def differences(one, other, names=True):
    """The parts in which two models are not exactly equal."""
    pairs = {part: (getattr(one, part), getattr(other, part)) for part in (*NUMBERS, "sense")}
    pairs |= dict(zip(one.matrix._fields, zip(one.matrix, other.matrix, strict=True), strict=True))
    found = [part for part, pair in pairs.items() if not np.array_equal(*pair)]
    for part in ("row_names", "column_names") if names else ():
        if list(getattr(one, part)) != list(getattr(other, part)):
            found.append(part)
    return found
