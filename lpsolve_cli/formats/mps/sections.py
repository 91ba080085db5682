"""The outline of a file: every line that is not a data record."""

from collections.abc import Iterator

from lpsolve_cli.core.model import Sense
from lpsolve_cli.formats.encoding import decode
from lpsolve_cli.formats.errors import NO_MODEL, SCENARIOS, Refusal, quote
from lpsolve_cli.formats.mps.records import HEADERS, SECTIONS, SETTINGS, RecordReader
from lpsolve_cli.formats.sizes import MAX_ODD_LINES, check_size

SENSES: dict[str, Sense] = {
    **dict.fromkeys(("MAX", "MAXIMIZE", "MAXIMISE", "MAXIMUM"), "maximize"),
    **dict.fromkeys(("MIN", "MINIMIZE", "MINIMISE", "MINIMUM"), "minimize"),
}
SYNONYMS = {"OBJSENCE": "OBJSENSE", "OBJSENS": "OBJSENSE", "LAZYCONS": "ROWS", "USERCUTS": "ROWS"}
BEYOND_LP = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "HESSIAN"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    "QCMATRIX": "quadratic constraints",
    "CSECTION": "conic constraints",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "a piecewise-linear objective",
    "SCENARIOS": "variants of the model",
}
GLPK_HEADER = (b"* Format:     Fixed MPS", b"* Format:     Free MPS")
FIXED_NAME_COLUMN = 14
CARD_WIDTH = 72


