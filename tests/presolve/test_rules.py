"""Each rule on the smallest model that shows it."""

import numpy as np
import pytest
from numpy import inf

from lpsolve_cli import Model
from lpsolve_cli.core.certificates import DualRay, Point, PrimalRay
from lpsolve_cli.core.limits import Limits
from lpsolve_cli.presolve import presolve, schedule
from lpsolve_cli.presolve.rules import columns, dominance, parallel, substitution
from tests.presolve.support import faults, optimum, round_trip


@pytest.fixture
def only(monkeypatch):
    """Reduce a model with the cheap rules and the given sweeps alone."""

    def reduce(model, *sweeps):
        monkeypatch.setattr(schedule, "SWEEPS", dict.fromkeys(sweeps, 0.0))
        return round_trip(model)[0]

    return reduce


def answer(presolved):
    point = presolved.verdict() or presolved.undo(optimum(presolved.model))
    return [pytest.approx(list(vector), abs=1e-12) for vector in point[:3]]


def test_singleton_row_takes_the_multiplier_of_the_bound_it_made(only):
    presolved = only(Model([[2]], [3], row_lower=4))
    assert presolved.removed == {"singleton rows": (1, 0), "empty columns": (0, 1)}
    assert answer(presolved) == [[2], [1.5], [0]]


def test_singleton_row_leaves_the_multiplier_of_the_other_bound(only):
    assert answer(only(Model([[2]], [3], row_upper=4))) == [[0], [0], [3]]


def test_empty_and_redundant_rows_have_no_multiplier(only):
    presolved = only(Model([[0, 0], [1, 1]], [-1, -1], row_upper=[0, 2], column_upper=1))
    assert (presolved.removed["empty rows"], presolved.removed["redundant rows"]) == ((1, 0),) * 2
    assert answer(presolved) == [[1, 1], [0, 0], [-1, -1]]


def test_range_loses_the_side_that_cannot_bind(only):
    left = only(Model([[0, 0], [1, 2]], [-1, -1], -1, 4)).model
    assert (list(left.row_lower), list(left.row_upper)) == ([-inf], [4])


def test_forcing_row_takes_the_least_multiplier_that_serves(only):
    presolved = only(Model([[1, 2]], [-1, -6], row_upper=0))
    assert presolved.removed == {"forcing rows": (1, 2)}
    assert answer(presolved) == [[0, 0], [-3], [2, 0]]


def test_fixed_column_moves_into_the_bounds_and_the_offset(only):
    presolved = only(Model([[1, 2, 3]], [1, 3, 5], 10, 10, [0, 0, 2], [inf, inf, 2], offset=1))
    assert presolved.removed == {"fixed columns": (0, 1)}
    assert (list(presolved.model.row_lower), presolved.model.offset) == ([4], 11)
    assert answer(presolved) == [[4, 0, 2], [1], [0, 1, 2]]


def test_column_that_nothing_resists_goes_to_its_bound(only):
    presolved = only(Model([[1, 2, 1]], [-1, -1, 2], row_upper=4, column_lower=[0, 0, 1]))
    assert presolved.removed == {"dual-fixed columns": (0, 1)}
    assert answer(presolved) == [[3, 0, 1], [-1], [0, 1, 3]]


def test_forcing_column_rises_just_enough_for_all_its_rows(only):
    presolved = only(Model([[1, 1], [2, -1]], [0, -1], [3, 8], column_upper=[inf, 2]))
    assert presolved.removed["forcing columns"] == (2, 1)
    assert answer(presolved) == [[5, 2], [0, 0], [0, -1]]


def test_slack_column_becomes_a_range(only):
    presolved = only(Model([[1, 2, 2]], [1, 3, 0], 9, 9, 0, [inf, inf, 1]), columns.absorb_slacks)
    assert (list(presolved.model.row_lower), list(presolved.model.row_upper)) == ([7], [9])
    assert answer(presolved) == [[7, 0, 1], [1], [0, 1, -2]]


@pytest.mark.parametrize(
    ("cost", "expected"),
    [([-1, 1], [[2, 1], [0.5], [-1.5, 0]]), ([1, -1], [[1, 1.5], [1], [0, -3]])],
)
def test_doubleton_equation_gives_the_multiplier_to_the_bound_that_binds(only, cost, expected):
    model = Model([[1, 2]], cost, 4, 4, 0, [2, 1.5])
    presolved = only(model, substitution.doubleton_equations)
    assert presolved.removed["doubleton equations"] == (1, 1)
    assert answer(presolved) == expected


def test_implied_free_singleton_prices_its_row(only):
    model = Model([[2, -1, -1]], [4, -3, 1], 1, 1, 0, [inf, 5, 5])
    presolved = only(model, substitution.implied_free_columns)
    assert presolved.removed["free singleton columns"] == (1, 1)
    assert answer(presolved) == [[3, 5, 0], [2], [0, -1, 3]]


def test_implied_free_column_takes_the_place_of_an_inequality(only):
    model = Model([[1, -1, -1], [1, 1, 3]], [-1, -3, -3], [1, -inf], [inf, 9])
    presolved = only(model, substitution.implied_free_columns)
    assert presolved.removed == {"implied free columns": (1, 0)}
    assert answer(presolved) == [[5, 4, 0], [1, -2], [0, 0, 4]]


def test_substitution_refuses_a_pivot_that_is_small_in_row_and_column(only):
    model = Model([[1e-6, 1, 1], [1, 1, 2]], [1, 1, 1], [1, 2], [1, inf], [-inf, 0, 0], [inf, 1, 1])
    presolved = only(model, substitution.implied_free_columns)
    assert np.abs(presolved.model.matrix.data).max() < 2


