"""HiGHS as the reference."""

import highspy
import numpy as np
from scipy.sparse import csc_array

from lpsolve_cli import Model

VERDICTS = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
}
DUAL = {"solver": "simplex"}
PRIMAL = DUAL | {"simplex_strategy": 4}
PRESOLVED = {"presolve": "on"}


def quiet_highs(**options):
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        assert highs.setOptionValue(name, value) == highspy.HighsStatus.kOk, name
    return highs


def load(model, **options):
    """A HiGHS instance that holds `model`."""
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = model.rows, model.columns
    lp.col_cost_, lp.offset_ = model.cost.copy(), model.offset
    lp.col_lower_, lp.col_upper_ = model.column_lower.copy(), model.column_upper.copy()
    lp.row_lower_, lp.row_upper_ = model.row_lower.copy(), model.row_upper.copy()
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = map(np.copy, model.matrix[1:])
    if model.sense == "maximize":
        lp.sense_ = highspy.ObjSense.kMaximize
    highs = quiet_highs(**options)
    highs.passModel(lp)
    return highs


def to_model(lp):
    """A `HighsLp` as our Model."""
    matrix = lp.a_matrix_
    return Model(
        csc_array((matrix.value_, matrix.index_, matrix.start_), shape=(lp.num_row_, lp.num_col_)),
        lp.col_cost_,
        lp.row_lower_,
        lp.row_upper_,
        lp.col_lower_,
        lp.col_upper_,
        sense="maximize" if lp.sense_ == highspy.ObjSense.kMaximize else "minimize",
        offset=lp.offset_,
        row_names=lp.row_names_ or None,
        column_names=lp.col_names_ or None,
    )


def read_with_highs(path):
    highs = quiet_highs()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return to_model(highs.getLp())


def run_to_verdict(model):
    """A HiGHS instance that has proved something of `model`, and the status that it found.

    If the first method gives up, the others are tried. If they all do, there is no reference.
    """
    failures = []
    for options in (DUAL, PRIMAL, PRESOLVED):
        highs = load(model, **{"presolve": "off"} | options)
        highs.run()
        if highs.getModelStatus() in VERDICTS:
            return highs, VERDICTS[highs.getModelStatus()]
        failures.append(highs.getModelStatus().name)
    raise AssertionError(f"HiGHS reached no verdict: {', '.join(failures)}")


def is_feasible(model):
    return run_to_verdict(model.replace(cost=0.0))[1] == "optimal"


def reference(model):
    """The status and objective by HiGHS's simplex method, without presolve."""
    if not is_feasible(model):
        return "infeasible", None
    highs, status = run_to_verdict(model)
    assert status != "infeasible", "HiGHS found a feasible point, and then none"
    return status, highs.getObjectiveValue() if status == "optimal" else None
