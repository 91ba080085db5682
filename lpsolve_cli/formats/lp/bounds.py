# cython: language_level=3
"""The bounds of an LP file, read into a Draft one token at a time.

    bound   [value comparison] column [comparison value]  |  column free

Line ends mean nothing here: a line may hold several bounds, and a bound may run over several lines.
"""

import cython
from cython.cimports.libc.math import INFINITY, NAN, isnan
from cython.cimports.lpsolve_cli.formats.draft import Draft
from cython.cimports.lpsolve_cli.formats.lp.states import (
    CLOSED,
    COMPARED,
    IDLE,
    MAX_SIGNS,
    NAMED,
    NUMBERED,
    OPENED,
    SIGNED,
)
from cython.cimports.lpsolve_cli.formats.lp.tokens import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    LINE_END,
    NAME,
    NUMBER,
    SIGN,
    Token,
    is_comparison,
)
from cython.cimports.lpsolve_cli.formats.text import Text
from cython.cimports.lpsolve_cli.formats.words import spells


@cython.cclass
class BoundReader:
    """The states of `-1 <= x <= 5` are IDLE, SIGNED, NUMBERED, OPENED, NAMED, COMPARED and CLOSED.

    `left` and `right` are the comparisons on either side of the column, or LINE_END for none.
    `line` is where the latest bound starts.
    """

    def __init__(self, draft: Draft) -> None:
        self.draft, self.line = draft, 0
        self.state, self.latest_upper = CLOSED, -1

    @property
    def lone_column(self) -> int:
        """The column, if its name is all that the bound has so far. Otherwise -1."""
        return self.column if self.state == NAMED and not self.left else -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_whole(self) -> cython.bint:
        """Whether the bound may end here."""
        return self.state == CLOSED or (self.state == NAMED and self.left != LINE_END)

    @cython.cfunc
    @cython.exceptval(check=False)
    def ends_before(self, token: cython.pointer[Token]) -> cython.bint:
        """Only a comparison carries `1 <= x` on."""
        return self.is_whole() and not is_comparison(token.kind)

    @cython.cfunc
    @cython.exceptval(check=False)
    def awaits_column(self) -> cython.bint:
        return self.state == IDLE or self.state == OPENED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def start(self) -> cython.int:
        self.state, self.signs, self.value, self.line = IDLE, 0, 1.0, self.draft.line
        self.left = self.right = LINE_END
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take_column(self, column: cython.int) -> cython.int:
        self.column, self.state = column, NAMED
        return self.set_bound(self.left != AT_LEAST, self.left != AT_MOST) if self.left else 0

    @cython.cfunc
    def take(self, token: cython.pointer[Token]) -> str:
        """Any token but the column. Return what was expected in its place, or nothing."""
        kind, state = token.kind, self.state
        if state in (IDLE, SIGNED, COMPARED):
            if kind != NUMBER and (kind != SIGN or self.signs == MAX_SIGNS):
                return "value"
            self.value *= token.value
            self.signs += 1
            if kind == SIGN:
                self.state = SIGNED
            elif self.right:
                self.digits, self.state = token.digits, CLOSED
                self.set_bound(self.right != AT_MOST, self.right != AT_LEAST)
            else:
                self.digits, self.state = token.digits, NUMBERED
        elif state == NUMBERED and is_comparison(kind):
            self.left, self.state = kind, OPENED
        elif state == NAMED and is_comparison(kind):
            if self.left and (kind != self.left or kind == EQUAL):
                return "same direction"
            self.right, self.state, self.signs, self.value = kind, COMPARED, 0, 1.0
        elif state == NAMED and kind == NAME and spells(token.text, b"FREE"):
            self.set_free(token.text)
            self.state = CLOSED
        else:
            return "bound"
        return ""

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def set_bound(self, lower: cython.bint, upper: cython.bint) -> cython.int:
        self.latest_upper = self.column if upper else -1
        low, high = self.value if lower else NAN, self.value if upper else NAN
        return self.draft.set_bounds(self.column, low, high, self.digits)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def set_free(self, word: Text) -> cython.int:
        """A lone upper bound stays, since CBC writes -inf <= x <= 5 as `x <= 5`, then `x Free`."""
        draft, column = self.draft, self.column
        upper = NAN  # so that an upper bound further down is no second one
        if not isnan(draft.upper[column]) and not isnan(draft.lower[column]):
            upper = INFINITY
        elif draft.upper[column] < INFINITY:
            is_cbcs = self.latest_upper == column and word.start[: word.size] == b"Free"
            if not is_cbcs:
                draft.notice("free after upper", column)
        return draft.set_bounds(column, -INFINITY, upper, Text(word.start, 0))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def hold(self) -> cython.int:
        """Copy the left value's digits, as their block may be gone when the column comes."""
        if self.state == NUMBERED or self.state == OPENED:
            self.held_digits = self.digits.start[: self.digits.size]
            self.digits.start = self.held_digits
        return 0
