"""bytes → blocks of lines → records or statements → Draft → Model."""

import os
import re
import sys
from collections.abc import Collection, Iterator
from contextlib import ExitStack
from itertools import chain, islice
from typing import IO, Any, Literal, TypeAlias

import numpy as np

from lpsolve_cli.core.model import Model, Sense
from lpsolve_cli.formats.draft import Draft
from lpsolve_cli.formats.encoding import decode
from lpsolve_cli.formats.endings import format_named_by
from lpsolve_cli.formats.errors import MpsError, Refusal, quote_line
from lpsolve_cli.formats.interpreter import ASSUMPTIONS, SET_OPTIONS, Overrides
from lpsolve_cli.formats.source import MAX_LP_LINE, Damaged, LineBlocks

Source: TypeAlias = str | os.PathLike[str] | IO[bytes]

BLOCKS_SEARCHED_FOR_DAMAGE = 64
BYTES_SEARCHED_FOR_FORMAT = 2**20
# The first line that belongs to one format or the other.
TELLING_LINE = re.compile(
    rb"^[ \t]*+(?:(?P<mps>(?:NAME|ROWS|OBJSEN[SC]E?|OBJNAME)(?!\S))"
    rb"|(?:max|min)(?:imi[sz]e|imum)?(?![\w.])|subject\s++to\b|such\s++that\b|s\.?t\.?\s)",
    re.IGNORECASE | re.MULTILINE,
)


def read_model(
    source: Source,
    *,
    format: Literal["fixed", "free", "lp"] | None = None,
    sense: Sense | None = None,
    filename: str | None = None,
    objective: str | None = None,
    rhs_set: str | None = None,
    range_set: str | None = None,
    bound_set: str | None = None,
    assume: Collection[str] = (),
    strict: bool = False,
) -> Model:
    """Read a linear program from a path, from "-" (standard input) or from a binary file object.

    The format, the compression and the encoding are found from the content, but a file named .mps
    is held to MPS. `filename` is the name to go by, and to use in messages.

    Wherever the file could be read in two ways, `Model.warnings` says which was taken, and the
    other keywords settle such points as the command's options of the same names do:

    - `format` and `sense` override what the file suggests;
    - `objective` names the N row to optimise, and the three `*_set` the sets that apply;
    - `assume` holds any of "constant-is-rhs", "lower-stays-zero" and "markers-unbounded";
    - `strict` makes an error of every warning.

    Raises MpsError for a file that is not a linear program in MPS or LP format, and OSError as
    `open` does.
    """
    _require("format", [format], (None, "fixed", "free", "lp"))
    overrides = _overrides(sense, objective, (rhs_set, range_set, bound_set), assume, strict)
    return _read(source, filename, format, overrides)


def read_mps(
    source: Source,
    *,
    format: Literal["fixed", "free"] | None = None,
    sense: Sense | None = None,
    filename: str | None = None,
    objective: str | None = None,
    rhs_set: str | None = None,
    range_set: str | None = None,
    bound_set: str | None = None,
    assume: Collection[str] = (),
    strict: bool = False,
) -> Model:
    """As `read_model`, for a file that must be MPS."""
    _require("format", [format], (None, "fixed", "free"))
    overrides = _overrides(sense, objective, (rhs_set, range_set, bound_set), assume, strict)
    return _read(source, filename, format or "mps", overrides)


def _overrides(
    sense: Sense | None,
    objective: str | None,
    set_names: tuple[str | None, ...],
    assume: Collection[str],
    strict: bool,
) -> Overrides:
    assumed = frozenset([assume] if isinstance(assume, str) else assume)
    _require("sense", [sense], (None, "minimize", "maximize"))
    _require("assume", assumed, ASSUMPTIONS)
    named = zip(SET_OPTIONS, set_names, strict=True)
    sets = {section: os.fsencode(name) for section, name in named if name is not None}
    return Overrides(sense, objective, sets, assumed, strict)


