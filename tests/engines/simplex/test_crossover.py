import numpy as np
import pytest

from lpsolve_cli import Model, read_mps, verify
from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.limits import LimitReached, Limits
from lpsolve_cli.core.options import Options
from lpsolve_cli.core.result import Status
from lpsolve_cli.engines.simplex import crossover
from lpsolve_cli.pipeline.budget import Budget
from lpsolve_cli.pipeline.log import Log
from lpsolve_cli.pipeline.plan import Ending, Plan
from lpsolve_cli.pipeline.run import run
from lpsolve_cli.presolve.problem import Problem
from lpsolve_cli.vertex import ranging
from testbed.generators.random_lps import random_lp
from testbed.generators.transforms import rescaled
from testbed.peers.bases import pivots_in_highs
from testbed.peers.highs import reference
from tests.support.command import INFEASIBLE, WORKSHOP
from tests.support.data import each_model
from tests.support.engines import solve


def cross_over(model, point, limits=None):
    problem, check = Problem(model.minimizing()), verify.Check(model, 1e-10)
    plan = Plan(problem, check, Options(), lambda _: crossover.CROSSOVER, start=point)
    return run(plan, Budget(limits or Limits()), Log())


def assert_optimal_vertex(result):
    model, basis = result.model, result.basis
    assert result.status == "optimal" and basis is not None, result.warnings
    assert verify.measure(model, result.x, result.y, result.z).holds(1e-9)
    statuses = np.array(basis.columns + basis.rows)
    values, prices = np.r_[result.x, result.activity], np.r_[result.z, result.y]
    assert (statuses == "basic").sum() == model.rows
    assert not prices[statuses == "basic"].any()
    for status, places in (
        ("lower", np.r_[model.column_lower, model.row_lower]),
        ("upper", np.r_[model.column_upper, model.row_upper]),
        ("zero", np.zeros(len(values))),
    ):
        assert (values == places)[statuses == status].all()


@pytest.mark.parametrize("kind", ["optimal", "degenerate"])
def test_random_models_reach_a_basis_that_highs_accepts(kind):
    for seed in range(100):
        model = random_lp(seed, kind, size=5 + seed % 40)
        result = solve(model, vertex=True)
        assert_optimal_vertex(result)
        assert result.objective == pytest.approx(reference(model)[1], rel=1e-12, abs=1e-11)
        assert pivots_in_highs(model, result.basis) == 0


def test_badly_scaled_models():
    for seed in range(60):
        model = random_lp(seed, "degenerate", size=25)
        result = solve(rescaled(model, seed, decades=3), vertex=True)
        assert_optimal_vertex(result)
        assert result.objective == pytest.approx(reference(model)[1], rel=1e-9, abs=1e-9)


def test_the_simplex_method_recovers_from_a_useless_point():
    for seed in range(100):
        model, rng = random_lp(seed, "degenerate", size=40), np.random.default_rng(seed)
        point = Point(*(rng.normal(size=n) for n in (model.columns, model.rows, model.columns)))
        vertex = cross_over(model, point).report
        assert vertex.measures.objective == pytest.approx(reference(model)[1], abs=1e-9)


def test_a_model_that_makes_the_textbook_method_cycle():
    beale = Model(
        [[0.25, -8, -1, 9], [0.5, -12, -0.5, 3], [0, 0, 1, 0]],
        [-0.75, 20, -0.5, 6],
        row_upper=[0, 0, 1],
    )
    vertex = cross_over(beale, Point(np.zeros(4), np.zeros(3), beale.cost)).report
    assert vertex.certificate.x.tolist() == [1, 0, 1, 0]


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"tol": 1e-2},
        {"presolve": False},
        {"method": "stable"},
        {"method": "potential", "tol": 1e-4},
        {"method": "hybrid"},
    ],
)
def test_a_planner_sees_whole_numbers(settings):
    result = solve(WORKSHOP, vertex=True, **settings)
    assert (result.x.tolist(), result.activity.tolist()) == ([2, 6], [2, 12, 18])
    assert (result.y.tolist(), result.z.tolist(), result.objective) == ([0, 1.5, 1], [0, 0], 36)
    assert result.basis == (["basic", "basic"], ["basic", "upper", "upper"])


def test_decimal_data_gives_whole_numbers_too():
    model = Model([[0.1, 0], [0.1, -1]], [1, 1], [0.3, 0.3], [0.3, 0.3], -np.inf)
    assert solve(model, vertex=True).x.tolist() == [3, 0]


