"""Moving planes through the analytic centre, after Ye's 2023 lectures."""

from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from lpsolve_cli.convex.centres import checked
from lpsolve_cli.convex.centring import Centring
from lpsolve_cli.convex.given import box, rows_of
from lpsolve_cli.convex.interior import MOST_STEPS, Interior, require_bounded
from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.options import Options
from lpsolve_cli.core.sparse import SparseMatrix, Vector
from lpsolve_cli.forms.plain_form import PlainForm
from lpsolve_cli.pipeline.given import ModelOrPath, as_model

RECENTRING_STEPS = 60  # a cut takes about six; a region with no interior takes for ever
# An objective's plane stops this share of the way to the centre. All the way, two objectives that
# are opposed would leave no interior.
NEARLY = 0.9


class CutResult(NamedTuple):
    """`x` is the last centre, and `found` says that the oracle accepted it; if not, `message` says
    why. `log_volumes` holds the logarithm of the analytic volume at each centre."""

    x: Vector
    found: bool
    message: str
    log_volumes: list[float]


class ParetoPoint(NamedTuple):
    """`values` are the objectives at `x`. Objective i cannot gain more than `gains[i]` unless
    another loses, and `converged` says that each such gain is within the tolerance."""

    x: Vector
    values: Vector
    gains: Vector
    converged: bool


@np.errstate(all="ignore")
def cutting_planes(
    oracle: Callable[[Vector], Any],
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    tol: float = 1e-9,
    max_iter: int = 1000,
) -> CutResult:
    """Find a point of a convex set that lies in a box and is known only through an oracle.

    `oracle(x)` returns None if x will do. Otherwise it returns a vector a, or a matrix with several
    as its rows, such that every point y of the set has aᵀy ≤ aᵀx. Each such plane is put through
    x: moved there if the region has it already, or else added. The search gives up once a plane is
    nearer the centre than `tol` times the box's longest side.
    """
    Options(tol=tol, max_iter=max_iter)  # refuses what `solve` would
    lower, upper = box(lower, upper)
    if not (lower < upper).all():
        raise ValueError("the box has no interior: each lower bound must be below the upper one")
    region, log_volumes = _Planes(lower, upper), []
    for cuts in count():
        x, slacks = region.point.y, region.point.z
        log_volumes.append(float(np.log(slacks).sum()))
        if (normals := oracle(x.copy())) is None:
            return CutResult(x, True, "", log_volumes)
        if cuts == max_iter:
            message = f"the limit of {max_iter:,} iterations was reached"
        elif (nearest := slacks.min()) < tol * (upper - lower).max():
            # At the centre, no point of the region has a slack of over n times the centre's.
            message = f"the set is empty, or no wider than {len(slacks) * nearest:.1e}"
        elif not region.cut(rows_of("the oracle's cut", normals, len(x))):
            message = "the cuts leave no interior: the set is empty or flat"
        else:
            continue
        break
    return CutResult(x, False, message, log_volumes)


class _Planes:
    """The region Gy ≤ h, whose rows have length 1, and its analytic centre."""

    def __init__(self, lower: Vector, upper: Vector) -> None:
        identity = sparse.eye(len(lower))
        self._rows = sparse.csr_array(sparse.vstack([identity, -identity]))
        self._places = {_key(self._rows[[i]]): i for i in range(2 * len(lower))}
        self._sides, slacks = np.append(upper, -lower), np.tile((upper - lower) / 2, 2)
        self.point = Point(1 / slacks, (lower + upper) / 2, slacks)

    def cut(self, normals: sparse.csr_array) -> bool:
        """Put planes through the centre, and find the new one. False if there is none."""
        lengths = np.sqrt((normals * normals).sum(axis=1))
        if not (len(lengths) and lengths.all()):
            raise ValueError("the oracle's cut is empty or zero; return None to accept a point")
        normals.data /= np.repeat(lengths, np.diff(normals.indptr))
        chosen = []
        for row in (normals[[i]] for i in range(len(lengths))):
            chosen.append(self._places.setdefault(_key(row), len(self._places)))
            if chosen[-1] == self._rows.shape[0]:
                self._rows = sparse.csr_array(sparse.vstack([self._rows, row]))
        x, y, slacks = self.point[:3]
        x, slacks, self._sides = (np.resize(v, len(self._places)) for v in (x, slacks, self._sides))
        self._sides[chosen] = normals @ y
        # A cut's true slack is zero. Newton's steps start from a positive guess, and correct it.
        slacks[chosen] = self.point.z.min()
        x[chosen] = 1 / slacks[chosen]
        matrix = SparseMatrix.from_array(self._rows.T)
        plain = PlainForm(matrix, np.zeros(len(y)), self._sides, np.ones(len(x), dtype=bool))
        centred = Centring(matrix, Limits()).centre(
            plain, Point(x, y, slacks), 1.0, RECENTRING_STEPS
        )
        self.point = centred.point
        return centred.found


