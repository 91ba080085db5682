"""What a model keeps of its file beyond the doubles that a solve needs, and gives back."""

import numpy as np
import pytest

from lpsolve_cli.formats.written import WrittenNumbers
from testbed.comparison import differences
from tests.support.mps import case, exactly, read_text, written, written_lp

THIRD = "0.33333333333333333333333"
FULL = f"""NAME plan
ROWS
 N profit
 N hours
 L cap
 N waste
 G need
COLUMNS
 x profit {THIRD} hours 2
 x cap 0.1 need 1e-400
 x cap 0.2 waste {THIRD}
 M 'MARKER' 'INTORG'
 y profit 3 cap 1
 y hours 0.1 need 1
 y hours 0.2
 M 'MARKER' 'INTEND'
RHS
 rhs hours 7 waste -{THIRD}
 rhs need 0.1 cap 9
RANGES
 rng need 0.2
BOUNDS
 UP b x {THIRD}
 PL b y
ENDATA
"""


def test_further_n_rows_are_kept_apart_from_the_constraints():
    model = read_text(FULL)
    other = model.other_objectives
    assert (model.objective_name, model.row_names) == ("profit", ("cap", "need"))
    assert np.asarray(model.matrix).tolist() == [[0.1 + 0.2, 1], [0, 1]]
    assert (other.row_names, other.row_lower.tolist()) == (("hours", "waste"), [7, -1 / 3])
    assert np.asarray(other.matrix).tolist() == [[2, 0.1 + 0.2], [1 / 3, 0]]
    assert read_text(FULL, objective="hours").other_objectives is None


def test_numbers_as_written():
    model = read_text(FULL)
    numbers, other = WrittenNumbers(model), WrittenNumbers(model.other_objectives)
    assert numbers.long["matrix"] == {(0, 0): "0.3", (1, 0): "1e-400"}
    assert numbers.matrix.data.tolist() == [0.1 + 0.2, 0, 1, 1]
    assert [numbers.text("row_upper", row) for row in (0, 1)] == ["9", "0.3"]
    assert [numbers.text("cost", column=column) for column in (0, 1)] == [THIRD, "3"]
    assert other.long["matrix"] == {(0, 1): "0.3", (1, 0): THIRD}
    assert other.long["row_lower"] == {(1, 0): f"-{THIRD}"}
    assert WrittenNumbers(model.replace(cost=2)).text("cost") == "2"


def test_integer_columns_follow_their_names_into_another_shape():
    model = read_text(FULL)
    assert model.replace(cost=1).integer_columns == [1]
    assert model.replace(column_names=["a", "b"]).integer_columns == [1]
    bounds = {"cost": 1, "column_lower": 0, "column_upper": 5}
    wider = model.replace(matrix=np.ones((2, 3)), column_names=["y", "z", "x"], **bounds)
    assert wider.integer_columns == [0]


def test_mps_gives_everything_back():
    model = read_text(FULL)
    back = read_text(written(model))
    assert exactly(back) == exactly(model)
    assert (back.objective_name, back.integer_columns) == ("profit", [1])
    assert back.column_upper[1] == np.inf
    assert back.other_objectives.row_names == ("hours", "waste")
    for name in ("hours", "waste"):
        one, other = (read_text(text, objective=name) for text in (FULL, written(model)))
        assert exactly(one) == exactly(other)


def test_further_n_rows_follow_their_columns_into_another_shape():
    bounds = {"cost": 1, "column_lower": 0, "column_upper": 5}
    model = read_text(FULL).replace(matrix=np.ones((2, 2)), column_names=["z", "x"], **bounds)
    assert read_text(written(model), objective="hours").cost.tolist() == [0, 2]


@pytest.mark.parametrize("kind", ["L", "G", "E"])
@pytest.mark.parametrize("rhs", ["0.1", "-6.31", THIRD])
@pytest.mark.parametrize("span", ["0.2", "-8.31", "1e-30", f"{THIRD}{'3' * 20}"])
def test_a_range_keeps_its_type_its_doubles_and_its_digits(kind, rhs, span):
    model = read_text(f"ROWS\n {kind} r\nRHS\n r {rhs}\nRANGES\n r {span}\nENDATA")
    back = read_text(written(model))
    assert exactly(back) == exactly(model) and not differences(model, back)
    assert back.range_kinds == model.range_kinds


def test_two_bounds_whose_difference_is_no_double_stay_exact():
    model = read_text("ROWS\n G r\nRHS\n r 0.1\nENDATA").replace(row_upper=0.3)
    back = read_text(written(model))
    assert exactly(back) == exactly(model) and not differences(model, back)


@pytest.mark.parametrize(
    ("name", "write", "complaint", "choice"),
    [
        ("multiple_rhs_sets", written, "'WINTER' on line 11.*--rhs-set", {"rhs_set": "SUMMER"}),
        (
            "multiple_bound_range_sets",
            written_lp,
            "--range-set.*--bound-set",
            {"range_set": "LOOSE", "bound_set": "ALT"},
        ),
    ],
)
def test_only_an_option_drops_a_part_of_the_file(name, write, complaint, choice):
    with pytest.raises(ValueError, match=complaint):
        write(read_text(case(name)))
    assert write(read_text(case(name), **choice))