class Outline:
    """Walks through a file. `records` reads the data lines, and this class reads the rest."""

    def __init__(self, records: RecordReader) -> None:
        self.records, self.draft = records, records.draft
        self.section = ""
        self.name = b""
        self.sense: Sense | None = None
        self.commented_sense: tuple[int, Sense] | None = None
        self.objective: tuple[int, bytes] | None = None
        self.by_glpk = False
        self.cuts: list[int] = []  # the rows under USERCUTS
        self._first_cut: int | None = None
        self._header = (0, b"")
        self._has_rows = False
        self._awaits_setting = False
        self._odd_lines = 0

    def read(self, blocks: Iterator[bytes]) -> None:
        idle, block = 0, b""
        for block in blocks:
            before, position = self.records.count, 0
            while (position := self.records.read(block, position)) < len(block):
                end = block.index(b"\n", position) + 1
                text, position = block[position : end - 1], end
                if not self._read_odd_line(text):
                    raise self._explain(text, block[end:], blocks)
                if self.section == "ENDATA":
                    self._read_tail(block[end:], blocks)
                    return
            idle = idle + len(block) if self.records.count == before else 0
            check_size(self.draft, idle)
        last = block[block.rfind(b"\n", 0, -1) + 1 :]
        if not self.section:
            cause = "the file holds no model" if self.draft.line else "the file is empty"
            raise Refusal(cause, NO_MODEL, 1)
        remedy = "It may have been cut short. If it is whole, add the line ENDATA."
        raise Refusal("the file ends without ENDATA", remedy, self.draft.line, last)

    def _read_odd_line(self, text: bytes) -> bool:
        """Read a header, a setting or a comment. False if the line is none of them."""
        self._odd_lines += 1
        if self._odd_lines > MAX_ODD_LINES:
            cause = f"over the limit of {MAX_ODD_LINES:,} headers and indented comments"
            raise Refusal(cause, "Start each comment with * in column 1.", self.draft.line, text)
        if len(text) > CARD_WIDTH and text[FIXED_NAME_COLUMN + 8 : CARD_WIDTH].isspace():
            text = text[:CARD_WIDTH]  # the card's sequence number
        first, *others = text.rstrip(b"\x1a\0").split(None, 1) or [b"*"]
        rest = others[0].strip() if others else b""
        keyword = first.upper().decode("latin-1")
        if keyword == "LAZYCONS" and rest.isdigit():  # Gurobi's level of laziness
            rest = b""
        opens_cuts = keyword == "USERCUTS"
        keyword = SYNONYMS.get(keyword, keyword)
        is_value = self._awaits_setting and self.section == "OBJNAME" and text[:1].isspace()

        if keyword.startswith("*SENSE:"):
            if sense := SENSES.get(keyword.removeprefix("*SENSE:") or decode(rest).upper()):
                self.commented_sense = (self.draft.line, sense)
        elif text.upper().startswith(b"* FORMAT:"):
            self.by_glpk |= text.rstrip() in GLPK_HEADER
        elif not is_value and self._is_header(keyword, rest, text):
            self._enter(keyword, rest, text)
            if self._first_cut is not None:
                self.cuts += range(self._first_cut, self.draft.rows.count)
            self._first_cut = self.draft.rows.count if opens_cuts else None
        elif not first.strip(b"*#$") or (first[0] in b"*#" and self.section not in SECTIONS):
            pass  # a comment, since it is not a record
        elif self._awaits_setting:
            self._set(text.strip(), text)
        elif self.section in BEYOND_LP:
            raise _beyond_lp(self.section, *self._header)
        else:
            return False
        return True

    def _is_header(self, keyword: str, rest: bytes, text: bytes) -> bool:
        """A record may start with a keyword too, so a header that says more is not indented."""
        if keyword not in HEADERS and keyword not in BEYOND_LP:
            return False
        if keyword == "NAME":
            return not self._has_rows
        if not rest or rest[0] in b"$*" or not self._has_rows:
            return True
        if text[self.records.margin :][:1].isspace():
            return False
        if keyword in BEYOND_LP or keyword in SETTINGS:
            return self.section != "COLUMNS" or len(rest.split()) == 1
        return keyword != self.section and len(rest.split()) == 1

    def _enter(self, section: str, rest: bytes, text: bytes) -> None:
        if self._awaits_setting and self.section == "OBJNAME":
            raise Refusal("OBJNAME names no row", "Put the row's name below it.", *self._header)
        if self._awaits_setting:
            self.draft.notices.setdefault("no sense", (self._header[0], None))
        if section == "ROWS" and not self._has_rows:
            self._has_rows = True
            self.records.margin = len(text) - len(text.lstrip(b" "))
        elif section in (*SECTIONS, "ENDATA") and not self._has_rows:
            remedy = "The sections come in the order ROWS, COLUMNS, RHS, RANGES, BOUNDS, ENDATA."
            raise Refusal(f"{section} comes before any ROWS section", remedy, self.draft.line, text)
        self.section, self._header = section, (self.draft.line, text)
        self.records.enter(section)
        self._awaits_setting = section in SETTINGS
        if section == "NAME":
            self.name = rest
            if text.find(rest, len(section)) == FIXED_NAME_COLUMN:  # remarks may follow it
                self.name = rest.split(b"  ")[0].split(b" (")[0]
        elif self._awaits_setting and rest:
            self._set(rest, text)

    def _set(self, value: bytes, text: bytes) -> None:
        self._awaits_setting = False
        if self.section == "OBJNAME":
            self.objective = (self.draft.line, value)
            return
        sense = SENSES.get(decode(value.split(b"$")[0].strip()).upper())
        if sense is None:
            cause = f"{quote(value)} is not an objective sense"
            raise Refusal(cause, "OBJSENSE takes MAX or MIN.", self.draft.line, text)
        if self.sense not in (None, sense):
            cause = "this OBJSENSE contradicts an earlier one"
            raise Refusal(cause, "Remove one of them.", self.draft.line, text)
        self.sense = sense

    def _read_tail(self, block: bytes, blocks: Iterator[bytes]) -> None:
        """Read on: an archive's checksum comes last, and an old QP has its terms after ENDATA."""
        line, size = self.draft.line, 0
        while True:
            lines = b"\n" + block.upper()
            for section in ("QUADOBJ", "QMATRIX", "QSECTION", "ROWS"):
                if (at := lines.find(b"\n" + section.encode())) < 0:
                    continue
                where = line + 1 + block.count(b"\n", 0, at)
                text = block[at : block.index(b"\n", at)]
                if section != "ROWS":
                    raise _beyond_lp(section, where, text)
                if text.strip().upper() == b"ROWS":
                    self.draft.notices.setdefault("second model", (where, None))
            line, size = line + block.count(b"\n"), size + len(block)
            check_size(self.draft, size)
            if not (block := next(blocks, b"")):
                return

    def _explain(self, text: bytes, following: bytes, blocks: Iterator[bytes]) -> Refusal:
        from lpsolve_cli.formats.mps import messages

        if self.section in SECTIONS:
            cause, remedy = messages.bad_record(self.records, self.section, text)
        else:
            cause, remedy = messages.unexpected_line(self.section, text, following)
        if self.section in SECTIONS and not following and not next(blocks, b""):
            remedy = f"The file ends here, without ENDATA: it may have been cut short. {remedy}"
        return Refusal(cause, remedy.strip(), self.draft.line, text)


def _beyond_lp(section: str, line: int, text: bytes) -> Refusal:
    if section == "SCENARIOS":
        return Refusal(*SCENARIOS, line, text)
    cause = f"the {section} section holds {BEYOND_LP[section]}, so this is not a linear program"
    return Refusal(cause, "To solve the linear part alone, remove the section.", line, text)
