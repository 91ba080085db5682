"""A slip that the grammar allows is refused, and a name that only looks like one is read."""

from pathlib import Path

import pytest

from lpsolve_cli import MpsError, read_model, solve
from tests.formats.lp.generators import lp_text
from tests.support.mps import read_lp

REPORTS = Path(__file__).parent / "reports"
GLPK, PULP = "\\* Problem: plan *\\\n", "\\* plan *\\\n"
GUROBI = "\\ LP format - for model browsing.\n"


def refusal(text):
    with pytest.raises(MpsError) as caught:
        read_lp(text)
    return caught.value


def plan(rows, comment=""):
    """The rows start on line 4, or on line 5 after a comment."""
    return comment + lp_text(rows, objective="3 tea + 5 cake")


@pytest.mark.parametrize(
    ("name", "objective"),
    [
        ("bounds_share_line", 89),
        ("bound_two_signs", 141),
        ("header_mid_line", 54),
        ("user_cuts", 46),
        ("upper_then_free", -12.5),
        ("constant_in_comment", 58),
    ],
)
def test_reported_files_are_read(name, objective):
    assert solve(REPORTS / f"{name}.lp", relax=True).objective == pytest.approx(objective)


@pytest.mark.parametrize("name", ["pasted_minus", "divided_column"])
def test_reported_files_are_refused(name):
    with pytest.raises(MpsError, match=r"lp:6: .* would be a new column"):
        read_model(REPORTS / f"{name}.lp")


@pytest.mark.parametrize(
    ("terms", "remedy"),
    [
        *((f"cake{dash}tea", "Write - in place") for dash in "−–—‐‑‒－"),
        ("milk−sugar", "Write - in place"),
        ("x(1)−x(2)", "Write - in place"),
        ("cake−2tea", "Write - in place"),
        ("cake＋tea", "Write + in place"),
        ("tea×2", "Write a space in place"),
        ("2 ×tea", "Write a space in place"),
        ("tea·cake", "Write a space in place"),
        ("½tea", "Write a decimal in place"),
        ("tea²", "sum of terms"),
        *((f"tea{blank}cake", "plain spaces") for blank in "\xa0\u2009\u200b\u2060\u3000"),
        *((term, "as 0.5 x") for term in ("tea/2", "milk/2.5", "tea÷2", "tea/cake", "tea/(2)")),
        *((term, "as 0.5 x") for term in ("x(1)/2", "tea / 2", "tea /2", "3 /tea")),
        ("tea*2", "as 2 x"),
        ("2 (tea)", "Multiply"),
        ("|tea|", "sum of terms"),
        ("abs(tea)", "sum of terms"),
        ("tea,cake", "Separate"),
        ("tea; + cake", "Separate"),
        ("#tea + cake", "start it with \\"),
        ("#note\n - tea", "start it with \\"),
        ("#-tea", "start it with \\"),
        ("//2tea", "start it with \\"),
    ],
)
def test_arithmetic_makes_no_column(terms, remedy):
    error = refusal(plan(f"{terms} <= 2"))
    assert error.line == 4 and remedy in error.mend


def test_not_equal_makes_no_column():
    assert "'tea!' holds an operator" in refusal(plan("tea!=2")).cause


def test_a_dash_in_windows_encoding_makes_no_column():
    assert refusal(plan("cake–tea <= 2").encode("cp1252")).line == 4


@pytest.mark.parametrize(
    "mark", ["//", "/*", "#", "%", "!", "--", "*", "'", "// ", "# ", "/* ", "% "]
)
def test_no_other_comment_leaves_a_row_in(mark):
    error = refusal(plan(f"c3: tea + cake <= 9\n{mark}c4: tea <= 1"))
    assert error.line == 5 and "with \\" in error.mend


@pytest.mark.parametrize("comment", ["// note", "/* note */", "# note;", "/*\n x <= 1\n*/"])
def test_no_other_comment_follows_a_row(comment):
    error = refusal(plan(f"tea <= 9 {comment}"))
    assert error.line == 4 and "with \\" in error.mend


