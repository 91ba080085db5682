# cython: language_level=3
"""The data lines of a file, read into a Draft.

The format is settled line by line, so nothing is ever read twice. A line has two readings, by
fixed columns and by blanks, which nearly always agree. The reader takes the first in which the
record is complete, its names are declared and its numbers parse. Fixed columns come first until a
line shows that the file does not keep to them.
"""

import cython
from cython.cimports.libc.math import INFINITY, NAN, isinf, isnan
from cython.cimports.libc.string import memcmp
from cython.cimports.lpsolve_cli.formats.draft import Draft
from cython.cimports.lpsolve_cli.formats.mps.fields import (
    place_fixed,
    place_free,
    split_line,
)
from cython.cimports.lpsolve_cli.formats.mps.layout import (
    BOUNDS,
    CODE,
    COLUMNS,
    NAME,
    NAME2,
    NO_SECTION,
    NUMBER,
    NUMBER2,
    OWNER,
    RANGES,
    RHS,
    ROWS,
    Record,
    SplitLine,
    Text,
)
from cython.cimports.lpsolve_cli.formats.words import parse_number, spells

SECTIONS = {"ROWS": ROWS, "COLUMNS": COLUMNS, "RHS": RHS, "RANGES": RANGES, "BOUNDS": BOUNDS}
SETTINGS = ("OBJSENSE", "OBJNAME")
HEADERS = ("NAME", *SETTINGS, *SECTIONS, "ENDATA")

ONE_PAIR = cython.declare(cython.int, 1 << NAME | 1 << NUMBER)
TWO_PAIRS = cython.declare(cython.int, ONE_PAIR | 1 << NAME2 | 1 << NUMBER2)


