"""Disputed points: the reading, its warning and its override."""

import numpy as np
import pytest

from lpsolve_cli import MpsError, read_mps
from testbed.comparison import differences
from tests.support.mps import case, read_text

INF = np.inf
HEAD = "NAME\nROWS\n N c\n L r\nCOLUMNS\n x c 1 r 1\n y c 1 r 1\n"


def dense(model):
    return model.matrix.to_scipy().toarray().tolist()


def look(model, part):
    return np.asarray(getattr(model, part)).tolist()


# fmt: off
CHOICES = [
    ("written_pulp_sense_comment", 1, "--minimize", {"sense": "minimize"},
     "sense", "maximize", "minimize"),
    ("objective_constant", 9, "--assume constant-is-rhs", {"assume": ["constant-is-rhs"]},
     "offset", 41.5, -41.5),
    ("negative_up_no_lower", 11, "--assume lower-stays-zero", {"assume": "lower-stays-zero"},
     "column_lower", [-INF, 0], [0, 0]),
    ("marker_no_bounds", 7, "--assume markers-unbounded", {"assume": ["markers-unbounded"]},
     "column_upper", [1, INF], [INF, INF]),
    ("several_n_rows", 5, "--objective", {"objective": "HOURS"}, "cost", [6, 7], [1, 9]),
    ("multiple_rhs_sets", 11, "--rhs-set", {"rhs_set": "WINTER"}, "row_lower", [6, 0], [15, 4]),
    ("multiple_bound_range_sets", 14, "--range-set", {"range_set": "LOOSE"},
     "row_lower", [8, -INF], [3, -INF]),
    ("multiple_bound_range_sets", 17, "--bound-set", {"bound_set": "ALT"},
     "column_upper", [INF, 5, INF], [INF, INF, 1]),
]
# fmt: on


@pytest.mark.parametrize(
    ("name", "line", "option", "override", "part", "default", "overridden"), CHOICES
)
def test_a_choice_warns_once_and_can_be_overridden(
    name, line, option, override, part, default, overridden
):
    model, other = read_text(case(name)), read_text(case(name), **override)
    (warning,) = (warning for warning in model.warnings if option in warning)
    assert warning.startswith(f"m.mps:{line}: ")
    assert (look(model, part), look(other, part)) == (default, overridden)
    assert set(other.warnings) == set(model.warnings) - {warning}


@pytest.mark.parametrize(
    ("tail", "line", "part", "expected"),
    [
        (" y c 2\n y c 4", 8, "cost", [1, 7]),
        ("BOUNDS\n BV x\n UP x 2", 10, "column_upper", [2, INF]),
        ("RHS\n c 0\n c r 2", 10, "row_upper", [2]),
        ("ENDATA\nNAME two\nROWS\n N d", 10, "cost", [1, 1]),
    ],
)
def test_strict_refuses_what_would_warn(tail, line, part, expected):
    text = f"{HEAD}{tail}\nENDATA"
    model = read_text(text)
    assert look(model, part) == expected
    assert all("--strict" in warning for warning in model.warnings)
    assert [w.split(":")[1] for w in model.warnings] == [str(line)]
    with pytest.raises(MpsError, match="Without --strict") as caught:
        read_text(text, strict=True)
    assert caught.value.line == line


def test_split_columns_are_merged_sorted_and_cleared_of_zeros():
    text = "ROWS\n E a\n E b\nCOLUMNS\n x b 1 b 5\n y b 2 b -2\n x a 4 a 0\n y a 3\nENDATA"
    model = read_text(text)
    assert (dense(model), model.nonzeros) == ([[4, 3], [6, 0]], 3)


@pytest.mark.parametrize(
    ("kind", "rhs", "width", "lower", "upper"),
    [
        ("E", 5, 0, 5, 5),
        ("E", 0, -2, -2, 0),
        ("L", 1e6, 1e20, -INF, 1e6),
        ("G", 1, "-inf", 1, INF),
        ("L", "inf", "inf", -INF, INF),
        ("G", "-1e999", 1e30, -INF, INF),
    ],
)
def test_ranges_at_the_edges(kind, rhs, width, lower, upper):
    model = read_text(f"ROWS\n {kind} r\nRANGES\n r {width}\nRHS\n r {rhs}\nENDATA")
    assert (model.row_lower[0], model.row_upper[0], model.warnings) == (lower, upper, ())