@pytest.mark.parametrize("comment", [GLPK, PULP, GUROBI])
@pytest.mark.parametrize("row", ["//c4: tea <= 1", "cake−tea <= 1", "tea <= 1\nGenerals tea, cake"])
def test_a_slip_in_a_programs_file_is_refused(comment, row):
    assert refusal(plan(row, comment)).line == 5 + row.count("\n")


@pytest.mark.parametrize(
    "name",
    ["flow(tea/2)", "f[a–b]", "km/h", "ship/1/2", "a,b", "m²", "CO₂", "A→B", "#1", "exp(tea)"],
)
def test_names_that_are_no_arithmetic(name):
    model = read_lp(plan(f"tea + {name} <= 2"), strict=True)
    assert model.column_names == ("tea", "cake", name)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (plan("milk/2 <= 2", GLPK), "milk/2"),
        (plan("milk−2 <= 2", GUROBI), "milk−2"),
        (plan("#vans <= 2", PULP), "#vans"),
        (plan("#vans <= 2\n #vans >= 1"), "#vans"),
        (plan("Köln–Bonn <= 2", PULP), "Köln–Bonn"),
        (plan("milk/2 <= 2\nBounds\n milk/2 <= 1"), "milk/2"),
        (plan("1 tea/2 <= 2\nBounds\n tea >= 0\n cake free\n tea/2 >= 0"), "tea/2"),  # as JuMP
    ],
)
def test_the_file_may_show_that_a_name_is_meant(text, name):
    assert read_lp(text, strict=True).column_names == ("tea", "cake", name)


@pytest.mark.parametrize(
    ("row", "finding"),
    [("tea/2 <= 1", "another column than 'tea'"), ("#c4: tea <= 1", "the row applies")],
)
def test_a_doubtful_name_that_the_program_could_have_written_is_warned_of(row, finding):
    [warning] = read_lp(plan(row, GLPK)).warnings
    assert warning.startswith("m.lp:5: ") and finding in warning


def test_rows_may_all_be_numbered_with_a_hash():
    assert read_lp(plan("#1: tea <= 1\n #2: cake <= 1"), strict=True).row_names == ("#1", "#2")


@pytest.mark.parametrize("terms", ["tea + New-York", "ship-NY + ship-LA", "x-1 + x-2"])
def test_a_hyphen_splits_no_name(terms):
    error = refusal(plan(f"{terms} <= 2"))
    assert error.line == 4 and "would split a name" in error.cause


def test_a_subtraction_needs_no_spaces():
    assert read_lp(plan("cake-tea <= 2"), strict=True).matrix.data.tolist() == [-1, 1]


@pytest.mark.parametrize(
    ("section", "meant"),
    [
        ("Bounds\n Tea <= 4", "tea"),
        ("Bounds\n caek <= 4", "cake"),
        ("Bounds\n cakes free", "cake"),
        ("Generals\n cke", "cake"),
        ("Generals tea\nBinarys\n cake", "Binaries"),
    ],
)
def test_a_misspelt_column_takes_no_bound(section, meant):
    error = refusal(plan(f"tea + cake <= 9\n{section}"))
    assert error.line == 6 and f"Did you mean '{meant}'?" in error.mend


@pytest.mark.parametrize("name", ["ship3", "shipC", "milk"])
def test_a_script_may_bound_a_column_that_it_does_not_use(name):
    model = read_lp(plan(f"ship1 + shipA <= 9\nBounds\n {name} <= 4"))
    assert model.column_names[-1] == name and model.column_upper[-1] == 4


def test_a_colon_turns_no_negative_bound_into_a_row():
    error = refusal(plan("tea + cake <= 9\nBounds: tea <= 4\n cake >= -1"))
    assert error.line == 5 and "remove the colon" in error.mend


@pytest.mark.parametrize("name", ["!tea", "tea,", "(tea)"])
def test_a_marked_name_that_a_programs_file_repeats_is_warned_of(name):
    assert refusal(plan(f"{name} <= 2", PULP)).line == 5
    model = read_lp(plan(f"{name} <= 2\n {name} + cake <= 3", PULP))
    assert model.column_names[-1] == name and "another column than 'tea'" in model.warnings[0]
