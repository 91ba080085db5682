"""A file that cannot be read gives its line, the cause and the remedy."""

import gzip

import pytest

from lpsolve_cli import MpsError
from lpsolve_cli.formats import reading, sizes
from lpsolve_cli.formats.lp import sections
from tests.formats.lp.generators import SAMPLES, lp_text
from tests.support.mps import read_lp, read_text


def refusal(text, **keywords):
    with pytest.raises(MpsError) as caught:
        read_lp(text, **keywords)
    return caught.value


@pytest.mark.parametrize(
    ("rows", "line", "cause", "remedy"),
    [
        ("x y <= 3", 4, "expected +, - or a comparison, not 'y'", "Put a sign"),
        ("x * 2 <= 3", 4, "not '*'", "comes before its column"),
        ("x + y", 5, "the row that starts on line 4 is unfinished", "ends with <="),
        ("x +", 5, "is unfinished where 'End'", "must follow the sign"),
        ("x + y\n d: x <= 3", 5, "not 'd'", "The row above is unfinished"),
        ("my row: x <= 3", 4, "not 'row'", "holds no space"),
        ("x <= y + 2", 4, "expected a number, not 'y'", "Move the columns"),
        ("x <= 2 y", 4, "'y' follows the right-hand side", "Move columns"),
        ("1 <= x >= 3", 4, "do not agree", "Use <= for both"),
        ("2,5 x <= 3", 4, "'2,5' is not a number", "not a comma: 2.5"),
        ("x <= 1,000", 4, "'1,000' is not a number", "thousands"),
        ("1/2 x <= 3", 4, "'1/2' is not a number", "as a decimal"),
        ("x <= nan", 4, "'nan' is not a number", "missing or undefined"),
        ("nan x <= 1", 4, "not 'x'", "missing or undefined"),
        ("1e999 x <= 2", 4, "not finite", "may be infinite"),
        ("1e308 x + 1e308 x <= 2", 4, "add up to infinity", ""),
        ("x + 1e308 + 1e308 <= 2", 4, "add up to infinity", ""),
        ("x ≤ 3", 4, "not '≤'", "Write <= in place"),
        ("−x <= 3", 4, "typeset sign", "Write - in place"),
        ("x +\xa0y <= 3", 4, "'\\xa0y'", "plain spaces"),
        ("2(x + y) <= 4", 4, "expected a term", "Multiply"),
        ("2 (x + y) <= 4", 4, "holds a bracket", "Multiply"),
        ("x <= 3 # note", 4, "'#' follows", "start it with \\"),
        ("x <= 3\nBonds\n x <= 2", 6, "not 'x'", "Did you mean 'Bounds'?"),
        ("x <= 3\n x free", 5, "not 'free'", "put the line Bounds"),
        ("x <= 3\nBounds\n 2 x <= 3", 6, "a bound cannot have 'x'", "1 <= x <= 5"),
        ("x <= 3\nBounds\n x <= 2y <= 4", 6, "cannot have 'y'", "1 <= x <= 5"),
        ("x <= 3\nBounds\n x <= 2 y\n x >= 1", 6, "'y' is neither a bound", "1 <= x <= 5"),
        ("x <= 3\nBounds\n x≤1", 6, "'x≤1' is neither a bound", "Write <= in place"),
        ("x <= 3\nBounds\n x\xa0free", 6, "is neither a bound", "plain spaces"),
        ("x <= 3\nBounds\nGenrals\n x", 6, "nor a header", "Did you mean 'Generals'?"),
        ("x <= 3\nBounds\n 1 <= x\n >= 2", 7, "do not agree", "Use <= for both"),
        ("x <= 3\nBounds\n x <= +-+2", 6, "cannot have '+'", "1 <= x <= 5"),
        ("x <= 3\nBounds\n x <=", 7, "the bound that starts on line 6 is unfinished", "x free"),
        ("x + gen <= 3\n x <= 2 gen", 5, "'gen' follows the right-hand side", "Move columns"),
        ("1 <= 3\n x <= 8", 4, "compares two numbers", "move the last number"),
        ("x <= 3\nEnd\n\\ x <= 1\n x <= 2", 7, "after the End on line 5", "Move End"),
        ("x <= 3\nEnd\nGenerals\n x", 6, "after the End on line 5", "Move End"),
        ("\\* constant term = nan *\\\n x <= 3", 4, "not finite", ""),
        ("x <= 3\nGenerals\n x 3", 6, "a column's name", "with spaces"),
        ("x <= 3\nMinimize\n x", 5, "has begun already", "one objective"),
        ("x + [ x ^ 2 ] <= 1", 4, "quadratic", "Remove it"),
        ("x^2 <= 1", 4, "quadratic", "Remove it"),
        ("x * y <= 1", 4, "quadratic", "Remove it"),
        ("b = 1 -> x <= 3", 4, "indicator", "Remove it"),
        ("x <= 3\nSOS\n s: S1:: x:1 y:2", 5, "special ordered sets", "remove the section"),
        ("x <= 3\nSemi-Continuous\n x", 5, "semi-continuous", "remove the section"),
        ("x <= 3\nGeneral Constraints\n g: y = ABS ( x )", 5, "general constraints", "remove"),
        ("x <= 3\nPWLObj\n x: (1, 1) (2, 2)", 5, "piecewise-linear", "remove"),
        ("x <= 3\nUser Cuts\n x <= 2\nBonds\n x <= 2", 8, "not 'x'", "Did you mean 'Bounds'?"),
        ("x <= 3\nScenario 0", 5, "scenarios", "base model"),
    ],
)
def test_bad_rows_and_sections(rows, line, cause, remedy):
    error = refusal(lp_text(rows))
    assert error.line == line and cause in error.cause and remedy in error.mend


