"""What cannot be read is refused with its line, its cause and a remedy."""

import gzip
import io
import pickle
import tarfile

import pytest

from lpsolve_cli import MpsError, read_mps
from lpsolve_cli.formats import sizes
from lpsolve_cli.system import resources
from tests.formats.mps.generators import PACKERS, zipped
from tests.support.mps import case, read_lp, read_text

HEAD = "NAME\nROWS\n N cost\n L supply\nCOLUMNS\n x cost 1\n"


def refusal(data, **keywords):
    with pytest.raises(MpsError) as caught:
        read_text(data, **keywords)
    return caught.value


def test_the_form_of_an_error():
    error = pickle.loads(pickle.dumps(refusal(case("bad_undefined_row"))))
    assert isinstance(error, ValueError)
    assert (error.file, error.line) == ("m.mps", 6)
    assert str(error).split("\n") == [
        f"m.mps:6: {error.cause}",
        "  6 |     A         COST                 2   DEN                  1",
        "  Did you mean 'DEM'?",
    ]


@pytest.mark.parametrize(
    ("tail", "line", "cause", "remedy"),
    [
        (" x SUPPLY 1", 7, "row 'SUPPLY' is not declared", "case-sensitive"),
        (" x suply 1", 7, "row 'suply' is not declared", "'supply'"),
        (" x supply 2,9", 7, "'2,9' is not a number", "2.9"),
        (" x supply 1,250", 7, "is not a number", "thousands"),
        (" x supply −2", 7, "is not a number", "ASCII minus"),
        (" x supply 1/3", 7, "is not a number", "decimal"),
        (" x supply -inf", 7, "is not finite", "Only bounds"),
        (" x supply 1e999", 7, "is not finite", "Only bounds"),
        (" x supply 1e308\n x supply 1.1e308", 8, "add up to infinity", ""),
        (" x\xa0supply\xa01", 7, "cannot have 1 field", "no-break"),
        (" x supply 1\x1b[0m", 7, "is not a number", "control character"),
        ("x;supply;1", 7, "cannot have 1 field", "semicolons"),
        (" x supply 1 cost 2 supply 3", 7, "cannot have 7 fields", "one or two pairs"),
        (" UP bnd x 1", 7, "cannot have 4 fields", "the line BOUNDS"),
        (" m 'MARKER' 'INTBEG'", 7, "marker is malformed", "'INTORG'"),
        (" S1 s 'MARKER' 'SOSORG'", 7, "not a linear program", "remove"),
        ("RHS\n rhs supply", 8, "cannot have 2 fields", "a row and a number"),
        ("RHS\n rhs cost inf", 8, "constant is infinite", "Remove"),
        ("BOUND\n UP b x 1", 7, "'BOUND' is not a section", "'BOUNDS'"),
        ("BOUNDS\n UP b x", 8, "cannot have 3 fields", "a number"),
        ("BOUNDS\n UB b x 1", 8, "'UB' is not a bound type", "UP, LO"),
        ("BOUNDS\n SC b x 1", 8, "semi-continuous", "UP"),
        ("BOUNDS\n FR b xx", 8, "column 'xx' does not appear", "'x'"),
        ("ROWS\n X r", 8, "'X' is not a row type", "N, L, G and E"),
        ("OBJSENSE\n UP", 8, "not an objective sense", "MAX or MIN"),
        ("OBJSENSE MAX\nOBJSENSE MIN", 8, "contradicts", "Remove"),
        ("OBJNAME\n supply", 8, "not an N row", "'cost'"),
        ("QCMATRIX supply\n x x 1", 7, "quadratic constraints", "remove"),
        ("INDICATORS\n IF supply x 1", 7, "indicator", "remove"),
        ("ENDATA\nNAME\nQSECTION\n x x 1", 9, "quadratic terms", "remove"),
        (" x cost 2\n y cost 3\n y cost 3", 9, "'y' has the same coefficient twice", "the sum"),
        (" y cost 1\n x supply 1\n y cost 2", 9, "'y' comes back", "rename one"),
        ("RHS\n supply 1\n supply 2", 9, "second, different right-hand side", "row's name"),
        ("RANGES\n supply 1\n supply 2", 9, "second, different range", "Remove"),
        ("BOUNDS\n UP x 1\n UP x 2", 9, "second, different upper bound", "the type"),
        ("BOUNDS\n LO x 1\n LI x 2", 9, "second, different lower bound", "the type"),
        ("BOUNDS\n FX x 1\n FX x 2", 9, "second, different fixed bound", "the type"),
        ("BOUNDS\n LO BND x 1\n UP BDN x 2", 9, "'BDN' looks like more of 'BND'", "--bound-set"),
        ("RHS\n rhs1 cost 1\n rhs2 supply 2", 9, "'rhs2' looks like more of", "one name"),
        ("NAME two", 7, "a second model", "one model"),
    ],
)
def test_bad_lines(tail, line, cause, remedy):
    error = refusal(f"{HEAD}{tail}\nENDATA\n")
    assert error.line == line
    assert cause in error.cause and remedy in error.mend


