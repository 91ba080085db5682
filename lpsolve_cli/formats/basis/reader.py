"""A basis file of any solver, told from its first line."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain, islice
from pathlib import Path

from lpsolve_cli.core.model import Model
from lpsolve_cli.core.result import Basis
from lpsolve_cli.formats.basis import highs
from lpsolve_cli.formats.basis.records import BasisRecords
from lpsolve_cli.formats.basis.statuses import PartialBasis
from lpsolve_cli.formats.encoding import decode
from lpsolve_cli.formats.errors import MpsError, Refusal, quote_line
from lpsolve_cli.formats.source import LineBlocks


def read_basis(model: Model, path: str | os.PathLike[str]) -> Basis:
    """Read a basis for `model`, as we, Clp, CPLEX, Gurobi, HiGHS or lp_solve write it.

    Rows that it omits are basic. Raises MpsError for a record that is malformed or that names what
    the model lacks.
    """
    found = PartialBasis(model)
    number, line = 0, b""

    def content(blocks: LineBlocks) -> Iterator[bytes]:
        nonlocal number, line
        for text in (text for block in blocks for text in block.split(b"\n")[:-1]):
            number, line = number + 1, text.rstrip(b"\x1a")
            if line.strip() and not line.startswith(b"*"):
                yield line
        line = b""

    with ExitStack() as cleanup:
        lines = content(LineBlocks(cleanup.enter_context(Path(path).open("rb")), cleanup))
        try:
            first = list(islice(lines, 1))
            if first and (header := highs.HEADER.fullmatch(first[0])):
                highs.read(header[1], lines, found)
            else:
                BasisRecords(found).read(chain(first, lines))
        except Refusal as refusal:
            from lpsolve_cli.formats.remedies import odd_separator

            cause, remedy = refusal.cause, odd_separator(decode(line)) or refusal.remedy
            raise MpsError(str(path), max(number, 1), cause, quote_line(line), remedy) from None
    return found.basis()
