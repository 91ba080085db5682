"""However a model was saved, it is the same model."""

import gzip
import io
import random
import re
import sys

import pytest

from lpsolve_cli import read_mps
from lpsolve_cli.formats import source
from testbed.comparison import differences
from tests.formats.mps.generators import PACKERS, zipped
from tests.support.mps import CASES, READABLE, case, read_text


def on_records(change):
    """Apply `change` to each indented line."""
    return lambda text: re.sub(r"(?m)^[ \t]+\S.*", lambda line: change(line[0]), text)


def lower_keywords(text):
    text = re.sub(r"(?m)^[A-Z]+( MAX)?|'[A-Z]+'|^ +MAX\w*$", lambda word: word[0].lower(), text)
    return re.sub(r"(?m)^ ([NLGE] |UP|LO|FX|FR|MI|PL|BV|LI|UI) ", lambda w: w[0].lower(), text)


def numbered_cards(text):
    lines = text.splitlines()
    if max(len(line.encode()) for line in lines) > 61 or "\t" in text or not text.isascii():
        return text
    numbered = (f"{line:72}{10 * k:08}" if line.strip() else "" for k, line in enumerate(lines))
    return "\n".join(numbered)


# These keep a fixed-format file in fixed format.
EDITS = {
    "trailing blanks": lambda text: text.replace("\n", " \t \n"),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n"),
    "comments": lambda text: text.replace("\n", "\n* ROWS 1\n"),
    "indented comments": lambda text: text.replace("\n", "\n    * a remark, in words\n"),
    "remarks on headers": lambda text: re.sub(r"(?m)^(COLUMNS|RHS|BOUNDS)$", r"\1 $ more", text),
    "all indented": lambda text: re.sub(r"(?m)^", "    ", text),
    "no last line end": str.rstrip,
    "ctrl-z": lambda text: text.rstrip() + "\x1a",
    "ctrl-z on its line": lambda text: text.rstrip() + "\n\x1a",
    "form feeds": lambda text: text.replace("\nCOLUMNS", "\n\f\nCOLUMNS"),
}
SPACINGS = {
    "tight": on_records(lambda line: " " + " ".join(re.findall(r"[^ \t]+", line))),
    "tabs": on_records(lambda line: re.sub(r"[ \t]+", "\t", line)),
    "wide": on_records(lambda line: re.sub(r"[ \t]+", " " * 23, line)),
    "unindented": on_records(lambda line: line.lstrip(" \t")),
}
LINE_ENDS = ["\n", "\r\n", "\r", "\r\r\n"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]


def text_of(name):
    encoding = "latin-1" if name == "latin1_names" else "utf-8-sig"
    return case(name).decode(encoding).replace("\r\n", "\n")


def assert_same(name, data):
    original, variant = read_text(case(name)), read_text(data)
    assert not differences(original, variant)
    assert len(original.warnings) == len(variant.warnings)


@pytest.mark.parametrize("change", [*EDITS, *SPACINGS])
def test_one_change(change):
    for name in READABLE:
        if change in EDITS or name != "fixed_spaces_in_names":
            assert_same(name, (EDITS | SPACINGS)[change](text_of(name)))


def test_lower_case_keywords():
    for name in READABLE:
        assert_same(name, lower_keywords(text_of(name)))


@pytest.mark.parametrize("name", READABLE)
def test_changes_in_combination(name):
    rng = random.Random(name)
    for _ in range(12):
        text = rng.choice([str, lower_keywords])(text_of(name))
        if name != "fixed_spaces_in_names" and rng.random() < 0.6:
            text = rng.choice(list(SPACINGS.values()))(text)
        for edit in EDITS.values():
            text = edit(text) if rng.random() < 0.3 else text
        data = text.replace("\n", rng.choice(LINE_ENDS)).encode(rng.choice(ENCODINGS))
        assert_same(name, rng.choice([bytes, *PACKERS.values()])(data))


@pytest.mark.parametrize("name", [name for name in READABLE if name.startswith("fixed")])
def test_numbered_cards(name):
    assert_same(name, numbered_cards(text_of(name)))


@pytest.mark.parametrize("end", LINE_ENDS)
@pytest.mark.parametrize("size", [1, 2, 7])
def test_lines_are_counted_across_blocks(monkeypatch, end, size):
    monkeypatch.setattr(source, "BLOCK_SIZE", size)
    (warning,) = read_text(text_of("negative_up_no_lower").replace("\n", end)).warnings
    assert warning.startswith("m.mps:11: ")


class Pipe(io.RawIOBase):
    """Gives a few bytes at a time, and cannot seek."""

    def __init__(self, data):
        self.source = io.BytesIO(data)

    def readinto(self, buffer):
        return self.source.readinto(memoryview(buffer)[:3])


@pytest.mark.parametrize("pack", [bytes, *PACKERS.values()], ids=["plain", *PACKERS])
def test_pipes_and_wrong_endings(pack, tmp_path, monkeypatch):
    expected, data = read_mps(CASES / "fixed_plain.mps"), pack(case("fixed_plain"))
    (tmp_path / "model.mps.bz2").write_bytes(data)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    for origin in (tmp_path / "model.mps.bz2", Pipe(data), "-"):
        assert not differences(expected, read_mps(origin))
    assert not sys.stdin.closed


def test_archives_in_parts_twice_over_and_with_extras():
    data = case("fixed_plain")
    assert_same("fixed_plain", gzip.compress(data[:100]) + gzip.compress(data[100:]))
    assert_same("fixed_plain", gzip.compress(gzip.compress(data)))
    assert_same("fixed_plain", zipped(data, ["README", "in/m.mps", "__MACOSX/in/._m.mps"]))
