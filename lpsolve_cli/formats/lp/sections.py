"""The outline of a file: its headers, and what comes before and after them."""

import re
from collections.abc import Iterator
from typing import Any

from lpsolve_cli.core.model import Sense
from lpsolve_cli.formats.encoding import decode
from lpsolve_cli.formats.errors import NO_MODEL, SCENARIOS, Refusal, quote
from lpsolve_cli.formats.lp.keywords import FIRST_WORDS, LINEAR_SECTIONS, SECTIONS
from lpsolve_cli.formats.lp.origins import GUROBI, UNKNOWN, origin_of
from lpsolve_cli.formats.lp.statements import INTEGER_KINDS, Fault, StatementReader
from lpsolve_cli.formats.remedies import LP_SOLVE
from lpsolve_cli.formats.sizes import MAX_ODD_LINES, check_size

_LONGEST_FIRST = sorted(SECTIONS, key=len, reverse=True)
HEADER = re.compile(
    rb"\s*+(%s)(?![^\x00- :\\])[ \t]*+(:?)\s*+"
    % b"|".join(rb"\s++".join(map(re.escape, s.encode().split())) for s in _LONGEST_FIRST),
    re.IGNORECASE,
)
ORDER = "The sections come in the order Minimize or Maximize, Subject To, Bounds, Generals, End."
MAX_HEADER = 4096  # bytes of a header's line to look at; the line may hold the whole model
MODEL_TEXT = re.compile(rb"^[\x00-\t\v- ]*+[^\x00- \\]", re.MULTILINE)
# A line with a comparison and a number, a free column, or a header of the model's own.
STATEMENT = re.compile(
    rb"^(?:[^\\\n]*(?:[<>=][ \t]*+[-+]?[\d.]|\w[ \t]free[ \t]*+$)"
    rb"|[ \t]*+(?:bounds?|gen(?:erals?)?|int(?:egers?)?|bin(?:ary|aries)?)[ \t]*+$).*",
    re.IGNORECASE | re.MULTILINE,
)


