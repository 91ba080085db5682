# cython: language_level=3
"""The statements of an LP file, read into a Draft.

    objective   [name:] terms
    row         [name:] [value comparison] terms comparison value

The objective and a row may run over many lines, and so over blocks, which is why the reader is a
state machine. A row ends with its line, unless a row's name or a header follows it.
"""

import re

import cython
import numpy as np
from cython.cimports.libc.math import isinf, isnan
from cython.cimports.lpsolve_cli.core.views import Ints, Longs
from cython.cimports.lpsolve_cli.formats.draft import Draft
from cython.cimports.lpsolve_cli.formats.lp.bounds import BoundReader
from cython.cimports.lpsolve_cli.formats.lp.states import (
    BOUNDS,
    CLOSED,
    COMPARED,
    IDLE,
    LIST,
    MAX_SIGNS,
    MULTIPLIED,
    NAMED,
    NOTHING,
    NUMBERED,
    OBJECTIVE,
    OPENED,
    ROWS,
    SIGNED,
)
from cython.cimports.lpsolve_cli.formats.lp.tokens import (
    AT_LEAST,
    AT_MOST,
    COLON,
    EQUAL,
    LINE_END,
    NAME,
    NUMBER,
    SIGN,
    TIMES,
    Token,
    is_comparison,
    scan,
    scan_label,
)
from cython.cimports.lpsolve_cli.formats.names import grown
from cython.cimports.lpsolve_cli.formats.text import Text
from cython.cimports.lpsolve_cli.formats.words import parse_number, spells

CONTENTS = {"objective": OBJECTIVE, "rows": ROWS, "cuts": ROWS, "bounds": BOUNDS}
INTEGER_KINDS = {"integer": 1, "general": 2, "binary": 3}  # of two, the greater applies
# With a colon, and alone on a line, these start a section. Any other word names a row.
HEADINGS = frozenset(b"bounds generals general integers binaries binary end".split())
GLPK_CONSTANT = re.compile(rb"\\\*\s+constant\s+term\s+=\s+(\S+)\s+\*\\")

MAX_KEYWORD = cython.declare(cython.int, 12)
MAX_COMMENTS = cython.declare(cython.int, 100)
MAX_COMMENT = cython.declare(cython.int, 1000)  # bytes
NO_TEXT = cython.declare(Text, Text(b"", 0))


class Fault(Exception):
    """What was expected, and the offset and size in the block of the token that came instead."""


