"""The library as a guest in someone else's program."""

import inspect
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import sparse

import lpsolve_cli
from lpsolve_cli import Model, Options, Status, solve
from testbed.generators.random_lps import random_lp
from tests.support.mps import CASES

MATRIX = np.array([[1, 2, 1], [-1, 1, 0]])
FORMS = [
    np.ndarray.tolist,
    np.asfortranarray,
    lambda a: a.astype(np.float32),
    sparse.csr_array,
    sparse.csc_matrix,
    sparse.lil_array,
    sparse.dok_array,
    # Repeated and zero entries, out of order.
    lambda a: sparse.coo_array(
        ([1, 0, 1, 1, -1, 1, 1], ([1, 1, 0, 0, 1, 0, 0], [1, 2, 1, 1, 0, 2, 0]))
    ),
]


def bakery(matrix=MATRIX):
    return Model(matrix, [3, 7, 1], [-np.inf, 1], [20, 1], sense="maximize", offset=5)


@pytest.mark.parametrize("form", FORMS)
def test_any_array_makes_the_same_model(form):
    model = bakery(form(MATRIX))
    assert model.nonzeros == 5
    assert np.array_equal(model.matrix.to_scipy().toarray(), MATRIX)
    result = solve(model)
    assert (result.status, result.objective) == ("optimal", pytest.approx(72))
    assert [*result.x, *result.y, *result.z] == pytest.approx(
        [6, 7, 0, 10 / 3, 1 / 3, 0, 0, -7 / 3], abs=1e-5
    )


def test_the_callers_arrays_stay_the_callers():
    matrix, cost = sparse.csc_array(MATRIX.astype(float)), np.ones(3)
    model = Model(matrix, cost)
    matrix.data[:], cost[:] = 9, 9
    assert (model.matrix.data.max(), model.cost.max()) == (2, 1)


def test_progress_receives_the_history():
    seen = []
    result = solve(bakery(), progress=seen.append, presolve=False)
    assert seen == result.history
    assert seen[-1].iteration == result.iterations > 0


def test_progress_can_stop_the_solve():
    def stop(row):
        if row.iteration == 2:
            raise KeyboardInterrupt

    result = solve(bakery(), progress=stop, presolve=False)
    assert (result.status, len(result.x)) == (Status.INTERRUPTED, 3)


def test_models_and_results_pickle():
    result = pickle.loads(pickle.dumps(solve(bakery())))
    assert solve(result.model).objective == result.objective


def test_threads_and_repeats_give_the_same_bits():
    models = [random_lp(seed, size=30) for seed in range(8)]
    alone = [solve(model).x.tolist() for model in models]
    with ThreadPoolExecutor(4) as pool:
        assert [result.x.tolist() for result in pool.map(solve, models)] == alone


def test_every_public_name_is_documented():
    for name in lpsolve_cli.__all__:
        assert inspect.getdoc(getattr(lpsolve_cli, name)), name


GUEST = """
import io, logging, os, signal, sys, threading, warnings
import numpy as np

def state():
    return (
        dict(os.environ), os.getcwd(), np.geterr(), np.get_printoptions(), list(warnings.filters),
        np.random.get_state()[1].tolist(), signal.getsignal(signal.SIGINT), sys.stdout, sys.stderr,
        list(logging.root.handlers), sys.getrecursionlimit(), threading.active_count(),
    )

os.environ.pop("OPENBLAS_NUM_THREADS", None)
before = state()
from lpsolve_cli import Options, linprog, read_mps, solve, write_mps
for path in sys.argv[1:]:
    model = read_mps(path)
    assert solve(model, relax=True).status.is_verdict
    write_mps(model, io.BytesIO())
assert linprog([1], [[-1]], [-2]).success
assert state() == before
"""


def test_nothing_is_printed_and_nothing_changes():
    names = ("written_pulp_sense_comment", "both_infeasible", "unbounded_ray")
    command = [sys.executable, "-W", "error", "-c", GUEST, *(CASES / f"{n}.mps" for n in names)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_an_unnamed_model_can_change_its_shape():
    model = Model([[1, 1]], [1, 2], row_lower=1)
    taller = model.replace(matrix=[[1, 1], [0, 1]], row_lower=[1, 0.5], row_upper=np.inf)
    assert list(taller.row_names) == ["R0", "R1"] and solve(taller).objective == pytest.approx(1.5)


@pytest.mark.parametrize("name", [name for name, on in vars(Options()).items() if type(on) is bool])
def test_a_word_is_not_a_switch(name):
    with pytest.raises(ValueError, match=f"{name} must be True or False, not 'no'"):
        Options(**{name: "no"})
    assert not getattr(Options(**{name: np.False_}), name)