def test_refinement_undoes_the_rounding_of_an_ill_conditioned_basis():
    order = np.arange(7)
    hilbert = 360360 / (order[:, None] + order + 1)  # whole numbers; condition 5e8
    rhs = hilbert @ (order + 1)
    result = solve(Model(hilbert, np.ones(7), rhs, rhs, -np.inf), vertex=True)
    assert result.x.tolist() == [1, 2, 3, 4, 5, 6, 7]


def test_a_corner_rather_than_a_blend():
    size = 12  # every assignment is optimal, and the interior answer is their average
    matrix = np.vstack([np.kron(np.eye(size), np.ones(size)), np.tile(np.eye(size), size)])
    result = solve(Model(matrix, np.ones(size**2), 1, 1), vertex=True)
    assert_optimal_vertex(result)
    assert set(result.x) == {0, 1}


def test_a_free_column_is_basic_unless_nothing_holds_it():
    model = Model([[1, 0]], [0, 0], 1, 3, -np.inf)
    result = solve(model, vertex=True)
    assert result.basis.columns == ["basic", "zero"]
    assert result.x.tolist() in ([1, 0], [3, 0])


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0), (2, 2)])
def test_models_without_entries(shape):
    result = solve(Model(np.zeros(shape), -1.0, -1, 1, 0, 5), ranging=True)
    assert result.basis == (["upper"] * shape[1], ["basic"] * shape[0])
    assert result.ranging.cost_high.tolist() == [0] * shape[1]


def test_only_an_optimum_is_crossed_over():
    assert solve(WORKSHOP).basis is None
    assert solve(INFEASIBLE, vertex=True).basis is None


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (LimitReached(Status.TIME_LIMIT, "out of time"), "out of time"),
        (KeyboardInterrupt(), "interrupted"),
        (MemoryError(), "out of memory"),
    ],
)
@pytest.mark.parametrize("step", ["push_to_basis", "find_ranges"])
def test_a_failure_keeps_what_was_known_and_says_so(monkeypatch, error, cause, step):
    def fail(*_):
        raise error

    kept, notes = solve(WORKSHOP, vertex=step == "find_ranges"), []
    monkeypatch.setattr(ranging if step == "find_ranges" else crossover, step, fail)
    result = solve(WORKSHOP, ranging=True, notes=notes.append)
    assert (result.status, result.basis, result.ranging) == ("optimal", kept.basis, None)
    assert result.x.tolist() == kept.x.tolist()
    assert cause in result.warnings[-1] and notes[-1].text == result.warnings[-1]


def test_a_basis_that_fails_the_check_is_refused():
    nearly_feasible = Model([[1, 1], [1, 1]], [1, 2], [1.00001, -np.inf], [np.inf, 1])
    point = Point(np.array([1.0, 0.0]), np.array([1.0, 0.0]), np.array([0.0, 1.0]))
    outcome = cross_over(nearly_feasible, point)
    assert outcome.ending is Ending.STALLED and "PInfeas" in outcome.report.measures.faults(1e-7)[0]


def test_the_time_limit_reaches_into_the_pivoting():
    class Expiring(Limits):
        checks = 0

        def check(self):
            self.checks += 1
            if self.checks > 1:
                raise LimitReached(Status.TIME_LIMIT)

    size = 3000
    model = Model(np.ones((1, size)), np.zeros(size), size, size)
    outcome = cross_over(model, Point(np.ones(size), np.zeros(1), model.cost), Expiring())
    assert outcome.limit.status == "time_limit"


@each_model("netlib", lambda entry: entry.name not in ("qap12", "qap15"))
def test_netlib(entry):
    model = read_mps(entry.path)
    result = solve(model, vertex=True)
    assert_optimal_vertex(result)
    assert result.objective == pytest.approx(entry.objective, rel=1e-9)
    assert pivots_in_highs(model, result.basis) <= 10


@each_model("netlib", lambda entry: entry.nonzeros < 5000)
def test_netlib_from_a_rough_point(entry):
    result = solve(read_mps(entry.path), vertex=True, tol=1e-3)
    assert_optimal_vertex(result)
    assert result.objective == pytest.approx(entry.objective, rel=1e-9)


@pytest.mark.parametrize("ranging", [False, True])
def test_an_interrupt_during_a_note_keeps_the_vertex(ranging):
    def interrupt(note):
        if note.topic in ("Crossover", "Ranging"):
            raise KeyboardInterrupt

    result = solve(WORKSHOP, vertex=True, ranging=ranging, notes=interrupt)
    assert_optimal_vertex(result)
    (warning,) = result.warnings
    assert ("ranges" if ranging else "only the tolerances") in warning