def _read(source: Source, filename: str | None, format: str | None, overrides: Overrides) -> Model:
    with ExitStack() as cleanup:
        stream, name = _open(source, cleanup)
        file, draft, lines = filename or name, Draft(), LineBlocks(stream, cleanup)
        blocks = iter(lines)
        try:
            if format is None and format_named_by(file) != "mps":
                format, blocks = _detect(blocks)
            if format == "lp":
                lines.max_line = MAX_LP_LINE
            with np.errstate(all="ignore"):  # infinite ranges and sums are dealt with by value
                model = _parse(blocks, format, draft, overrides).model(file)
            return _with_unnamed_rows(model, draft) if format == "lp" else model
        except Refusal as refusal:
            fault = _root_cause(refusal, blocks)
            if not (draft.entries or isinstance(fault, Damaged)):
                fault = _named(fault, lines.start)
        except MemoryError:
            fault = Refusal("the model is too large for this machine's memory")
        line = fault.line or draft.line + 1
        raise MpsError(file, line, fault.cause, quote_line(fault.text), fault.remedy)


def _detect(blocks: Iterator[bytes]) -> tuple[str, Iterator[bytes]]:
    """The format, and the blocks again from their start."""
    seen: list[bytes] = []
    size, found = 0, None
    try:
        while not found and size < BYTES_SEARCHED_FOR_FORMAT and (block := next(blocks, b"")):
            seen.append(block)
            size, found = size + len(block), TELLING_LINE.search(block)
    except Refusal as refusal:
        refusal.line = 1 + sum(block.count(b"\n") for block in seen)
        raise
    is_lp = not found["mps"] if found else b"".join(seen).lstrip().startswith(b"\\")
    return "lp" if is_lp else "mps", chain(seen, blocks)


def _parse(blocks: Iterator[bytes], format: str | None, draft: Any, overrides: Overrides) -> Any:
    """Fill the Draft, and return its Interpreter. A run loads only the format that it needs."""
    if format == "lp":
        from lpsolve_cli.formats.lp.conventions import LpInterpreter
        from lpsolve_cli.formats.lp.sections import LpOutline

        statements = LpOutline(draft)
        statements.read(blocks)
        return LpInterpreter(statements, overrides)
    from lpsolve_cli.formats.mps.conventions import MpsInterpreter
    from lpsolve_cli.formats.mps.records import RecordReader
    from lpsolve_cli.formats.mps.sections import Outline

    outline = Outline(RecordReader(draft, format, dict(overrides.sets)))
    outline.read(blocks)
    return MpsInterpreter(outline, overrides)


def _with_unnamed_rows(model: Model, draft: Any) -> Model:
    stated = draft.rows.joined()
    if b"\n\n" not in stated:
        return model
    return model.replace(unnamed_rows=frozenset(model.row_names) - set(decode(stated).split("\n")))


def _named(refusal: Refusal, start: bytes) -> Refusal:
    """For a file in a modelling language, say which, in place of the fault in its syntax."""
    from lpsolve_cli.formats.remedies import other_language

    if other := other_language(start):
        cause = f"this looks like {other[0]}, not MPS or LP format"
        return Refusal(cause, other[1], refusal.line, refusal.text)
    return refusal


def _require(keyword: str, values: Collection[object], choices: tuple[str | None, ...]) -> None:
    for value in values:
        if value not in choices:
            raise ValueError(f"{keyword} takes {', '.join(map(repr, choices))}, not {value!r}")


def _open(source: Source, cleanup: ExitStack) -> tuple[IO[bytes], str]:
    if source == "-":
        if sys.stdin is None:
            raise MpsError("<stdin>", 1, "standard input is closed")
        return sys.stdin.buffer, "<stdin>"
    if isinstance(source, str | os.PathLike):
        return cleanup.enter_context(open(source, "rb")), os.fsdecode(source)  # noqa: PTH123
    if not hasattr(source, "read"):
        raise TypeError(f"expected a path or a binary file object, not {type(source).__name__}")
    name = getattr(source, "name", None)
    return source, name if isinstance(name, str) and name else "<stream>"


def _root_cause(refusal: Refusal, blocks: Iterator[bytes]) -> Refusal:
    """A damaged archive may give garbled lines before its checksum shows the damage."""
    try:
        for _ in islice(blocks, BLOCKS_SEARCHED_FOR_DAMAGE):
            pass
    except Damaged as damage:
        damage.line = refusal.line
        return damage
    except Refusal:
        pass
    return refusal
