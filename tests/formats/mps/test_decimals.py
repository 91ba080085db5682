"""What an exact solve takes a file's numbers to be."""

import pickle
import random
from fractions import Fraction as F

import pytest

from lpsolve_cli.rational.model import NumberTooLong, rational_model
from tests.formats.mps.fuzz import check_decimals
from tests.support.mps import read_text

LONG = "0.10000000000000000001"  # the same double as 0.1


def model_of(columns, rest="", rows=" L r\n", **keywords):
    return read_text(f"ROWS\n N c\n{rows}COLUMNS\n{columns}\n{rest}\nENDATA", **keywords)


def exact(*parts, **keywords):
    return rational_model(pickle.loads(pickle.dumps(model_of(*parts, **keywords))))


@pytest.mark.parametrize(
    "text",
    ["0.1", LONG, f"-{LONG}", "+0.10000000000000001", "9007199254740993", "4e-324", "1e-400"],
)
def test_every_part_has_the_number_as_written(text):
    rest = f"RHS\n s r {text} c {text}\nBOUNDS\n FX b x {text}"
    model = exact(f" x c {text} r {text}", rest, " E r\n")
    assert model.entries == [(0, 0, F(text))] and model.offset == -F(text)
    assert model.cost == model.row_lower == model.row_upper == [F(text)]
    assert model.column_lower == model.column_upper == [F(text)]


@pytest.mark.parametrize("size", ["0.1", LONG, "1e-400", "0." + "3" * 40])
@pytest.mark.parametrize(
    ("kind", "sign", "down"),
    [("L", "", 1), ("L", "-", 1), ("G", "", 0), ("G", "-", 0), ("E", "", 0), ("E", "-", 1)],
)
def test_a_range_is_added_exactly(kind, sign, down, size):
    model = exact(" x r 1", f"RHS\n s r 0.3\nRANGES\n s r {sign}{size}", f" {kind} r\n")
    lower = F("0.3") - down * F(size)
    assert (model.row_lower, model.row_upper) == ([lower], [lower + F(size)])


@pytest.mark.parametrize(
    "terms", [("0.1", "0.2"), ("0.1", "0.2", "-0.3"), (LONG, "-0.1"), (LONG, "1e-30", "0.2")]
)
def test_repeated_entries_are_summed_exactly(terms):
    model = exact("".join(f" x c {term} r {term}\n" for term in terms))
    total = sum(map(F, terms))
    assert model.cost[0] == total
    assert [value for _, column, value in model.entries if column == 0] == [total] * bool(total)


@pytest.mark.parametrize(("first", "last"), [(LONG, "0.1"), ("0.1", LONG)])
def test_the_last_value_applies_even_if_the_doubles_are_equal(first, last):
    rest = f"RHS\n s r {first} r {last}\nRANGES\n s r {first} r {last}\n"
    model = exact(" x r 1", f"{rest}BOUNDS\n FX b x {first}\n FX b x {last}")
    assert model.row_upper == model.column_lower == model.column_upper == [F(last)]
    assert model.row_lower == [0]


def test_dropped_rows_shift_nothing():
    rest = f"RHS\n s spare 1e-99999 r {LONG}\n s c {LONG}"
    model = exact(f" x spare 1e-99999 r {LONG}", rest, " N spare\n L r\n", assume="constant-is-rhs")
    assert model.entries == [(0, 0, F(LONG))] and model.row_upper == [model.offset] == [F(LONG)]


def test_a_changed_number_sheds_its_spelling():
    model = rational_model(model_of(f" x c {LONG} r {LONG}").replace(cost=[0.3]))
    assert model.cost == [F(3, 10)] and model.entries == [(0, 0, F(LONG))]


@pytest.mark.parametrize("text", ["1e-999999999999", "0." + "7" * 10**6], ids=["tiny", "long"])
@pytest.mark.parametrize("earlier", ["y r 1", f"x r {LONG}"])
def test_an_absurd_number_is_refused_with_its_line(text, earlier):
    model = model_of(f" {earlier}\n x r {text}")
    with pytest.raises(NumberTooLong, match=r"^m\.mps:6: .* more than 10,000 digits"):
        rational_model(model)


def test_numbers_as_programs_print_them_are_seldom_kept():
    rng = random.Random(0)
    values = [rng.uniform(-9, 9) for _ in range(1000)]
    model = model_of("".join(f" x{k} c {x} r {x:.12e}\n" for k, x in enumerate(values)))
    assert len(list(model.decimals.spellings)) < 20


def test_random_numbers_are_taken_as_written():
    for seed in range(300):
        check_decimals(seed)
