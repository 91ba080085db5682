"""HiGHS solves what presolve leaves, and the check judges the answer on the given model."""

import highspy
import numpy as np

from lpsolve_cli import Model, Options, verify
from lpsolve_cli.core.certificates import DualRay, Point, PrimalRay
from lpsolve_cli.core.limits import Limits
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.engines.ray_polish import RayPolisher
from lpsolve_cli.presolve import presolve
from testbed.peers.highs import load

INTERIOR = {"solver": "ipx", "run_crossover": "off", "ipm_optimality_tolerance": 1e-10}
VERTEX = {"solver": "simplex"}


def optimum(model, method=VERTEX):
    """An optimal point with valid signs, as an engine would give, or None."""
    highs = load(model, presolve="off", **method)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    solution = highs.getSolution()
    x = np.clip(solution.col_value, model.column_lower, model.column_upper)
    y = _leaning(np.array(solution.row_dual), model.row_lower, model.row_upper)
    z = _leaning(model.cost - model.matrix.rmatvec(y), model.column_lower, model.column_upper)
    return Point(x, y, z)


def dual_ray(model):
    """The duals of the least total violation, or None if the model is feasible."""
    identity = np.eye(model.rows)
    spare = np.zeros(2 * model.rows)
    elastic = Model(
        np.hstack([model.matrix.to_scipy().toarray(), identity, -identity]),
        np.append(np.zeros(model.columns), spare + 1),
        model.row_lower,
        model.row_upper,
        np.append(model.column_lower, spare),
        np.append(model.column_upper, spare + np.inf),
    )
    x, y = optimum(elastic)[:2]
    return DualRay(y) if elastic.cost @ x > 1e-7 else None


def primal_ray(model):
    """The best direction in the unit box, or None if none improves the objective."""
    cone = model.replace(
        row_lower=np.where(np.isfinite(model.row_lower), 0, -np.inf),
        row_upper=np.where(np.isfinite(model.row_upper), 0, np.inf),
        column_lower=np.where(np.isfinite(model.column_lower), 0, -1),
        column_upper=np.where(np.isfinite(model.column_upper), 0, 1),
    )
    d = optimum(cone).x
    return PrimalRay(d) if model.cost @ d < -1e-7 else None


def faults(model, certificate, tol=1e-9):
    match certificate:
        case Point():
            return verify.measure(model, *certificate[:3]).faults(tol)
        case DualRay(ray):
            measured = verify.dual_ray
        case PrimalRay(ray):
            measured = verify.primal_ray
    # Undoing can leave 1e-17 where terms cancel, which every solve drops before the check.
    denoised = RayPolisher(model, type(certificate), Run(Options())).denoised(ray)
    fault = measured(model, ray).normwise_fault() or measured(model, denoised).fault(model)
    return [fault] if fault else []


def round_trip(model):
    """Check every kind of certificate of the reduced model. Returns the Presolved and kinds."""
    model = model.minimizing()
    presolved = presolve(model, Limits())
    left = presolved.model
    assert verify.crossed_bounds(left) is None
    if (verdict := presolved.verdict()) is not None:
        undone = [verdict]
    elif (vertex := optimum(left)) is not None:
        undone = [presolved.undo(vertex)]
        inner = optimum(left, INTERIOR)
        if inner is not None and not faults(left, inner):
            assert not (found := faults(model, presolved.undo(inner), tol=1e-7)), found
    else:
        undone = [presolved.undo(ray) for ray in (dual_ray(left), primal_ray(left)) if ray]
    assert undone
    for certificate in undone:
        assert not (found := faults(model, certificate)), found
    return presolved, {type(certificate) for certificate in undone}


def _leaning(multipliers, lower, upper):
    return np.where(np.isfinite(np.where(multipliers > 0, lower, upper)), multipliers, 0.0)