@pytest.mark.parametrize("slip", ["flow[31415,nroth]", "flwo[31415,north]", "flow[31415north]"])
def test_a_near_miss_among_many_names(slip):
    rows = "".join(f" L flow[{k},north]\n" for k in range(40_000))
    assert "'flow[31415,north]'" in refusal(f"ROWS\n{rows}COLUMNS\n x {slip} 1\nENDATA").mend


@pytest.mark.parametrize(
    "text", [".", "-", "e5", "1e", "1e+", "1.2.3", "--1", "1_000", "0x10", "1f", "infinit", "1\0"]
)
def test_what_is_no_number(text):
    assert "is not a number" in refusal(f"{HEAD} y cost {text}\nENDATA").cause


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\\ Problem name: a\nMinimize", "LP format"),
        ("max: 3x + 2y;", "lp_solve's LP format"),
        ("<!DOCTYPE html>", "HTML"),
        ("version https://git-lfs.github.com/spec/v1", "Git LFS"),
        ("NAME          AFIRO\n  28  32  5  88  1  7  0  0\n", "NETLIB's packed format"),
        (b"\x7fELF\2\1\1\0", "binary data"),
        (b"\x28\xb5\x2f\xfd....", "zstd"),
        (("*\n" * 300).encode("utf-16") + b"\0\xd8A\0", "UTF-16"),
        ("NAME\nCOLUMNS\n", "before any ROWS"),
        ("* only a comment\n", "holds no model"),
        ("", "empty"),
        (zipped(b"", ["a.mps", "b.mps"]), "holds 2 files"),
    ],
)
def test_other_kinds_of_file(text, cause):
    assert cause in refusal(text).cause


@pytest.mark.parametrize("read", [read_text, read_lp])
@pytest.mark.parametrize(
    ("text", "cause", "remedy"),
    [
        ("/* A diet */\nset FOOD;\nvar x{FOOD} >= 0;\nminimize c: 1;", "MathProg", "glpsol --math"),
        ("# A plan\nvar x >= 0;\nmaximize z: 2 * x;\ns.t. c: x <= 1;", "MathProg", "glpsol --math"),
        ('<?xml version="1.0"?>\n<!-- E. coli -->\n<sbml level="3">', "SBML", "read_sbml_model"),
        ("STOCH  farm\nINDEP DISCRETE", "stochastic program", "deterministic equivalent"),
    ],
)
def test_a_modelling_language_is_named_with_the_way_to_an_lp(read, text, cause, remedy):
    with pytest.raises(MpsError) as caught:
        read(text)
    assert cause in caught.value.cause and remedy in caught.value.mend


