"""`linprog`, with the arguments and the result of `scipy.optimize.linprog`."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from lpsolve_cli.adapters.guest import logs, refusal, solve_for_host, warn
from lpsolve_cli.adapters.settings import FIELDS, options_from
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.options import Options
from lpsolve_cli.core.result import Iteration, Result, Status
from lpsolve_cli.core.sparse import Mask, Vector, validated

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

OUTCOMES = {
    Status.OPTIMAL: (0, "Optimization terminated successfully."),
    Status.ITERATION_LIMIT: (1, "Iteration limit reached."),
    Status.TIME_LIMIT: (1, "Time limit reached."),
    Status.INFEASIBLE: (2, "The problem is infeasible."),
    Status.UNBOUNDED: (3, "The problem is unbounded."),
    Status.MEMORY_LIMIT: (4, "Memory limit reached."),
    Status.STALLED: (4, "Numerical difficulties encountered."),
}
# SciPy's names for methods. All but the last promise a basic solution.
METHODS: dict[str, dict[str, Any]] = {
    "highs": {},
    "highs-ds": {"method": "simplex", "variant": "dual"},
    "highs-ipm": {"method": "ipm", "vertex": True},
    "revised simplex": {"method": "simplex"},
    "simplex": {"method": "simplex"},
    "interior-point": {"method": "ipm"},
}
DEFAULT_OPTIONS = options_from({})
FEW_CELLS = 10_000  # a matrix this small is sooner stacked and converted as a dense one
RENAMED_OPTIONS = {"maxiter": "max_iter"}
TOLERANCES = (
    "primal_feasibility_tolerance",
    "dual_feasibility_tolerance",
    "ipm_optimality_tolerance",
)


class LinprogResult(dict[str, Any]):
    """A dictionary whose keys are attributes too, like SciPy's OptimizeResult."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return list(self)

    def __repr__(self) -> str:
        width = max(map(len, self), default=0)
        indent = "\n" + " " * (width + 2)
        lines = (f"{key:>{width}}: {value}".replace("\n", indent) for key, value in self.items())
        return "\n".join(lines)