@cython.final
@cython.cclass
class RecordReader:
    """Reads records until it meets a line that is none, and leaves that line to its caller.

    `fault` then says why the line is no record, and `culprit` holds the field to blame.
    `sets` maps a section to the name of the set that applies; the first met is the default.

    For the search for slips, `returns` has the line where each split column first comes back,
    `repeats` that of each repeated entry, and `second_sets` what a section's second set would set.
    """

    draft = cython.declare(Draft, visibility="readonly")
    fault = cython.declare(str, visibility="readonly")
    culprit = cython.declare(bytes, visibility="readonly")
    count = cython.declare(cython.longlong, visibility="readonly")
    margin = cython.declare(cython.Py_ssize_t, visibility="public")  # indent of the whole file
    returns = cython.declare(dict, visibility="readonly")
    repeats = cython.declare(dict, visibility="readonly")
    second_sets = cython.declare(dict, visibility="readonly")
    bound_types: bytearray  # by column, a bit for each type with a value that it has had
    sets: dict  # type: ignore[type-arg]
    section: cython.int
    section_name: str
    unnamed_notice: str
    may_be_fixed: cython.bint
    may_be_free = cython.declare(cython.bint, visibility="readonly")
    fixed_first: cython.bint
    known_fixed = cython.declare(cython.bint, visibility="readonly")
    may_be_bare: cython.bint  # a comment may stand in place of the entries
    in_marker: cython.bint
    column: cython.int
    set_name: bytes
    set_applies: cython.bint

    def __init__(self, draft: Draft, format: str | None, sets: dict[str, bytes]) -> None:
        self.draft = draft
        self.sets = sets
        self.returns, self.repeats, self.second_sets = {}, {}, {}
        self.bound_types = bytearray()
        self.may_be_fixed = self.fixed_first = format != "free"
        self.may_be_free = format != "fixed"
        self.enter("")

    def enter(self, section: str) -> None:
        """Expect the records of `section`, or none if it is not one of SECTIONS."""
        self.section, self.section_name = SECTIONS.get(section, NO_SECTION), section
        self.unnamed_notice = f"unnamed {section}"
        self.column, self.set_name, self.set_applies = -1, b"", True

    def read(self, block: bytes, position: cython.Py_ssize_t) -> int:
        """Read from `position`. Return where the first line that is no record starts."""
        if not block.endswith(b"\n"):
            raise ValueError("a block must end with a line feed")
        line = cython.declare(SplitLine)
        first: cython.p_const_char = block
        while position < len(block):
            start = first + position
            while start[0] == ord(" ") and start - first < position + self.margin:
                start += 1
            end = split_line(start, cython.address(line))
            self.draft.line += 1
            if start[0] == ord("*"):
                if spells(Text(start, min(7, end - start)), b"*SENSE:"):
                    break
                if self.section == NO_SECTION and spells(
                    Text(start, min(9, end - start)), b"* FORMAT:"
                ):
                    break
            elif line.count:
                if not self.read_line(cython.address(line)):
                    break
                self.count += 1
            position = end + 1 - first
        return position

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def read_line(self, line: cython.pointer[SplitLine]) -> cython.int:
        self.fault, self.may_be_bare = "shape", False
        if self.section == NO_SECTION:
            return False
        if self.read_words(line):
            return True
        # Only now can a $ open a comment, because a name may start with one too.
        self.may_be_bare = line.words[0].start != line.start  # else it may be a header
        names = self.draft.columns if self.section == BOUNDS else self.draft.rows
        only_bare: cython.bint = names.has_dollar and self.section != ROWS
        words = line.count
        for w in range(1, words):
            if line.words[w].start[0] == ord("$") and (line.words[w].size == 1 or not only_bare):
                line.count = w
                if self.read_words(line):
                    return True
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def read_words(self, line: cython.pointer[SplitLine]) -> cython.int:
        readings = cython.declare(Record[2])
        fixed, free = cython.address(readings[0]), cython.address(readings[1])
        if not (self.fixed_first and self.reads_fixed(line, fixed)):
            if self.may_be_free and self.reads_free(line, free):
                if self.fixed_first:
                    self.draft.notice("unaligned", None)
                    self.fixed_first = self.known_fixed
                self.store(free)
                return True
            if self.fixed_first or not (self.may_be_fixed and self.reads_fixed(line, fixed)):
                return False
        if fixed.spaced and self.may_be_free and not self.known_fixed:
            self.draft.notice("spaced", None)
            if self.reads_free(line, free):
                self.draft.notice("ambiguous", None)
            else:
                self.known_fixed = self.fixed_first = True
        self.store(fixed)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def reads_fixed(
        self, line: cython.pointer[SplitLine], record: cython.pointer[Record]
    ) -> cython.int:
        if place_fixed(line, False, record) and self.resolve(record):
            return True
        return place_fixed(line, True, record) and self.resolve(record)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def reads_free(
        self, line: cython.pointer[SplitLine], record: cython.pointer[Record]
    ) -> cython.int:
        """A set's name may be left out, which shows in the number of words."""
        first: cython.int = OWNER
        has_owner: cython.bint = True
        if self.section == ROWS:
            first = CODE
        elif self.section == BOUNDS:
            first, has_owner = CODE, line.count > 3
            if line.count == 3 and not takes_value(line.words[0]):  # FR set x, or FR x 0
                has_owner = (
                    self.draft.columns.find(line.words[2]) >= 0
                    or self.draft.columns.find(line.words[1]) < 0
                )
        elif self.section != COLUMNS:
            has_owner = line.count % 2
        return place_free(line, first, has_owner, record) and self.resolve(record)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def resolve(self, record: cython.pointer[Record]) -> cython.int:
        """Whether the record makes sense here. Fills in its targets and values."""
        if self.section == ROWS:
            return self.resolve_row(record)
        if self.section == BOUNDS:
            return self.resolve_bound(record)
        shape = record.shape & ~(1 << OWNER)
        if self.section == COLUMNS:
            if marker(record):
                return True
            if shape == record.shape and self.column < 0:  # no name, and no column to continue
                return False
        if shape != ONE_PAIR and shape != TWO_PAIRS:
            return shape == 0 and self.may_be_bare
        pairs: cython.int = 2 if shape == TWO_PAIRS else 1
        for pair in range(pairs):
            name, number = record.fields[NAME + 2 * pair], record.fields[NUMBER + 2 * pair]
            record.targets[pair] = self.draft.rows.find(name)
            if record.targets[pair] < 0:
                return self.blame("unknown row", name)
            record.values[pair] = parse_number(number, cython.address(record.digits[pair]))
            if isnan(record.values[pair]):
                return self.blame("number", number)
            if self.section == COLUMNS and isinf(record.values[pair]):
                return self.blame("infinite", number)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def resolve_row(self, record: cython.pointer[Record]) -> cython.int:
        if record.shape != 1 << CODE | 1 << OWNER:
            return False
        code, name = record.fields[CODE], record.fields[OWNER]
        if code.size != 1 or code.start[0] not in b"NLGEnlge":
            return self.blame("row type", code)
        return self.draft.rows.find(name) < 0 or self.blame("repeated row", name)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def resolve_bound(self, record: cython.pointer[Record]) -> cython.int:
        code, name, number = record.fields[CODE], record.fields[NAME], record.fields[NUMBER]
        if record.shape & ~(1 << OWNER | 1 << NUMBER) != 1 << CODE | 1 << NAME:
            return False
        if takes_value(code):
            if not number.size:
                return False
        elif not (
            spells(code, b"FR") or spells(code, b"MI") or spells(code, b"PL") or spells(code, b"BV")
        ):
            return self.blame("bound type", code)
        record.targets[0] = self.draft.columns.find(name)
        if record.targets[0] < 0:
            return self.blame("unknown column", name)
        if number.size:
            record.values[0] = parse_number(number, cython.address(record.digits[0]))
        return not isnan(record.values[0]) or self.blame("number", number)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def blame(self, fault: str, culprit: Text) -> cython.int:
        """Keep the fault of the first reading that had the right shape, and return False."""
        if self.fault == "shape":
            self.fault, self.culprit = fault, culprit.start[: culprit.size]
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def store(self, record: cython.pointer[Record]) -> cython.int:
        draft, owner = self.draft, record.fields[OWNER]
        pairs: cython.int = (record.shape >> NUMBER & 1) + (record.shape >> NUMBER2 & 1)
        if self.section == ROWS:
            draft.add_row(owner, record.fields[CODE].start[0] & ~0x20)  # in upper case
        elif self.section == COLUMNS:
            if marker(record):
                self.in_marker = marker(record) > 0
                return 0
            if owner.size and (self.column < 0 or not draft.columns.is_named(self.column, owner)):
                known: cython.int = draft.columns.count
                self.column = draft.open_column(owner, self.in_marker)
                if self.column < known:
                    self.returns.setdefault(self.column, draft.line)
            for pair in range(pairs):
                row, digits = record.targets[pair], record.digits[pair]
                if draft.latest_column[row] == self.column:
                    self.repeats.setdefault((row, self.column), draft.line)
                draft.add_to_column(row, self.column, record.values[pair], digits)
        elif not self.in_chosen_set(owner, record.fixed):
            if self.set_name == draft.notices[f"other {self.section_name}"][1]:
                self.note_second_set(record, pairs)
        elif self.section == BOUNDS:
            self.store_bound(record)
        else:
            for pair in range(pairs):
                row, digits = record.targets[pair], record.digits[pair]
                if self.section == RHS:
                    draft.set_rhs(row, record.values[pair], digits)
                else:
                    draft.set_range(row, record.values[pair], digits)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def note_second_set(self, record: cython.pointer[Record], pairs: cython.int) -> cython.int:
        targets, code = self.second_sets.setdefault(self.section_name, set()), record.fields[CODE]
        if self.section != BOUNDS:
            for pair in range(pairs):
                targets.add((self.section_name, record.targets[pair]))
            return 0
        if not (spells(code, b"UP") or spells(code, b"UI") or spells(code, b"PL")):
            targets.add(("lower", record.targets[0]))
        if not (spells(code, b"LO") or spells(code, b"LI") or spells(code, b"MI")):
            targets.add(("upper", record.targets[0]))
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def note_bound_type(
        self, column: cython.int, bit: cython.int, code: str, changes: cython.bint
    ) -> cython.int:
        if column >= len(self.bound_types):
            self.bound_types.extend(bytes(self.draft.columns.count))
        seen: cython.int = self.bound_types[column]
        if seen & bit and changes:
            self.draft.notice("restated bound", (column, code))
        self.bound_types[column] = seen | bit
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def store_bound(self, record: cython.pointer[Record]) -> cython.int:
        code, column = record.fields[CODE], record.targets[0]
        lower: cython.double = NAN
        upper: cython.double = NAN
        digits = record.digits[0]
        if spells(code, b"UP") or spells(code, b"UI"):
            upper = record.values[0]
            self.note_bound_type(column, 1, "upper", upper != self.draft.upper[column])
        elif spells(code, b"LO") or spells(code, b"LI"):
            lower = record.values[0]
            self.note_bound_type(column, 2, "lower", lower != self.draft.lower[column])
        elif spells(code, b"FX"):
            lower = upper = record.values[0]
            self.note_bound_type(column, 4, "fixed", lower != self.draft.lower[column])
        elif spells(code, b"BV"):
            lower, upper, digits.size = 0.0, 1.0, 0
        else:
            lower = NAN if spells(code, b"PL") else -INFINITY
            upper = NAN if spells(code, b"MI") else INFINITY
        if spells(code, b"UI") or spells(code, b"LI") or spells(code, b"BV"):
            self.draft.set_integer(column, 1)
        return self.draft.set_bounds(column, lower, upper, digits)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def in_chosen_set(self, name: Text, fixed: cython.bint) -> cython.int:
        """A record that names no set continues the one before it.

        In fixed format the first set's name may be blank. In free format it is merely left out.
        """
        if name.size == 0:
            self.draft.notice(self.unnamed_notice, None)
            if fixed:
                self.sets.setdefault(self.section_name, b"")
        elif name.size != len(self.set_name) or memcmp(
            name.start, cython.cast(cython.p_const_char, self.set_name), name.size
        ):
            self.set_name = name.start[: name.size]
            chosen = self.sets.setdefault(self.section_name, self.set_name)
            self.set_applies = self.set_name == chosen
            kind = "chosen" if self.set_applies else "other"
            self.draft.notice(f"{kind} {self.section_name}", self.set_name)
        return self.set_applies


@cython.cfunc
@cython.exceptval(check=False)
def takes_value(code: Text) -> cython.bint:
    return (
        spells(code, b"UP")
        or spells(code, b"LO")
        or spells(code, b"FX")
        or spells(code, b"LI")
        or spells(code, b"UI")
    )


@cython.cfunc
@cython.exceptval(check=False)
def marker(record: cython.pointer[Record]) -> cython.int:
    """1 for the record that opens a block of integer columns, -1 for its end, else 0."""
    shape = record.shape & ~(1 << OWNER)
    if shape != ONE_PAIR and shape != 1 << NAME | 1 << NAME2:
        return 0
    if not spells(unquoted(record.fields[NAME]), b"MARKER"):
        return 0
    keyword = unquoted(record.fields[NUMBER if shape == ONE_PAIR else NAME2])
    return spells(keyword, b"INTORG") - spells(keyword, b"INTEND")


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def unquoted(text: Text) -> Text:
    if text.size > 2 and text.start[0] in b"'\"" and text.start[text.size - 1] == text.start[0]:
        return Text(text.start + 1, text.size - 2)
    return text