def test_parallel_rows_share_out_the_multiplier(only):
    model = Model([[1, 2], [-2, -4]], [1, 3], [1, -20], [5, -4])
    presolved = only(model, parallel.parallel_rows)
    assert (list(presolved.model.row_lower), list(presolved.model.row_upper)) == ([2], [5])
    assert answer(presolved) == [[2, 0], [0, -0.5], [0, 1]]


def test_nearly_parallel_rows_stay(only):
    assert not only(Model([[1, 2], [1, 2 + 1e-9]], [1, 3], 1), parallel.parallel_rows).changed


def test_split_free_column_is_joined(only):
    model = Model([[1, -1, 1], [2, -2, -1]], [1, -1, 0], [-3, -9], [0, 0])
    presolved = only(model, parallel.parallel_columns)
    assert list(presolved.model.column_lower) == [-inf, 0]
    assert answer(presolved)[0] == [0, 4, 1]


def test_dearer_parallel_column_is_fixed(only):
    presolved = only(Model([[1, 2], [1, 2]], [1, 3], [1, 2]), parallel.parallel_columns)
    assert presolved.removed["parallel columns"] == (0, 1)
    assert answer(presolved) == [[2, 0], [0, 1], [0, 1]]


def test_dominated_column_is_fixed(only):
    model = Model([[1, 0, 1], [0, 1, 1]], [1, 2, 4], 1)
    presolved = only(model, dominance.dominated_columns)
    assert presolved.removed["dominated columns"] == (0, 1)
    assert answer(presolved) == [[1, 1, 0], [1, 2], [0, 0, 1]]


def test_twin_columns_do_not_both_go_on_each_others_word(only):
    presolved = only(Model([[1, 1]], [1, 1], 1), dominance.dominated_columns)
    assert presolved.removed["dominated columns"] == (0, 1)


def test_row_that_others_imply_goes(only):
    model = Model([[1, 2, 0], [0, 1, 1], [1, 0, 1]], [-1, -3, -1], row_upper=[2, 3, 5])
    assert only(model, dominance.implied_rows).removed == {"implied rows": (1, 0)}


def test_equation_cancels_its_copy_inside_a_row(only):
    model = Model([[1, 2, 3, 0, 0], [2, 4, 6, 1, 1]], [1, 3, 4, 1, 2], [6, 13], [6, inf])
    presolved = only(model, parallel.sparsify)
    assert presolved.model.nonzeros == 5
    assert answer(presolved)[:2] == [[6, 0, 0, 1, 0], [-1, 1]]


@pytest.mark.parametrize(
    ("model", "kind"),
    [
        (Model([[0]], [1], 1), DualRay),
        (Model([[1], [1]], [1], [2, -inf], [inf, 1]), DualRay),
        (Model([[1, 1]], [1, 1], 3, column_upper=1), DualRay),
        (Model([[1, 2, -1], [-2, -4, 2]], [1, 1, 1], [2, -3]), DualRay),
        (Model([[1]], [1], 1e-12, column_upper=0), DualRay),
        (Model([[1, 1]], [1, 1], 1e9 + 0.5, column_upper=[1e9, 0]), DualRay),
        (Model([[0]], [-1]), PrimalRay),
        (Model([[0]], [-1e-12]), PrimalRay),
        (Model([[1, -1]], [-1, 0], row_upper=1), PrimalRay),
        (Model([[1, -1, 1], [1, -1, -2]], [1, -2, 0], 0, 1), PrimalRay),
    ],
)
def test_presolve_proves_what_it_finds(model, kind):
    ray = presolve(model, Limits()).ray
    assert isinstance(ray, kind)
    assert not faults(model, ray)


@pytest.mark.parametrize(
    "model",
    [
        Model([[1, 1]], [1, 1], 0.3, 0.3, [0.1, 0.2], [0.1, 0.2]),
        Model([[1, 0], [0, 1], [1, 1]], [1, 1], [0.1, 0.2, 0.3], [0.1, 0.2, 0.3]),
        Model([[1, 1, -1], [0, 0, 1]], [1] * 3, [0.3, -1], [0.3, 0], [0.1, 0.2, -1], [0.1, 0.2, 1]),
        Model([[3]], [1], 1, 1, 0, 0.333333333333),
        Model([[1, -1, 0], [1, 0, -1]], [-0.3, 0.1, 0.2], 0, 0, -inf),
    ],
)
def test_rounding_proves_nothing(model):
    point = presolve(model, Limits()).verdict()
    assert isinstance(point, Point)
    assert not faults(model, point)


def test_tiny_coefficients_count():
    model = Model([[1e-8, 1]], [-1, 0], row_upper=1)
    assert presolve(model, Limits()).verdict().x[0] == pytest.approx(1e8)


def test_huge_bound_does_not_swallow_a_small_one():
    model = Model([[1, 1, 1], [1, -1, 2]], [1, -1, 1], [0, -9], [0, 9], [-1e17, -3, -3], 3)
    round_trip(model)


def test_bound_that_would_pass_for_infinite_leaves_the_model_alone():
    model = Model([[1e-12, 0], [1, 1], [1, -2]], [1, 1], [1e12, 0, -inf], [inf, inf, 0])
    left = presolve(model, Limits()).model
    assert np.isfinite(left.column_lower).all() and (left.row_lower < inf).all()