def linprog(
    c: ArrayLike,
    A_ub: Any = None,
    b_ub: ArrayLike | None = None,
    A_eq: Any = None,
    b_eq: ArrayLike | None = None,
    bounds: Any = (0, None),
    method: str | None = None,
    callback: Callable[[LinprogResult], object] | None = None,
    options: Mapping[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
) -> LinprogResult:
    """Minimise `c @ x` subject to `A_ub @ x <= b_ub`, `A_eq @ x == b_eq` and `bounds`.

    `method` is one of ours or one of SciPy's. The default is a vertex by the fastest method.
    `options` takes SciPy's `maxiter`, `disp`, `presolve`, `time_limit` and tolerances, and the
    fields of `Options`. `callback` receives each iteration's `nit` and `fun`. `x0` is not used.

    Raises ValueError for malformed input. It does so too if `integrality` marks a variable that its
    bounds do not fix, unless `options` has `relax=True`.
    """
    cost = _flat("c", c)
    if not len(cost):
        raise ValueError("c must hold at least one cost")
    A_ub, b_ub = _constraints("ub", A_ub, b_ub, len(cost))
    A_eq, b_eq = _constraints("eq", A_eq, b_eq, len(cost))
    row_upper = np.concatenate([b_ub, b_eq])
    row_lower = row_upper.copy()
    row_lower[: len(b_ub)] = -np.inf
    limits = (row_lower, row_upper, *_bounds(bounds, len(cost)))
    model = Model(_stacked(A_ub, A_eq), cost, *limits, integer=_integer(integrality, len(cost)))

    given = dict(options or {})
    log = logs("disp", given.pop("disp", False))
    chosen = _options(method, given) if method or given else DEFAULT_OPTIONS
    if not chosen.relax:
        model.require_continuous('options={"relax": True}')
    progress = partial(_report, callback) if callback else None
    return _translate(solve_for_host(model, chosen, log, progress), b_ub, b_eq)


def _report(callback: Callable[[LinprogResult], object], row: Iteration) -> None:
    state = {"status": 0, "success": False, "phase": 1, "message": ""}
    callback(LinprogResult(nit=row.iteration, fun=row.objective, **state))


def _flat(label: str, values: ArrayLike | None) -> Vector:
    vector = np.asarray(() if values is None else values, dtype=np.float64)
    if vector.ndim != 1:
        vector = np.atleast_1d(vector.squeeze())
    if vector.ndim != 1:
        raise ValueError(f"{label} must have one dimension, not the shape {vector.shape}")
    if np.count_nonzero(np.isnan(vector)):  # on a short vector `any` takes thrice as long
        raise ValueError(f"{label} must not hold NaN or None")
    return vector


def _constraints(kind: str, matrix: Any, rhs: ArrayLike | None, columns: int) -> tuple[Any, Vector]:
    if not hasattr(matrix, "tocsc"):
        matrix = np.asarray(() if matrix is None else matrix, dtype=np.float64)
        matrix = matrix.reshape(0, columns) if matrix.shape == (0,) else matrix
    if matrix.ndim != 2 or matrix.shape[1] != columns:
        raise ValueError(
            f"A_{kind} must have two dimensions and a column for each of the {columns} entries "
            f"of c, not the shape {matrix.shape}"
        )
    if not isinstance(matrix, np.ndarray):
        matrix = validated(matrix, f"A_{kind}")
        if math.prod(matrix.shape) <= FEW_CELLS:
            matrix = matrix.toarray()
    vector = _flat(f"b_{kind}", rhs)
    if len(vector) != matrix.shape[0]:
        raise ValueError(
            f"b_{kind} must have an entry for each of the {matrix.shape[0]} rows of A_{kind}, "
            f"not {len(vector)}"
        )
    return matrix, vector


def _stacked(top: Any, bottom: Any) -> Any:
    if not bottom.shape[0]:
        return top
    if not top.shape[0]:
        return bottom
    if isinstance(top, np.ndarray) and isinstance(bottom, np.ndarray):
        return np.concatenate([top, bottom])
    from scipy import sparse

    return sparse.vstack([sparse.csr_array(block) for block in (top, bottom)])


def _bounds(bounds: Any, columns: int) -> tuple[ArrayLike, ArrayLike]:
    if hasattr(bounds, "lb"):  # a scipy.optimize.Bounds
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    pairs = np.array(() if bounds is None else bounds, dtype=np.float64)  # None becomes NaN
    if pairs.size == 0:
        pairs = np.array([0.0, np.inf])
    if pairs.shape in ((2,), (1, 2), (2, 1)):
        pairs = pairs.ravel()  # the model repeats it
    elif pairs.shape != (columns, 2):
        raise ValueError(
            f"bounds must be one (lower, upper) pair or {columns} of them, "
            f"not of the shape {pairs.shape}"
        )
    return np.fmax(pairs[..., 0], -np.inf), np.fmin(pairs[..., 1], np.inf)  # these drop NaN


def _integer(integrality: ArrayLike | None, columns: int) -> Mask | None:
    """SciPy's codes are 0 for continuous, 1 for integer, and 2 and 3 for their semi- kinds."""
    if integrality is None or not np.any(integrality):
        return None
    codes = _flat("integrality", integrality)
    if len(codes) not in (1, columns) or not np.isin(codes, range(4)).all():
        raise ValueError(f"integrality must be one code from 0 to 3, or {columns} of them")
    if codes.max() > 1:
        raise ValueError(refusal("integrality asks for a semi-continuous or semi-integer variable"))
    return np.broadcast_to(codes == 1, columns)


def _options(method: str | None, options: dict[str, Any]) -> Options:
    given = {RENAMED_OPTIONS.get(k, k): value for k, value in options.items() if value is not None}
    tolerances = [given.pop(name) for name in TOLERANCES if name in given]
    if unknown := sorted(given.keys() - FIELDS):
        warn(f"linprog ignores the options {', '.join(unknown)}")
    named = METHODS.get(method.lower(), {"method": method.lower()}) if method else {}
    chosen = options_from(named | {k: given[k] for k in given.keys() & FIELDS})
    if not tolerances or chosen.tol:
        return chosen
    # Our one tolerance stands for all three, so it loosens only when they all do.
    if len(tolerances) < len(TOLERANCES):
        tolerances.append(chosen.tolerance)
    return replace(chosen, tol=min(tolerances))


def _translate(result: Result, b_ub: Vector, b_eq: Vector) -> LinprogResult:
    status, message = OUTCOMES[result.status]
    parts: dict[str, Any] = dict.fromkeys(("ineqlin", "eqlin", "lower", "upper"), (None, None))
    x, y, z, activity, model = result.x, result.y, result.z, result.activity, result.model
    if x is None or y is None or z is None or activity is None:
        x = None  # as in SciPy, an unbounded problem gives no point
    else:
        split = len(b_ub)
        parts = {
            "ineqlin": (b_ub - activity[:split], y[:split]),
            "eqlin": (b_eq - activity[split:], y[split:]),
            "lower": (x - model.column_lower, _leaning(np.maximum(z, 0), model.column_lower)),
            "upper": (model.column_upper - x, _leaning(np.minimum(z, 0), model.column_upper)),
        }
    return LinprogResult(
        message=f"{message} ({result.message})" if result.message else message,
        success=status == 0,
        status=status,
        fun=None if x is None else result.objective,
        x=x,
        nit=result.iterations,
        crossover_nit=0 if result.method in ("simplex", "auto") else result.pivots,
        slack=parts["ineqlin"][0],
        con=parts["eqlin"][0],
        **{name: LinprogResult(residual=r, marginals=m) for name, (r, m) in parts.items()},
        mip_node_count=0,  # these three as SciPy fills them for an LP
        mip_dual_bound=0.0,
        mip_gap=0.0,
    )


def _leaning(multipliers: Vector, bound: Vector) -> Vector:
    return np.where(np.isfinite(bound), multipliers, 0.0)