def test_a_space_that_appears_late_and_a_blank_column_name():
    filler = "".join(f"    X{k:<7}  R                    1\n" for k in range(20_000))
    late = "    LAST ONE  R                    2\n              C                    3\n"
    bound = " UP           LAST ONE             4\n"
    model = read_text(f"NAME\nROWS\n N  C\n L  R\nCOLUMNS\n{filler}{late}BOUNDS\n{bound}ENDATA\n")
    last = (model.column_names[-1], model.matrix.data[-1], model.cost[-1], model.column_upper[-1])
    assert (last, model.warnings) == (("LAST ONE", 2, 3, 4), ())


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-16"])
def test_fixed_columns_may_count_characters(encoding):
    text = case("fixed_spaces_in_names").decode().replace("BOLT A  ", "ÖLÄÖÜ ÄÖ")
    model = read_text(text.replace("NEED", "GRÜN").encode(encoding))
    assert (model.column_names[0], model.column_upper[0], model.warnings) == ("ÖLÄÖÜ ÄÖ", 5, ())


def test_fixed_columns_kept_by_tab_stops():
    text = case("fixed_spaces_in_names").replace(b"NET COST             ", b"NET COST\t\t   ")
    assert not differences(read_text(text), read_text(case("fixed_spaces_in_names")))


def test_a_line_that_reads_both_ways():
    text = "ROWS\n N  C\n L  R\nCOLUMNS\n    X C 5     R                    1\nENDATA"
    fixed, free = read_text(text), read_text(text, format="free")
    assert (fixed.column_names, free.column_names, free.cost[0]) == (("X C 5",), ("X",), 5)
    assert fixed.warnings[0].startswith("m.mps:5: ") and "--format free" in fixed.warnings[0]
    assert free.warnings == read_text(text, format="fixed").warnings == ()


def test_a_misaligned_line_among_spaced_names_warns():
    text = case("fixed_spaces_in_names").replace(b" G  NEED 2", b" G  NEED 2\n L extra")
    model = read_text(text)
    assert model.row_names == ("NEED 1", "NEED 2", "extra")
    assert "--format free" in model.warnings[0]


def test_a_dollar_starts_a_name_that_is_declared():
    model = read_text("ROWS\n N c\n L $r $ note\nCOLUMNS\n $x c 1 $r 2 $ note\n y $ empty\nENDATA")
    assert (model.row_names, model.column_names, dense(model)) == (("$r",), ("$x", "y"), [[2, 0]])


def test_a_blank_set_name_is_a_name_and_an_omitted_one_is_not():
    blank = read_text(case("multiple_rhs_sets").replace(b"SUMMER", b"      "))
    assert look(blank, "row_lower") == [6, 0] and "'WINTER'" in blank.warnings[0]
    omitted = read_text(f"{HEAD}BOUNDS\n MI x\n UP b x 3\n UP y 4\nENDATA")
    assert look(omitted, "column_upper") == [3, 4]


def test_an_empty_objsense_needs_the_sense_from_elsewhere():
    text = f"OBJSENSE\n{HEAD}ENDATA"
    with pytest.raises(MpsError, match=r"m\.mps:1: OBJSENSE says neither"):
        read_text(text)
    assert read_text(text, sense="maximize").sense == "maximize"
    assert read_text(f"*SENSE:Minimize\n{text}").sense == "minimize"


def test_a_value_may_be_stated_twice():
    model = read_text(f"{HEAD}RHS\n r 2\n r 2\nBOUNDS\n UP x 1\n UP x 1\nENDATA", strict=True)
    assert (look(model, "row_upper"), look(model, "column_upper")) == ([2], [1, INF])


