"""What an LP file means, and the warning where it could mean two things."""

import codecs
import pickle
from fractions import Fraction as F
from math import inf

import pytest

from lpsolve_cli import Model, MpsError, solve
from lpsolve_cli.formats import source
from lpsolve_cli.rational.model import NumberTooLong, rational_model
from testbed.comparison import differences
from tests.formats.lp.generators import SAMPLES, lp_text
from tests.formats.mps.generators import PACKERS
from tests.support.mps import READABLE, case, read_lp, read_text

BY_HAND = Model(
    [[1, 0, 0, 0], [0, 2, 0, 0], [3, 2, -1, 0], [1, -1, 0, 0], [0, 0, 1, 1]],
    [3, 5, -0.5, 1],
    [-inf, -inf, -inf, -2, 1.5],
    [4, 12, 18, 8, 1.5],
    [-inf, 1, 0, -inf],
    [inf, inf, 3, 1],
    sense="maximize",
    offset=10,
    row_names=["saw", "lathe", "paint", "mix", "R5"],
    column_names=["chairs", "tables", "waste", "stock"],
)
LONG = "0.10000000000000000001"  # the same double as 0.1
SAVINGS = PACKERS | {
    "as it is": lambda data: data,
    "CR LF": lambda data: data.replace(b"\n", b"\r\n"),
    "CR": lambda data: data.replace(b"\n", b"\r"),
    "BOM": lambda data: codecs.BOM_UTF8 + data,
    "UTF-16": lambda data: data.decode().encode("utf-16"),
    "UTF-32": lambda data: data.decode().encode("utf-32-be"),
    "tabs": lambda data: data.replace(b" ", b"\t"),
    "indented": lambda data: data.replace(b"\n", b"  \n\n    "),
    "not indented": lambda data: b"\n".join(line.strip() for line in data.splitlines()),
    "comments": lambda data: data.replace(b"\n", b" \\ end <= 1\n"),
    "Ctrl-Z": lambda data: data.rstrip() + b"\x1a",
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_every_form_reads_however_it_was_saved(saving):
    model = read_lp(SAVINGS[saving](SAMPLES["by_hand"]), strict=True)
    assert not differences(model, BY_HAND)


@pytest.mark.parametrize(
    ("sample", "name", "objective"),
    [("gurobi", "my model", 21.5), ("cplex", "pn", -5), ("cbc", "pn", -7.5)],
)
def test_files_that_solvers_wrote(sample, name, objective):
    model = read_lp(SAMPLES[sample], strict=True)
    assert model.name == name and solve(model.relaxation()).objective == pytest.approx(objective)


@pytest.mark.parametrize("name", READABLE)
def test_mps_is_told_from_lp_format(name):
    assert not differences(read_lp(case(name)), read_text(case(name)))


@pytest.mark.parametrize(
    "text",
    [
        "MAXIMUM\nx\nSUCH  THAT\nx<=4\nEND",
        "max x\nst x <= 4\nend",
        "maximise obj: x\ns.t.\n-x => -4\nbin\ngen\nsemi-continuous\nsos\nend",
        "Maximize:\n x\nSubject To:\n x <= 4\nEnd",
        "max\n max:\n+1 x\nst\n st:\n+1 x\n<=\n+4\nend",
        "max\n x\nst\nLazy Constraints 3\n x <= 4\nend",
        "max\n x\nBounds x <= 4\nend",
        "max\n obj: gen\nst\n gen + bin <= 4\nbounds\n gen free\n bin >= 0\nend",
        "max\n 2 x - -1 y + -3 y + 2\nst\n x <= 1\nend",
        "Maximize x Subject To x <= 9 Bounds x <= 4 End",
        "Maximize x + 1 Subject To a: x <= 9 b: x <= 3\nEnd",
        "max x - y - z st x <= 9 bounds 1 <= x <= 4 generals y binaries z end",
        "max x\nst\n x <= 9\nBounds:\n x <= 4\nEnd",
        "max -x\nst\n x <= 9\nBounds:\n x >= -4\nEnd",
        "max x + y\nst\nbounds\n 1 <= x 1 <= y x <= 3 y = 1\nend",
        "max x\nst\nbounds\n -\n1\n <=\n x\n <=\n 4\nend",
        "max -x\nst\nbounds\n +-4 <= x <= --4\nend",
        "max x\n\\* constant term = -5 *\\\nst\n x <= 9\nend",
        "max x\nst\n x-y + z <= 3\n y + 0 z <= 1\nend",
        "max\n e1 + 2e\nst\n 1: 1e0 e1 + 2 e <= 4\nend",
    ],
)
def test_spellings_of_one_optimum(text):
    assert solve(read_lp(text), relax=True).objective == pytest.approx(4)


def test_a_file_may_have_no_objective_and_a_row_no_terms():
    model = read_lp("Subject To\n empty: <= 2\n r: x >= 1e20\nEnd")
    assert model.nonzeros == 1 and not model.cost.any()
    assert model.row_upper.tolist() == [2, inf] and model.row_lower.tolist() == [-inf, inf]


@pytest.mark.parametrize(
    "name", ["x(1,2)", "flow[a-b,12:00]", "x.y", "_1", "infeed", "Köln", "需要", "a#1", "n" * 999]
)
def test_names(name):
    model = read_lp(lp_text(f"{name}: 2 {name}+y <= 1", objective=name), strict=True)
    assert list(model.column_names) == [name, "y"] and list(model.row_names) == [name]


def test_only_a_space_ends_a_name_in_a_file_from_gurobi():
    text = lp_text("r: a-b + 2 1st <= 1", objective="a-b")
    model = read_lp(f"\\ LP format - for model browsing.\n{text}", strict=True)
    assert list(model.column_names) == ["a-b", "1st"]
    [warning] = read_lp(
        f"\\ LP format - for model browsing.\n{lp_text('x <= 1', 'x + 7')}"
    ).warnings
    assert "the number 7 has no column" in warning


def test_made_up_names_are_distinct():
    model = read_lp(lp_text("x <= 1\n R1: x <= 2\n R1: x <= 3\n R1_3: x <= 4"))
    assert list(model.row_names) == ["R1_", "R1", "R1_3_", "R1_3"]


@pytest.mark.parametrize(
    ("rows", "line", "finding", "objective"),
    [
        ("r: x + 2 <= 9", 4, "row 'r' has a constant on the left", 7),
        ("r: x + y\n + x <= 9", 5, "column 'x' has a second coefficient in row 'r'", 4.5),
        ("r: x <= 9\n r: x <= 4", 5, "a second row is named 'r'", 4),
        ("x <= 9\n 0 >= -1", 5, "row 'R2' compares two numbers", 9),
        ("x + a-b <= 9\n b <= 1", 4, "a hyphen follows 'a'", 10),
        ("x <= 9\nBounds: x <= 4", 5, "'Bounds' is followed by a colon", 4),
        ("x <= 9\nBounds\n y <= 4", 6, "column 'y' is in neither the objective nor a row", 9),
        ("x <= 9\nBounds\n x <= 4\n x free", 7, "column 'x' is made free after an upper", 4),
        ("x <= 9\nBounds\n 1 <= x <= 4\n x free", 7, "column 'x' has a repeated bound", 9),
        ("x <= 9\nUser Cuts\n c: x <= 4\nGenerals\n x", 6, "row 'c' is under User Cuts", 9),
        ("x <= 9\nBounds\n x <= 4\n x <= 5", 7, "column 'x' has a repeated bound", 5),
        ("x <= 9\nBounds\n x <= -2", 6, "column 'x' has a negative upper bound", None),
        ("x <= 9\nIntegers\n x", 2, "under Integers, column 'x' has no upper bound", 9),
        ("x <= 9\nBounds\n x <= 5\nBinary\n x", 6, "binary column 'x' has bounds beyond", 1),
        ("x <= 9\nEnd\n\\ a comment\n Solved on Monday.", 7, "text follows End", 9),
    ],
)
def test_disputed_readings_are_warned_of(rows, line, finding, objective):
    model = read_lp(lp_text(rows))
    assert any(warning.startswith(f"m.lp:{line}: {finding}") for warning in model.warnings)
    assert solve(model.relaxation()).objective == pytest.approx(objective)
    with pytest.raises(MpsError, match="Without --strict"):
        read_lp(lp_text(rows), strict=True)


def test_binaries_keep_tighter_bounds_and_are_integer_unless_fixed():
    model = read_lp(lp_text("x + y + z <= 9\nBounds\n x = 1\n y <= 0\nBinaries\n x y\n z"))
    assert model.column_lower.tolist() == [1, 0, 0] and model.column_upper.tolist() == [1, 0, 1]
    assert model.integer.all() and model.integer_columns == [2] and not model.warnings


@pytest.mark.parametrize(
    ("lists", "integer", "upper"),
    [
        ("Generals\n gen\n bin\n x", [0, 1, 2], inf),
        ("Generals\ngen\nx", [0, 1], inf),
        ("bin\ngen\n x", [0], inf),
        ("Bounds\n x free\nBinaries\n x", [0], 1),
    ],
)
def test_a_listed_column_may_be_named_like_a_header(lists, integer, upper):
    model = read_lp(lp_text(f"x + gen + bin <= 9\n{lists}"), strict=True)
    assert model.integer_columns == integer and model.column_upper[0] == upper


def test_cuts_are_left_out_wherever_they_stand():
    rows = f"a: x <= 9\nUser Cuts\n x <= {LONG}\nLazy Constraints\n b: 0.1 x + 0.2 x <= {LONG}"
    model = read_lp(lp_text(rows))
    assert list(model.row_names) == ["a", "b"] and model.objective_name == "obj"
    exact = rational_model(model)
    assert exact.row_upper == [9, F(LONG)] and exact.entries == [(0, 0, 1), (1, 0, F(3, 10))]


@pytest.mark.parametrize("block_size", [7, 2**18])
def test_glpks_constant_and_a_bound_over_lines_keep_their_digits(block_size, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_SIZE", block_size)
    rows = f"\\* constant term = -{LONG} *\\\nBounds\n {LONG}\n <=\n" + "\\" * 600 + "\n x"
    model = rational_model(read_lp("\\" * 600 + "\n" + lp_text(rows), strict=True))
    assert model.offset == -F(LONG) and model.column_lower == [F(LONG)]


def test_options_settle_points_or_are_refused():
    text = lp_text("x <= 9\nBounds\n x <= -2")
    model = read_lp(text, sense="minimize", objective="obj", assume="lower-stays-zero")
    assert model.sense == "minimize" and not model.warnings
    for keyword, option in (("objective", "--objective"), ("rhs_set", "--rhs-set")):
        with pytest.raises(MpsError, match=f"{option} names 'other'"):
            read_lp(text, **{keyword: "other"})


def test_a_line_may_be_longer_than_in_mps(monkeypatch):
    monkeypatch.setattr(source, "MAX_LINE", 2**18)
    objective = " + ".join(f"x{j}" for j in range(10**5))
    assert read_lp(lp_text("x1 <= 1", objective=objective)).columns == 10**5


@pytest.mark.parametrize("block_size", [7, 2**18])
def test_exact_numbers(block_size, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_SIZE", block_size)
    rows = f"""
        -{LONG} <= 0.1 x + 0.2 x - 0.7 + {LONG}
        y <= 0.3
        1e-400 x - {LONG} >= {LONG}
        {LONG} >= y >= -1e-400
        Bounds
        -{LONG} <= x <= {LONG}
        x <= 0.1"""
    text = "\\" * 600 + "\n" + lp_text(rows, objective=f"0.1 - {LONG} x + 0.2 + 0.1 x")
    model, long = rational_model(pickle.loads(pickle.dumps(read_lp(text)))), F(LONG)
    assert model.offset == F(3, 10) and model.cost == [F(1, 10) - long, 0]
    assert sorted(model.entries) == [(0, 0, F(3, 10)), (0, 1, long), (1, 0, F("1e-400")), (2, 1, 1)]
    assert model.row_lower == [F(7, 10) - long, 2 * long, F("-1e-400")]
    assert model.row_upper == [1, None, long]
    assert (model.column_lower, model.column_upper) == ([-long, 0], [F(1, 10), None])


def test_exact_numbers_follow_the_columns_that_are_folded_away():
    rows = f"- ~range_1 + {LONG} x = 0\nBounds\n -{LONG} <= ~range_1 <= 2\n ~constant = 1"
    model = rational_model(read_lp(lp_text(rows, objective=f"{LONG} ~constant")))
    assert model.entries == [(0, 0, F(LONG))] and model.offset == F(LONG) and model.cost == [0]
    assert (model.row_lower, model.row_upper) == ([-F(LONG)], [2])


def test_an_absurd_number_is_refused_for_an_exact_solve():
    with pytest.raises(NumberTooLong, match=r"^m\.lp:4: "):
        rational_model(read_lp(lp_text("x <= 1e-99999999999")))
