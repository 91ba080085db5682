"""Bytes into text."""

import subprocess
import sys

import pytest

from lpsolve_cli.batch.sheet import SheetError, read_sheet
from lpsolve_cli.formats.encoding import decode


@pytest.mark.parametrize("text", ["é", "名", "x\n" * 300_000 + "é", "%PDF-é", "\x01\0é"], ids=len)
def test_utf_8_is_read_however_little_of_it_there_is(text):
    assert decode(text.encode()) == text


@pytest.mark.parametrize("text", ["é", "café – thé", "\x1bé", "ÿØÿa", "IRMÃ"])
def test_windows_1252_is_read_whatever_it_starts_or_ends_with(text):
    assert decode(text.encode("cp1252")) == text


def test_a_byte_that_no_encoding_has_is_spelled_out():
    assert decode(b"\x81x") == "\\x81x"


def test_a_binary_file_is_no_sheet():
    with pytest.raises(SheetError, match="not text"):
        read_sheet(bytes(range(256)), "a.csv", ["name"], [])


def test_an_ascii_model_does_not_load_chardet(tmp_path):
    path = tmp_path / "a.lp"
    path.write_text("min\n x\nst\n c: x >= 1\nend\n")
    code = "import sys, lpsolve_cli as l; l.read_model(sys.argv[1]); exit('chardet' in sys.modules)"
    subprocess.run([sys.executable, "-c", code, path], check=True)