@pytest.mark.parametrize(("format", "constant"), [("Free", 10), ("Fixed", 10), ("Other", -10)])
def test_glpks_header_settles_the_sign_of_the_constant(format, constant):
    text = f"* Problem:\n* Format:     {format} MPS\n*\n{HEAD}RHS\n RHS1 c 10\nENDATA"
    assert read_text(text).offset == constant


def test_user_cuts_are_left_out():
    text = "ROWS\n N c\nUSERCUTS\n L cut\nLAZYCONS\n G r\nCOLUMNS\n x cut 2 r 3\nRHS\n cut 1 r 6"
    model = read_text(f"{text}\nENDATA")
    assert (model.row_names, dense(model), look(model, "row_lower")) == (("r",), [[3]], [6])
    assert model.warnings[0].startswith("m.mps:4: row 'cut' is a user cut")


@pytest.mark.parametrize(
    ("core", "beside"), [("a.cor", "a.sto"), ("A.COR", "A.STO"), ("a.mps.gz", "a.stoch.gz")]
)
def test_the_core_of_a_stochastic_program_is_named(tmp_path, core, beside):
    (tmp_path / core).write_text(f"{HEAD}ENDATA")
    assert read_mps(tmp_path / core).warnings == ()
    (tmp_path / beside).write_text("STOCH")
    (warning,) = read_mps(tmp_path / core).warnings
    assert "only the core of a stochastic program" in warning


def test_windows_1252_names_stay_distinct():
    model = read_text(b"ROWS\n N \x80\n L \x81\n L \x8d\n L K\xf6ln\nENDATA", objective="€")
    assert (model.objective_name, model.row_names) == ("€", ("\\x81", "\\x8d", "Köln"))


def test_bounds_without_a_set_on_numeric_names():
    text = "ROWS\n N c\nCOLUMNS\n 1 c 1\n 2 c 1\nBOUNDS\n MI 1 0\n UP 2 1\nENDATA"
    model = read_text(text)
    assert (look(model, "column_lower"), look(model, "column_upper")) == ([-INF, 0], [INF, 1])


@pytest.mark.parametrize(
    "text",
    [
        "OBJSENSE\n    max\nOBJNAME g\nROWS\n N c\n N g\nCOLUMNS\n x c 1 g 2\nENDATA",
        "ROWS\n N c\n N g\nOBJNAME\n g\nCOLUMNS\n x c 1 g 2\nOBJSENSE MAXIMISE\nENDATA",
        "OBJSENCE\n MAX\nOBJNAME\n  RHS\nROWS\n N c\n N RHS\nCOLUMNS\n x RHS 2\nENDATA",
        "OBJSENSE MAX\nROWS\n N g\nCOLUMNS\n x g 2\nRHS rhs\nSOS\nQUADOBJ\nENDATA",
    ],
)
def test_headers_in_unusual_places(text):
    model = read_text(text)
    assert (model.sense, look(model, "cost"), model.warnings) == ("maximize", [2], ())


def test_lazy_constraints_are_constraints():
    model = read_text("ROWS\n N c\nLAZYCONS\n G r\nCOLUMNS\n x r 3\nRHS\n r 6\nENDATA")
    assert (dense(model), look(model, "row_lower")) == ([[3]], [6])


def test_lp_solves_origsense_comment_is_not_obeyed():
    assert read_text(f"*<meta origsense='MAX'>\n{HEAD}ENDATA").sense == "minimize"


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("NAME          BLEND    A REMARK", "BLEND"),
        ("NAME          STOCFOR1 (STOCHFOR)", "STOCFOR1"),
        ("NAME week 12", "week 12"),
        ("NAME ROWS", "ROWS"),
    ],
)
def test_the_models_name(line, name):
    assert read_text(f"{line}\nROWS\nENDATA").name == name


def test_integer_columns_are_kept_without_a_warning():
    model = read_text(f"{HEAD} z c 1\nBOUNDS\n BV x\n UI z 4\nENDATA", strict=True)
    assert (model.integer_columns, look(model, "column_upper")) == ([0, 2], [1, INF, 4])
    assert read_text(f"{HEAD}ENDATA").integer is None