def test_a_line_that_reads_both_ways_in_a_file_that_is_not_fixed():
    text = "ROWS\n N  C\n L  R\nCOLUMNS\n    X C 5     R                    1\n Y C 1\nENDATA"
    error = refusal(text)
    assert error.line == 5 and "--format free" in error.mend
    assert read_text(text, format="free").cost.tolist() == [5, 1]


def test_a_tar_archive():
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("m.mps"))
    assert "tar archive" in refusal(stream.getvalue()).cause


def test_no_truncation_goes_unnoticed():
    data = case("max_duals_ranged").rstrip()
    for size in range(len(data)):
        assert refusal(data[:size]).line <= data.count(b"\n", 0, size) + 1


@pytest.mark.parametrize("packing", PACKERS)
def test_cut_and_damaged_archives(packing):
    data = PACKERS[packing](case("klee_minty"))
    for size in (10, len(data) // 2, len(data) - 1):
        assert f"the {packing} data is" in refusal(data[:size]).cause
    middle = len(data) // 2
    damaged = data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]
    assert f"the {packing} data is" in refusal(damaged).cause


def test_a_changed_digit_fails_the_checksum_after_endata():
    data = gzip.compress(case("klee_minty"), compresslevel=0)
    assert "damaged" in refusal(data.replace(b"6561", b"6562")).cause


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"rhs_set": "SPRING"}, "--rhs-set names 'SPRING'"),
        ({"bound_set": "B"}, "--bound-set names 'B'"),
        ({"objective": "R1"}, "--objective names 'R1'"),
    ],
)
def test_an_override_that_names_nothing(keywords, cause):
    assert cause in refusal(case("multiple_rhs_sets"), **keywords).cause


def test_a_forced_format_is_kept_to():
    assert refusal(case("free_short_names"), format="fixed").line == 3
    assert refusal(case("fixed_spaces_in_names"), format="free").line == 3


def test_messages_are_safe_for_a_terminal_and_short():
    error = refusal(f"{HEAD} x \x1b]0;title\x07\u202e{'n' * 10_000} 1\nENDATA")
    assert "\\x1b]0;title\\x07\\u202e" in error.cause
    assert str(error).replace("\n", "").isprintable() and len(str(error)) < 400


def test_wrong_arguments(tmp_path):
    with pytest.raises(FileNotFoundError):
        read_mps(tmp_path / "absent.mps")
    with pytest.raises((IsADirectoryError, PermissionError)):
        read_mps(tmp_path)
    with pytest.raises(TypeError, match="binary"):
        read_mps(io.StringIO(HEAD))
    with pytest.raises(ValueError, match="format takes"):
        read_text(HEAD, format="loose")


class Endless:
    def __init__(self, start, piece):
        self.start, self.piece, self.given = start, piece, 0

    def read(self, size):
        data, self.start = self.start or self.piece * (size // len(self.piece) + 1), b""
        self.given += len(data)
        return data


@pytest.mark.parametrize(
    ("start", "piece", "cause"),
    [
        ("", b"x", "longer than the limit"),
        (HEAD, b" ", "longer than the limit"),
        (HEAD, b"* a comment of some length\n", "without a record"),
        (HEAD + "ENDATA\n", b"some text that follows the end\n", "without a record"),
        (HEAD, b"RHS\n", "headers"),
    ],
)
def test_endless_input_is_refused(start, piece, cause):
    stream = Endless(start.encode(), piece)
    with pytest.raises(MpsError, match=cause):
        read_mps(stream)
    assert stream.given < 100 << 20


@pytest.mark.parametrize(
    ("limit", "cause"), [("MAX_NONZEROS", "coefficients"), ("SMALL_ENOUGH", "too large")]
)
def test_a_model_past_the_limits(monkeypatch, limit, cause):
    monkeypatch.setattr(sizes, limit, 10**5)
    monkeypatch.setattr(resources, "machine_memory", lambda: 10**7)
    with pytest.raises(MpsError, match=cause):
        read_mps(Endless(HEAD.encode(), b" x supply 1\n"))
