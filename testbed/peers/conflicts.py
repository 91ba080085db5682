"""Whether a conflict is irreducible, by HiGHS or in exact arithmetic."""

from fractions import Fraction

import highspy
import numpy as np

from lpsolve_cli import Model
from testbed.peers.highs import load

VERDICTS = {highspy.HighsModelStatus.kOptimal: True, highspy.HighsModelStatus.kInfeasible: False}


def _feasible_in_highs(model):
    """The first verdict that one of HiGHS's methods reaches; None if they all give up."""
    for options in ({"presolve": "off"}, {"presolve": "off", "simplex_strategy": 4}, {}):
        highs = load(model, **options)
        highs.run()
        if highs.getModelStatus() in VERDICTS:
            return VERDICTS[highs.getModelStatus()]
    return None


def faults_of_conflict(explanation):
    """Where HiGHS denies that the named bounds are infeasible, and feasible without any one.

    The subsystem is rebuilt from the names and sides alone.
    """
    model = explanation.model
    members = [("row", member) for member in explanation.rows]
    members += [("column", member) for member in explanation.columns]
    rows = sorted({member.position for member in explanation.rows})
    matrix = model.matrix.to_scipy().tocsr()[rows].tocsc()
    columns = sorted({*matrix.nonzero()[1], *(member.position for member in explanation.columns)})
    kept = {"row": rows, "column": columns}

    def is_feasible(chosen):
        bounds = {
            f"{kind}_{side}": np.full(size, limit)
            for kind, size in (("row", model.rows), ("column", model.columns))
            for side, limit in (("lower", -np.inf), ("upper", np.inf))
        }
        for kind, (position, name, side) in chosen:
            assert getattr(model, f"{kind}_names")[position] == name
            bounds[f"{kind}_{side}"][position] = getattr(model, f"{kind}_{side}")[position]
        bounds = {key: value[kept[key.partition("_")[0]]] for key, value in bounds.items()}
        if not columns:  # HiGHS calls such a model empty, whatever its rows ask
            return bool((bounds["row_lower"] <= 0).all() and (bounds["row_upper"] >= 0).all())
        return _feasible_in_highs(Model(matrix[:, columns], 0.0, **bounds))

    faults = [] if is_feasible(members) is False else ["the set is not found infeasible"]
    for k, (kind, member) in enumerate(members):
        if not is_feasible(members[:k] + members[k + 1 :]):
            faults.append(f"the set is not found feasible without {kind} {member.name}")
    return faults


def is_irreducible_exactly(subsystem):
    """In exact decimals: the members have one dependence, and it proves a conflict.

    This is for sets too delicate for HiGHS. Each row and column has at most one bound.
    """
    matrix = np.vstack([subsystem.matrix.to_scipy().toarray(), np.eye(subsystem.columns)])
    lower = np.r_[subsystem.row_lower, subsystem.column_lower]
    upper = np.r_[subsystem.row_upper, subsystem.column_upper]
    members = np.flatnonzero(np.isfinite(lower) | np.isfinite(upper))
    sign = np.where(np.isfinite(lower), 1, -1)  # so that every member reads "at least"
    bound = np.where(sign > 0, lower, -upper)

    # Keys from zero up are columns; key ~k tracks how much of member k a combination holds.
    pivots, dependences = {}, []
    for k in sorted(members, key=lambda k: np.count_nonzero(matrix[k])):
        line = {j: Fraction(str(sign[k] * matrix[k, j])) for j in matrix[k].nonzero()[0]}
        line[~k] = Fraction(1)
        while (lead := max(line)) in pivots:
            factor = line[lead] / pivots[lead][lead]
            line |= {j: line.get(j, 0) - factor * value for j, value in pivots[lead].items()}
            line = {j: value for j, value in line.items() if value}
        if lead < 0:
            dependences.append([line.get(~member, 0) for member in members])
        else:
            pivots[lead] = line
    if len(dependences) != 1 or min(dependences[0]) <= 0:
        return False
    return np.dot(dependences[0], [Fraction(str(value)) for value in bound[members]]) > 0
