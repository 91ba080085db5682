"""HiGHS's basis file, which gives a number for the status of every column and then every row.

Version 1 has all the columns' numbers on one line, in the model's order, and the rows' on another.
Version 2 has a line with a name and a number for each.
"""

import re
from collections.abc import Iterator

from lpsolve_cli.formats.basis.statuses import PartialBasis, Statuses
from lpsolve_cli.formats.encoding import decode
from lpsolve_cli.formats.errors import Refusal, quote

HEADER = re.compile(rb"\s*HiGHS(?:_basis_file)?\s+(.*\S)\s*")
# HighsBasisStatus. The last two are nonbasic at zero and nonbasic at any bound.
STATUSES = {b"0": "lower", b"1": "basic", b"2": "upper", b"3": "lower", b"4": "lower"}


def read(version: bytes, lines: Iterator[bytes], found: PartialBasis) -> None:
    if version not in (b"v1", b"v2"):
        raise Refusal(f"{quote(version)} is not a known version of HiGHS's basis file: v1 or v2")
    if _next(lines).strip() != b"Valid":
        cause = "HiGHS had no valid basis when it wrote this file"
        raise Refusal(cause, "Have it solve by the simplex method, or with crossover, first.")
    found.number_unnamed_rows("HiGHS_R", 0)
    found.number_unnamed_rows("r", 0)
    for heading, statuses in (("Columns", found.columns), ("Rows", found.rows)):
        stated = re.fullmatch(rb"\s*#\s*%s\s+(\d{1,12})\s*" % heading.encode(), _next(lines))
        if not stated:
            raise Refusal(f"expected '# {heading}' and their number")
        if version == b"v1":
            _read_by_position(int(stated[1]), lines, statuses)
        else:
            _read_by_name(int(stated[1]), lines, statuses)


def _read_by_position(count: int, lines: Iterator[bytes], statuses: Statuses) -> None:
    if count != len(statuses.words):
        noun, needed = statuses.noun, len(statuses.words)
        raise Refusal(f"the basis has {count:,} {noun}s, but the model has {needed:,}")
    words: list[str] = []
    while len(words) < count:
        words += map(_status, _next(lines).split())
    if len(words) > count:
        raise Refusal(f"there are {len(words):,} statuses for {count:,} {statuses.noun}s")
    statuses.words = words


def _read_by_name(count: int, lines: Iterator[bytes], statuses: Statuses) -> None:
    for _ in range(count):
        *name, number = _next(lines).strip().rsplit(None, 1)
        if not name:
            raise Refusal(f"expected the name of a {statuses.noun} and its status")
        statuses.set(decode(name[0]), _status(number))


def _status(number: bytes) -> str:
    if number not in STATUSES:
        raise Refusal(f"{quote(number)} is not one of HiGHS's statuses, 0 to 4")
    return STATUSES[number]


def _next(lines: Iterator[bytes]) -> bytes:
    if line := next(lines, b""):
        return line
    raise Refusal("the basis file ends before its last status", "It may have been cut short.")