@cython.final
@cython.cclass
class StatementReader:
    """Reads until one of `keywords` may start a header, and leaves that to its caller.

    The objective is row 0 of the Draft. A row of kind B lies between its right-hand side and what
    the Draft calls its range. A row's name may be empty or repeated. `comments` has the line and
    text of the first few that come before any row. `hyphens` lists the entries whose column is
    joined to the next by a hyphen, as in a-b, and as ~entry those joined to a constant, as in a-1.
    """

    draft = cython.declare(Draft, visibility="readonly")
    count = cython.declare(cython.longlong, visibility="readonly")  # of terms and statements
    comments = cython.declare(list, visibility="readonly")
    objective_name = cython.declare(bytes, visibility="readonly")
    latest_row = cython.declare(Ints, visibility="readonly")  # by column; -1 if it is in none
    first_lines = cython.declare(Longs, visibility="readonly")
    row = cython.declare(cython.int, visibility="readonly")
    spaced = cython.declare(cython.bint, visibility="public")
    has_spaced_sign = cython.declare(cython.bint, visibility="readonly")
    has_bare_term = cython.declare(cython.bint, visibility="readonly")  # a row's, with no number
    hyphens = cython.declare(Longs, visibility="readonly")
    hyphen_count = cython.declare(cython.Py_ssize_t, visibility="readonly")
    bounds = cython.declare(BoundReader, visibility="readonly")
    keywords: frozenset  # type: ignore[type-arg]
    contents: cython.int
    integer_kind: cython.int
    first: cython.p_const_char
    token: Token
    offered: cython.p_const_char  # the latest keyword that was left to the caller

    state: cython.int
    terms: cython.longlong
    after_hyphen: cython.bint
    signs: cython.int
    value: cython.double
    digits: Text
    held_digits: bytes
    comparison: cython.int
    left_comparison: cython.int  # of a row that starts with a value, else LINE_END
    left_value: cython.double
    left_digits: bytes

    def __init__(self, draft: Draft, keywords: frozenset[bytes]) -> None:
        self.draft, self.keywords = draft, keywords
        self.objective_name = b""
        self.comments = []
        self.latest_row, self.first_lines = np.zeros(512, np.intc), np.zeros(512, np.longlong)
        self.hyphens, self.bounds = np.zeros(512, np.longlong), BoundReader(draft)
        self.contents, self.state = NOTHING, IDLE
        draft.rows.deferred = True  # nothing refers to a row by its name
        draft.add_row(Text(b":", 1), ord("N"))

    @property
    def awaits_term(self) -> bool:
        return self.state in (SIGNED, MULTIPLIED)

    def enter(self, section: str) -> bool:
        """Turn to another section. False if a statement is unfinished."""
        if self.contents == OBJECTIVE and not self.awaits_term:
            if self.state == NUMBERED:
                self.add_constant(self.value, self.digits)
            self.state = IDLE
        if self.state not in (IDLE, CLOSED) or not self.bounds.is_whole():
            return False
        self.state, self.bounds.state = IDLE, CLOSED
        self.integer_kind = INTEGER_KINDS.get(section, 0)
        self.contents = LIST if self.integer_kind else CONTENTS.get(section, NOTHING)
        return True

    def read(self, block: bytes, position: cython.Py_ssize_t, resumed: cython.bint) -> int:
        """Read from `position`, and return where the first word that may be a header starts.

        Its line is counted. To go on in that line, call again with `resumed`.
        """
        if not block.endswith(b"\n"):
            raise ValueError("a block must end with a line feed")
        self.first = block
        if not resumed:
            self.offered = cython.NULL
        while position < len(block):
            scan(self.first + position, self.spaced, cython.address(self.token))
            self.draft.line += not resumed
            if self.token.kind == LINE_END:
                if self.token.text.size and self.row == 0:
                    self.read_comment()
            elif not (self.is_inner_keyword() if resumed else self.is_keyword()):
                if self.contents == OBJECTIVE or self.contents == ROWS:
                    self.read_terms()
                elif self.contents == BOUNDS:
                    self.read_bounds()
                elif self.contents == LIST:
                    self.read_list()
                else:
                    self.refuse("nothing")
            if self.token.kind != LINE_END:
                self.offered = self.token.text.start
                return self.offered - self.first
            position, resumed = self.token.text.start + self.token.text.size + 1 - self.first, False
        self.bounds.hold()
        if self.state == NUMBERED:  # the block may be gone when the next token comes
            self.held_digits = as_bytes(self.digits)
            self.digits.start = self.held_digits
        return position

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def is_keyword(self) -> cython.int:
        if self.token.kind != NAME:
            return False
        word = self.token.text
        end = word.start + word.size
        if word.size > MAX_KEYWORD or ord("0") <= (end - 1)[0] <= ord("9"):
            return self.spaced and spells(word, b"SEMI-CONTINUOUS")
        following = cython.declare(Token)
        scan(end, self.spaced, cython.address(following))
        if is_comparison(following.kind) or following.kind == TIMES:
            return False
        if following.kind == COLON and self.state == IDLE and self.contents != NOTHING:
            scan(following.text.start + 1, self.spaced, cython.address(following))
            if following.kind != LINE_END or as_bytes(word).lower() not in HEADINGS:
                return False  # a label
        return as_bytes(word).lower() in self.keywords

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def is_inner_keyword(self) -> cython.int:
        """In the middle of a line, the name of a column is never a header."""
        if self.token.kind != NAME or self.token.text.start == self.offered:
            return False
        return self.draft.columns.find(self.token.text) < 0 and self.is_keyword()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def ends_terms(self) -> cython.int:
        """Whether a header follows the objective or a row in its line."""
        if self.state == CLOSED or self.state == NAMED:
            return self.is_inner_keyword()
        if self.token.text.size == len("subject"):
            return spells(self.token.text, b"SUBJECT") and self.is_inner_keyword()  # after a number
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def read_comment(self) -> cython.int:
        """One that precedes the rows. GLPK writes the objective's constant in such a comment."""
        text = as_bytes(self.token.text)[:MAX_COMMENT]
        if len(self.comments) < MAX_COMMENTS:
            self.comments.append((self.draft.line, text))
        if found := GLPK_CONSTANT.match(text):
            number: bytes = found[1]
            digits = NO_TEXT
            value = parse_number(as_text(number), cython.address(digits))
            if isnan(value) or isinf(value):
                self.refuse("finite")
            self.draft.add_constant(0, value, digits)
            self.draft.notice("constant in comment", None)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def advance(self) -> cython.int:
        end = self.token.text.start + self.token.text.size
        return scan(end, self.spaced, cython.address(self.token))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def refuse(self, expected: str) -> cython.int:
        raise Fault(expected, self.token.text.start - self.first, self.token.text.size)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def read_terms(self) -> cython.int:
        """One line of the objective or of a row, whose first token has been scanned."""
        if self.state == IDLE:
            self.open_row()
        while self.token.kind != LINE_END:
            kind = self.token.kind
            may_end: cython.bint = self.state == CLOSED or self.contents == OBJECTIVE
            if may_end and kind == NAME and self.ends_terms():
                return 0
            if self.state == CLOSED and self.starts_row():
                self.open_row()
                continue
            if self.state == COMPARED or self.state == CLOSED:
                self.read_right_side()
            elif kind == SIGN:
                self.read_sign()
            elif kind == NUMBER and (self.state == OPENED or self.state == SIGNED):
                self.value *= self.token.value
                self.digits, self.state = self.token.digits, NUMBERED
            elif kind == NAME and self.state != NAMED:
                self.add_term()
            elif kind == TIMES and self.state == NUMBERED:
                self.state = MULTIPLIED
            elif is_comparison(kind) and self.contents == ROWS:
                self.read_comparison()
            else:
                self.refuse("operator" if self.state == NAMED else "term")
            self.advance()
        if self.state == NUMBERED and self.left_comparison and not self.terms:
            if self.left_value:  # programs write a row with no terms as 0 >= -1
                self.refuse("columns")
            self.draft.notice("no columns", self.row)
            self.add_constant(self.left_value, as_text(self.left_digits))
            self.comparison, self.left_comparison = self.left_comparison, LINE_END
            self.close_row()
        if self.state == CLOSED:
            self.state = IDLE
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def starts_row(self) -> cython.int:
        """Whether a blank and a row's name come next. The token is not the first of its line."""
        label = NO_TEXT
        at = self.token.text.start
        return (at - 1)[0] in b" \t" and scan_label(at, cython.address(label)) != cython.NULL

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def open_row(self) -> cython.int:
        label = NO_TEXT
        after_label = scan_label(self.token.text.start, cython.address(label))
        if after_label:
            scan(after_label, self.spaced, cython.address(self.token))
        self.terms, self.left_comparison = 0, LINE_END
        self.expect(OPENED)
        self.count += 1
        if self.contents == OBJECTIVE:
            self.objective_name, self.draft.row_lines[0] = as_bytes(label), self.draft.line
        else:
            self.row = self.draft.add_row(label, 0)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def expect(self, state: cython.int) -> cython.void:
        """A term or a value comes next."""
        self.state, self.signs, self.value, self.digits = state, 0, 1.0, NO_TEXT
        self.after_hyphen = False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def read_sign(self) -> cython.int:
        at = self.token.text.start
        if self.state == MULTIPLIED or (self.state == SIGNED and self.signs == MAX_SIGNS):
            self.refuse("term")
        is_hyphen: cython.bint = False
        if self.state == NUMBERED:
            self.add_constant(self.value, self.digits)
        elif self.state == NAMED and at != self.first:
            if (at - 1)[0] in b" \t\n":
                self.has_spaced_sign = True
            else:
                is_hyphen = at[0] == ord("-") and at[1] not in b" \t\n"
        if self.state != SIGNED:
            self.expect(SIGNED)
        self.after_hyphen = is_hyphen
        self.value *= self.token.value
        self.signs += 1
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_term(self) -> cython.int:
        if isinf(self.value):
            self.refuse("finite")
        column = self.column(self.token.text)
        if self.latest_row[column] == self.row:
            self.draft.notice("repeated entry", (self.row, column))
        self.latest_row[column] = self.row
        if self.after_hyphen and self.state == SIGNED:
            self.add_hyphen(self.draft.entries - 1)
        if not self.has_bare_term and self.contents == ROWS:
            self.has_bare_term = self.state == OPENED or self.state == SIGNED
        self.draft.add_entry(self.row, column, self.value, self.digits)
        self.state = NAMED
        self.terms += 1
        self.count += 1
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_constant(self, value: cython.double, digits: Text) -> cython.int:
        if isinf(value):
            self.refuse("finite")
        if value and self.contents == ROWS:
            self.draft.notice("constant", self.row)
        elif value:
            self.draft.notice("objective constant", None)
        if self.after_hyphen:
            self.add_hyphen(~(self.draft.entries - 1))
        if self.spaced:
            self.draft.notice("number as name", value)
        self.draft.add_constant(self.row, value, digits)
        self.count += 1
        self.terms += 1
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_hyphen(self, entry: cython.longlong) -> cython.int:
        if self.hyphen_count == self.hyphens.shape[0]:
            self.hyphens = grown(self.hyphens)
        self.hyphens[self.hyphen_count] = entry
        self.hyphen_count += 1
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def column(self, name: Text) -> cython.int:
        column = self.draft.columns.find(name)
        if column < 0:
            column = self.draft.add_column(name)
            if column == self.latest_row.shape[0]:
                self.latest_row = grown(self.latest_row)
                self.first_lines = grown(self.first_lines)
            self.latest_row[column], self.first_lines[column] = -1, self.draft.line
        return column

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def read_comparison(self) -> cython.int:
        kind = self.token.kind
        if self.state == SIGNED or self.state == MULTIPLIED:
            self.refuse("term")
        if self.left_comparison and (kind != self.left_comparison or kind == EQUAL):
            self.refuse("same direction")
        if self.state == NUMBERED and not self.terms and not self.left_comparison:
            self.left_comparison = kind
            self.left_value, self.left_digits = self.value, as_bytes(self.digits)
            self.expect(OPENED)
            return 0
        if self.state == NUMBERED:
            self.add_constant(self.value, self.digits)
        self.comparison = kind
        self.expect(COMPARED)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def read_right_side(self) -> cython.int:
        if self.state == CLOSED:
            self.refuse("end of row")
        if self.token.kind != NUMBER and (self.token.kind != SIGN or self.signs == MAX_SIGNS):
            self.refuse("right-hand side")
        self.value *= self.token.value
        self.signs += 1
        if self.token.kind == NUMBER:
            self.digits = self.token.digits
            self.close_row()
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def close_row(self) -> cython.int:
        draft, row, at_most = self.draft, self.row, self.comparison == AT_MOST
        self.state = CLOSED
        if not self.left_comparison:
            draft.kinds[row] = ord("L") if at_most else ord("E")
            if self.comparison == AT_LEAST:
                draft.kinds[row] = ord("G")
            return draft.set_rhs(row, self.value, self.digits)
        draft.kinds[row] = ord("B")
        if at_most:
            draft.set_rhs(row, self.left_value, as_text(self.left_digits))
            return draft.set_range(row, self.value, self.digits)
        draft.set_rhs(row, self.value, self.digits)
        return draft.set_range(row, self.left_value, as_text(self.left_digits))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def read_bounds(self) -> cython.int:
        """One line of bounds, whose first token has been scanned."""
        bounds, first = self.bounds, self.token.text.start
        while self.token.kind != LINE_END:
            if bounds.ends_before(cython.address(self.token)):
                if self.token.text.start != first:
                    if (self.token.text.start - 1)[0] not in b" \t":  # as in x <= 2y
                        self.refuse("end of bound")
                    if self.is_inner_keyword():
                        break
                bounds.start()
                self.count += 1
            if self.token.kind == NAME and bounds.awaits_column():
                bounds.take_column(self.column(self.token.text))
            elif expected := bounds.take(cython.address(self.token)):
                self.refuse(expected)
            self.advance()
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def read_list(self) -> cython.int:
        while self.token.kind != LINE_END and not self.is_inner_keyword():
            if self.token.kind != NAME:
                self.refuse("column")
            self.draft.set_integer(self.column(self.token.text), self.integer_kind)
            self.count += 1
            self.advance()
        return 0


@cython.cfunc
@cython.inline
def as_bytes(text: Text) -> bytes:
    return text.start[: text.size]


@cython.cfunc
@cython.inline
def as_text(held: bytes) -> Text:
    return Text(held, len(held))
