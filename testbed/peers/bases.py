"""HiGHS's opinion of our bases."""

import highspy

from testbed.peers.highs import load

STATUSES = {
    "basic": highspy.HighsBasisStatus.kBasic,
    "lower": highspy.HighsBasisStatus.kLower,
    "upper": highspy.HighsBasisStatus.kUpper,
    "zero": highspy.HighsBasisStatus.kZero,
}


def highs_from_basis(model, basis):
    """A HiGHS instance that has solved `model`, starting from `basis`."""
    start = highspy.HighsBasis()
    start.col_status = [STATUSES[status] for status in basis.columns]
    start.row_status = [STATUSES[status] for status in basis.rows]
    start.valid = True
    highs = load(model, solver="simplex", presolve="off")
    assert highs.setBasis(start) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs


def pivots_in_highs(model, basis):
    return highs_from_basis(model, basis).getInfo().simplex_iteration_count