@pytest.mark.parametrize(
    ("text", "line", "cause", "remedy"),
    [
        ("\\ nothing\n", 1, "holds no model", "Minimize or Maximize"),
        ("Maximze\n x\nSubject To\n x < 1\nEnd", 1, "not 'Maximze'", "Did you mean 'Maximize'?"),
        ("# title\nmax x\nEnd", 1, "not '#'", "start it with \\"),
        ("max x\n c: x <= 3\nEnd", 2, "the objective cannot go on", "Subject To"),
        ("\\\nBounds\n x <= 3\nEnd", 2, "comes before the objective", "in the order"),
        ("max\n gen\nst\n gen <= 4\nEnd", 2, "rows follow it on line 3", "another name"),
        ("Maximize multi-objectives\n a: Priority=1\n x\nEnd", 1, "multiple objectives", "Remove"),
        ("max x\nst\n x < 1\n", 3, "ends without End", "cut short"),
        ("max x\nst\n x < 1e", 3, "'e' follows", "cut short"),
        ("max x + 7\n\\* constant term = 7 *\\\nst\nend", 2, "has one already", "Remove one"),
        ("var x;\nmaximize o: x;", 1, "AMPL", "write MPS"),
    ],
)
def test_bad_outlines(text, line, cause, remedy):
    error = refusal(text)
    assert error.line == line and cause in error.cause and remedy in error.mend


@pytest.mark.parametrize(
    "text",
    [
        "max: 3x + 2y;\nc1: x <= 4;",
        "/* Objective function */\nmin: ;",
        "// plan\nmax: x;",
        "max: 3x\n + 2y;\nc1: x <= 4;",
        "c1: x + y <= 3;\nmax: x;",
        "c1: x + y <= 3;",
        lp_text("x <= 3;"),
    ],
)
def test_lp_solves_language_is_named(text):
    error = refusal(text)
    assert "lp_solve's LP format" in error.cause and "-wfmps" in error.mend


def test_a_forced_format_points_to_the_other():
    assert "without --format lp" in refusal("NAME\nROWS\n", format="lp").mend
    assert "--format lp" in refusal(SAMPLES["by_hand"], format="free").mend
    with pytest.raises(MpsError, match="read_model"):
        read_text(SAMPLES["by_hand"])


def test_no_file_that_was_cut_short_is_read():
    for sample in SAMPLES.values():
        for size in range(len(sample.rstrip())):
            assert refusal(sample[:size]).line <= sample.count(b"\n", 0, size) + 1


def test_a_long_line_is_shown_at_its_fault():
    terms = " + ".join(f"x{j}" for j in range(999))
    error = refusal(lp_text(f"{terms} + oops here + {terms} <= 1"))
    assert "x998 + oops here + x0" in error.text and len(error.text) <= 160


@pytest.mark.parametrize(
    ("module", "limit", "filler", "cause"),
    [
        (reading, "MAX_LP_LINE", b" + x", "longer than the limit"),
        (sizes, "MAX_IDLE_BYTES", b"\\\n", "without a record"),
        (sizes, "MAX_NONZEROS", b" + x\n", "coefficients"),
        (sections, "MAX_ODD_LINES", b"\nbounds", "start with a keyword"),
    ],
)
def test_an_endless_archive_is_refused(module, limit, filler, cause, monkeypatch):
    monkeypatch.setattr(module, limit, 10**4)
    endless = gzip.compress(b"max\n x") + gzip.compress(filler * 2**18) * 2**12
    assert cause in refusal(endless).cause