def _key(row: sparse.csr_array) -> tuple[bytes, bytes]:
    return row.indices.astype(np.int64).tobytes(), row.data.tobytes()


@np.errstate(all="ignore")
def fair_pareto_point(
    model: ModelOrPath,
    objectives: Any,
    *,
    weights: ArrayLike = 1.0,
    alternate: bool = False,
    tol: float = 1e-6,
    max_iter: int = 1000,
) -> ParetoPoint:
    """Maximise each row of `objectives` over the model's feasible region, favouring none.

    Each objective is a plane that is moved up to the analytic centre: all at once, or with
    `alternate`, one at a time. `weights` favour some. The objectives' units do not matter. Raises
    NoCenter if the region is empty or unbounded.
    """
    Options(tol=tol, max_iter=max_iter)  # refuses what `solve` would
    model, limits = as_model(model), Limits()
    objectives = rows_of("objectives", objectives, model.columns)
    shares = np.asarray(weights, dtype=np.float64) * np.ones(objectives.shape[0])
    if not (len(shares) and (shares > 0).all() and np.isfinite(shares).all()):
        raise ValueError("there must be an objective, and each needs a positive weight")
    require_bounded(model, limits)
    interior = Interior(model, limits)
    plain, point, units = _with_planes(interior, objectives)
    centring, first = Centring(plain.matrix, limits), len(interior.plain.c)
    # Together the planes weigh as much as the region's own, so each round covers much of the way.
    own = max(int(interior.plain.signed.sum()), 1)
    barrier = np.append(interior.plain.signed, own * shares / shares.sum())

    centred = centring.centre(plain, point, barrier, MOST_STEPS)
    x, gains, turn = interior.to_model(point.x[:first]), np.full(len(shares), np.inf), 0
    for _ in range(max_iter + 1):
        if not centred.found:
            break
        point = centred.point
        x, slacks = interior.to_model(point.x[:first]), point.x[first:]
        # Σ wⱼ xⱼ / x̄ⱼ is the same all over the region, which limits each slack.
        gains = 2 * own * units * slacks / barrier[first:]
        moving = np.flatnonzero(gains > tol * (1 + np.abs(objectives @ x)))
        if not len(moving):
            break
        if alternate:
            moving, turn = moving[turn % len(moving)], turn + 1
        plain.b[len(interior.plain.b) + moving] += NEARLY * slacks[moving]
        centred = centring.centre(plain, point, barrier, RECENTRING_STEPS)
    values = objectives @ checked(model, x)
    return ParetoPoint(x, values, gains, bool((gains <= tol * (1 + np.abs(values))).all()))


def _with_planes(interior: Interior, objectives: Any) -> tuple[PlainForm, Point, Vector]:
    """The region with a row and a slack for each objective, a point of it, and the rows' units.

    Each plane starts as far below the centre as the barrier's ellipsoid there reaches.
    """
    plain, point, centring = interior.plain, interior.centred.point, interior.centring
    costs = [interior.linear(objectives[[i]].toarray()[0]) for i in range(objectives.shape[0])]
    units = np.array([np.abs(cost).max(initial=0.0) or 1.0 for cost in costs])
    rows = np.array(costs) / units[:, None]
    centring.factorize(plain, point.z / plain.x_weights(point))
    zeros = np.zeros(len(plain.b))
    reach = np.array([row @ centring.kkt.solve(-row, zeros)[0] for row in rows])
    slacks = np.sqrt(np.maximum(reach, np.finfo(np.float64).eps))
    blocks = [[plain.matrix.to_scipy(), None], [sparse.csc_array(rows), -sparse.eye(len(rows))]]
    extended = PlainForm(
        SparseMatrix.from_array(sparse.bmat(blocks)),
        np.append(plain.b, rows @ point.x - slacks),
        np.append(plain.c, 0 * slacks),
        np.append(plain.signed, slacks > 0),
    )
    x, y, z = map(np.append, point[:3], (slacks, 0 * slacks, 1 / slacks))
    return extended, Point(x, y, z), units
