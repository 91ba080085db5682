"""Puts a saved JSON result to the check. Only its vectors are used; every figure is recomputed."""

import math

import numpy as np

from lpsolve_cli import verify
from lpsolve_cli.core.methods import METHODS
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.options import Options
from lpsolve_cli.core.result import Status
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.verify.proofs import RAY_PROOFS
from lpsolve_cli.verify.saved.document import (
    Findings,
    SavedResult,
    Unproven,
    lookup,
    require_same_model,
    show,
    unchecked_parts,
)
from lpsolve_cli.verify.sums import Data, RowSums

# Another machine may sum in another order, so a stated figure can be true without being identical.
VALUE_SLACK = 1e-9  # relative, for objectives and activities
MEASURE_SLACK = 0.1  # relative to the measure, or to the tolerance if that is more


def audit(model: Model, saved: SavedResult, tol: float | None = None) -> Findings:
    """Without `tol`, the result may tighten its method's default tolerance but not loosen it."""
    findings = Findings(tol or _default_tolerance(saved), unchecked=unchecked_parts(saved))
    try:
        require_same_model(model, saved)
        match saved["status"]:
            case Status.INFEASIBLE:
                _audit_infeasible(model, saved, findings)
            case Status.UNBOUNDED:
                _audit_unbounded(model, saved, findings)
            case _:
                _audit_point(model, saved, findings)
    except Unproven as gap:
        findings.faults.append(str(gap))
    return findings


def _default_tolerance(saved: SavedResult) -> float:
    default = METHODS.get(str(saved.get("method")), Options()).tolerance
    stored = saved.get("tol")
    if isinstance(stored, float) and stored > 0:
        return min(stored, max(default, Options().tolerance))
    return default


def _audit_infeasible(model: Model, saved: SavedResult, findings: Findings) -> None:
    if crossed := verify.crossed_bounds(model, forgiving=True):
        findings.proof = crossed
    elif fault := verify.dual_ray_fault(model, _ray(model, saved)):
        findings.faults.append(fault)
    else:
        findings.proof = RAY_PROOFS[Status.INFEASIBLE]
    _refuse_objective(saved, findings)


def _ray(model: Model, saved: SavedResult) -> Vector:
    if saved.get("ray") is None and (crossed := verify.crossed_bounds(model)):
        raise Unproven(f"{crossed}, but rounding could have crossed them")
    return _vector(saved, "ray", model.rows)


def _audit_unbounded(model: Model, saved: SavedResult, findings: Findings) -> None:
    ray, x = _vector(saved, "ray", model.columns), _vector(saved, "columns.value", model.columns)
    faults = (
        verify.crossed_bounds(model, forgiving=True),
        verify.primal_ray_fault(model, ray),
        verify.feasibility_fault(model, x),
    )
    findings.faults += filter(None, faults)
    if not findings.faults:
        findings.proof = RAY_PROOFS[Status.UNBOUNDED]
    _refuse_objective(saved, findings)
    _audit_activities(model, saved, x, findings)


def _refuse_objective(saved: SavedResult, findings: Findings) -> None:
    if saved.get("objective") is not None:
        findings.faults.append(f"it states an objective, which no {saved['status']} model has")


def _audit_point(model: Model, saved: SavedResult, findings: Findings) -> None:
    faults, tol = findings.faults, findings.tol
    if saved["status"] != Status.OPTIMAL:
        faults.append(f"{saved['status']} is not a verdict, so there is nothing to prove")
    x = _vector(saved, "columns.value", model.columns)
    y = _vector(saved, "rows.dual", model.rows)
    z = _vector(saved, "columns.reduced_cost", model.columns)
    measures = findings.measures = verify.measure(model, x, y, z)

    if saved["status"] == Status.OPTIMAL:
        # Bounds that cross by a hair would pass the measures.
        crossed = verify.crossed_bounds(model, forgiving=True)
        faults += filter(None, [crossed, *measures.faults(tol)])
        stored = saved.get("tol")
        if not faults:
            findings.proof = f"the point and its duals are optimal to a tolerance of {tol:g}"
        elif isinstance(stored, float) and tol < stored < 1 and measures.holds(stored):
            faults.append(f"it holds only to its own tolerance; to accept that: --tol {stored:g}")

    for name in ("objective", "dual_objective"):
        true = getattr(measures, name)
        _audit_figure(saved, name, true, VALUE_SLACK * (1 + abs(true)), findings)
    for name in ("pinfeas", "dinfeas", "compl", "worst_violation"):
        true = getattr(measures, name)
        _audit_figure(saved, name, true, MEASURE_SLACK * max(true, tol), findings)
    _audit_activities(model, saved, x, findings)


def _audit_figure(
    saved: SavedResult, name: str, true: float, slack: float, findings: Findings
) -> None:
    stated = saved.get(name)
    if stated is None:
        return
    if not (isinstance(stated, float) and math.isfinite(true) and abs(stated - true) <= slack):
        findings.faults.append(f"it states {name} {show(stated)}, but that is {show(true)}")


@np.errstate(all="ignore")
def _audit_activities(model: Model, saved: SavedResult, x: Vector, findings: Findings) -> None:
    if lookup(saved, "rows.activity") is None:
        return
    stated = _vector(saved, "rows.activity", model.rows)
    sums = RowSums(Data(model), x)
    true, terms = sums.totals, sums.terms
    false = ~(np.abs(stated - true) <= VALUE_SLACK * (1 + terms))
    if false.any():
        row = int(false.argmax())
        findings.faults.append(
            f"it states activity {show(stated[row])} for row {model.row_names[row]}, "
            f"but that is {show(true[row])}"
        )


def _vector(saved: SavedResult, path: str, length: int) -> Vector:
    entries = lookup(saved, path)
    if not isinstance(entries, list):
        raise Unproven(f"{path} is missing, or is not a list")
    if len(entries) != length:
        raise Unproven(f"{path} has {len(entries)} entries, but the model needs {length}")
    for position, entry in enumerate(entries, 1):
        if not (isinstance(entry, float) and math.isfinite(entry)):
            raise Unproven(f"entry {position} of {path} is {show(entry)}, not a finite number")
    return np.array(entries, dtype=np.float64)
