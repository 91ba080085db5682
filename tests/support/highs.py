"""HiGHS as the reference."""

import highspy
import numpy as np
from scipy.sparse import csc_array

from lpsolve_cli import Model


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


def reference(model):
    """The status and objective by HiGHS's simplex method, without presolve."""
    feasibility = load(model.replace(cost=0.0), presolve="off", solver="simplex")
    feasibility.run()
    if feasibility.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return "infeasible", None
    highs = load(model, presolve="off", solver="simplex")
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return "optimal", highs.getObjectiveValue()
    return "unbounded", None