class LpOutline:
    """Walks through a file. `statements` reads the statements, and this class the headers."""

    def __init__(self, draft: Any) -> None:
        self.draft, self.statements = draft, StatementReader(draft, FIRST_WORDS)
        self.section = ""
        self.sense: Sense = "minimize"
        self.first_line = 0  # of the first header
        self.origin = UNKNOWN
        self.cuts: list[slice] = []  # the rows under User Cuts
        self._header = (0, b"")
        self._indent = 0  # of the latest header
        self._odd_lines = 0

    def read(self, blocks: Iterator[bytes]) -> None:
        idle, block = 0, b""
        for block in blocks:
            before = self.statements.count
            try:
                end = self._read_block(block)
            except Fault as fault:
                raise self._explain(block, blocks, *fault.args) from None
            if self.section == "end":
                self._read_tail(block[end:], blocks)
                return
            idle = idle + len(block) if self.statements.count == before else 0
            check_size(self.draft, idle)
        if not self.section:
            cause = "the file holds no model" if self.draft.line else "the file is empty"
            raise Refusal(cause, NO_MODEL, 1)
        last = block[block.rfind(b"\n", 0, -1) + 1 :]
        remedy = "It may have been cut short. If it is whole, add the line End."
        raise Refusal("the file ends without End", remedy, self.draft.line, last)

    def _read_block(self, block: bytes) -> int:
        """Return how much was read, which is all unless the model ends."""
        position = self.statements.read(block, 0, False)
        while position < len(block):
            text = block[position : position + MAX_HEADER].partition(b"\n")[0]
            indent = len(block[max(position - MAX_HEADER, 0) : position].rpartition(b"\n")[2])
            position += self._read_header(text, indent)
            if self.section == "end":
                break
            position = self.statements.read(block, position, True)
        return position

    def _read_header(self, text: bytes, indent: int) -> int:
        """Return its length, or 0 if the word is only a column of that name."""
        self._odd_lines += 1
        if self._odd_lines > MAX_ODD_LINES:
            cause = f"over the limit of {MAX_ODD_LINES:,} lines that start with a keyword"
            raise Refusal(cause, "Give the column another name.", self.draft.line, text)
        if not (header := HEADER.match(text)):
            return 0
        spelling = b" ".join(header[1].lower().split()).decode()
        section, rest = SECTIONS[spelling], text[header.end() :].partition(b"\\")[0].rstrip()
        if " " not in spelling and self._starts_statement(section, rest):
            return 0
        if self._is_listed_column(header[1], section, indent):
            return 0
        if section in ("maximize", "minimize"):
            self._start_objective(header, rest, text)
            self.sense, section = "maximize" if section == "maximize" else "minimize", "objective"
        elif not self.section and section != "rows":
            cause = f"{quote(header[1])} comes before the objective and the rows"
            raise Refusal(cause, ORDER, self.draft.line, text)
        elif section == "rows" and self.section not in ("", "objective", "rows", "cuts"):
            cause = f"this line starts a section, and rows follow it on line {self.draft.line}"
            raise Refusal(cause, f"{ORDER} If it is a column, give it another name.", *self._header)
        elif section == "scenarios":
            raise Refusal(*SCENARIOS, self.draft.line, text)
        self._enter(section, header[1], text)
        self._indent = indent
        is_level = spelling == "lazy constraints" and rest.isdigit()  # Gurobi's, of laziness
        return len(text) if is_level else header.end()

    def _starts_statement(self, section: str, rest: bytes) -> bool:
        """As in `gen + import >= 4` and `gen free`."""
        if self.section == "bounds":
            return rest.lower().split()[:1] == [b"free"]
        if self.section == "objective" and section == "rows":
            return False
        return self.section in ("objective", "rows", "cuts") and rest.startswith((b"+", b"-"))

    def _is_listed_column(self, word: bytes, section: str, indent: int) -> bool:
        """As `gen` is under Generals, or `bin` where it is indented there."""
        if self.section not in INTEGER_KINDS or self.draft.columns.number(word) < 0:
            return False
        return section == self.section or indent > self._indent

    def _start_objective(self, header: re.Match[bytes], rest: bytes, text: bytes) -> None:
        line = self.draft.line
        if self.section:
            cause = f"{quote(header[1])} starts an objective, but the model has begun already"
            remedy = (
                "A file has one objective, and it comes first. A column may not have this name."
            )
            raise Refusal(cause, remedy, line, text)
        if header[2] and b";" in rest:
            raise Refusal(f"this looks like {LP_SOLVE[0]}, not CPLEX's", LP_SOLVE[1], line, text)
        if rest.lower() == b"multi-objectives":
            cause = "the file has multiple objectives, and only one can be optimised"
            remedy = "Remove this word, the other objectives, and the settings after the name."
            raise Refusal(cause, remedy, line, text)

    def _enter(self, section: str, word: bytes, text: bytes) -> None:
        if not self.section:
            self.first_line = self.draft.line
            self.origin = origin_of(self.statements.comments)
            self.statements.spaced = self.origin is GUROBI
        if not self.statements.enter(section):
            from lpsolve_cli.formats.lp import messages

            if refusal := self._lone_word():
                raise refusal
            cause, remedy = messages.unfinished(self.statements, self.section, word)
            raise Refusal(cause, remedy, self.draft.line, text)
        if self.section == "cuts":
            self.cuts[-1] = slice(self.cuts[-1].start, self.draft.rows.count)
        if section == "cuts":
            self.cuts.append(slice(self.draft.rows.count, None))
        self.section, self._header = section, (self.draft.line, text)

    def _read_tail(self, block: bytes, blocks: Iterator[bytes]) -> None:
        """Read on: an archive's checksum comes last, and people add rows below End."""
        line, size = self.draft.line, 0
        while block:
            if found := STATEMENT.search(block):
                where = line + block.count(b"\n", 0, found.start())
                cause = f"the model goes on after the End on line {self.draft.line}"
                remedy = "Move End to the bottom. To leave a line out, start it with \\."
                raise Refusal(cause, remedy, where, found[0][:MAX_HEADER])
            if "after end" not in self.draft.notices and (found := MODEL_TEXT.search(block)):
                where = line + block.count(b"\n", 0, found.start())
                self.draft.notices["after end"] = (where, None)
            line, size = line + block.count(b"\n"), size + len(block)
            check_size(self.draft, size)
            block = next(blocks, b"")

    def _lone_word(self) -> Refusal | None:
        """A bound may go on in the next line, so a fault shows there that lies in the one above."""
        from lpsolve_cli.formats.lp import messages

        bounds = self.statements.bounds
        if bounds.lone_column < 0 or bounds.line == self.draft.line:
            return None
        name = decode(self.draft.columns.name(bounds.lone_column))
        return Refusal(*messages.lone_word(name), bounds.line)

    def _explain(
        self, block: bytes, blocks: Iterator[bytes], expected: str, start: int, size: int
    ) -> Refusal:
        from lpsolve_cli.formats.lp import messages

        if self.section and self.section not in LINEAR_SECTIONS:
            cause = f"the section holds {self.section}, so this is not a linear program"
            remedy = "To solve the linear part alone, remove the section."
            return Refusal(cause, remedy, *self._header)
        if refusal := self._lone_word():
            return refusal
        slip = messages.Slip.at(block, start, size)
        if not self.section:
            return Refusal(*messages.unexpected_line(slip), self.draft.line, slip.shown)
        cause, remedy = messages.bad_statement(self.section, expected, slip)
        is_last = block.index(b"\n", start) + 1 == len(block)
        if is_last and not slip.is_foreign and not next(blocks, b""):
            remedy = f"The file ends here, without End: it may have been cut short. {remedy}"
        return Refusal(cause, remedy.strip(), self.draft.line, slip.shown)
