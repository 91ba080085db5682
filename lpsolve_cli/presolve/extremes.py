"""Reductions that drop extreme numbers, on the guess that the answer does not depend on them.

Each keeps the model's rows and columns. Its `model` is the given one itself if it has no such
numbers, and `count` says how many it dropped.
"""

import numpy as np

from lpsolve_cli.core.certificates import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    Certificate,
    DualRay,
    Point,
    PrimalRay,
)
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.forms.magnitudes import BOUND_GAP, COST_GAP, LEAST_LARGE, first_after_gap

TINY = 1e-13  # relative to the largest magnitude, both in the entry's row and in its column
RAY_NOISE = 1e-6  # relative to a ray's largest entry; the check decides on anything smaller


class TinyCoefficients:
    """Coefficients such as 1e-17, which are rounding errors of the program that wrote the model.

    Taken literally they force columns to zero and mislead the scaling. The check knows them.
    """

    TOPIC, WHAT = "Entries", "so small that they may be rounding errors"

    def __init__(self, model: Model) -> None:
        self.model, self.count, matrix = model, 0, model.matrix
        sizes = np.abs(matrix.data)
        if not sizes.min(initial=np.inf) < TINY * sizes.max(initial=0.0):
            return
        columns = np.repeat(np.arange(model.columns), matrix.column_lengths())
        row_peak, column_peak = np.zeros(model.rows), np.zeros(model.columns)
        np.maximum.at(row_peak, matrix.indices, sizes)
        np.maximum.at(column_peak, columns, sizes)
        kept = sizes >= TINY * np.minimum(row_peak[matrix.indices], column_peak[columns])
        # A small row meets a small column in a small entry, but that grows when rows are scaled.
        sizes, column_peak = sizes / row_peak[matrix.indices], np.zeros(model.columns)
        np.maximum.at(column_peak, columns, sizes)
        kept |= sizes >= TINY * column_peak[columns]
        self.count = int(np.count_nonzero(~kept))
        if self.count:
            indptr = np.append(0, np.cumsum(kept))[matrix.indptr].astype(np.int32)
            indices, data = matrix.indices[kept], matrix.data[kept]
            self.model = model.replace(
                matrix=matrix._replace(indptr=indptr, indices=indices, data=data)
            )

    def undo(self, certificate: Certificate) -> Certificate:
        return _without_activity(certificate)

    def is_refuted_by(self, certificate: Certificate) -> bool:
        return False


class LargeCosts:
    """Costs such as 1e12 or 1e30, which bar a column or make it a last resort.

    Scaling by one makes the other costs vanish. Each such column is fixed at zero, and is priced
    afterwards with no tolerance.
    """

    TOPIC, WHAT = "Costs", "so large that their columns are seldom used"

    def __init__(self, model: Model) -> None:
        self._given = self.model = model
        self.count = 0
        sizes = np.abs(model.cost)
        if sizes.max(initial=0.0) < LEAST_LARGE:
            return
        cheaper = np.where(model.cost > 0, model.column_lower, model.column_upper)
        # A large reward, as for a sale, is meant to be used: only a bound of zero is a safe guess.
        large = (sizes >= first_after_gap(sizes[sizes > 0], COST_GAP)) & (cheaper == 0)
        large &= model.column_lower < model.column_upper
        self._columns = np.flatnonzero(large)
        self.count = len(self._columns)
        if self.count:
            self.model = model.replace(
                cost=np.where(large, 0.0, model.cost),
                column_lower=np.where(large, 0.0, model.column_lower),
                column_upper=np.where(large, 0.0, model.column_upper),
            )

    def undo(self, certificate: Certificate) -> Certificate:
        if not isinstance(certificate, Point):
            return certificate
        given, columns, basis = self._given, self._columns, certificate.basis
        x, z = certificate.x.copy(), certificate.z.copy()
        x[columns] = 0.0
        z[columns] = (given.cost - given.matrix.rmatvec(certificate.y))[columns]
        if basis is not None and (basis[columns] == BASIC).any():
            basis = None  # its duals are not those of the true costs
        elif basis is not None:
            basis = basis.copy()
            basis[columns] = np.where(given.cost[columns] > 0, AT_LOWER, AT_UPPER)
        return certificate._replace(x=x, z=z, basis=basis)

    def is_refuted_by(self, certificate: Certificate) -> bool:
        """Whether a fixed column would pay at a point's prices, or would undo a ray's conflict."""
        given, columns = self._given, self._columns
        if isinstance(certificate, Point):
            z = certificate.z[columns]
        elif isinstance(certificate, DualRay):
            y = certificate.y
            z = -given.matrix.rmatvec(y)[columns]
            z[np.abs(z) < RAY_NOISE * np.abs(y).max()] = 0.0
        else:
            return False
        return bool((z * given.cost[columns] < 0).any())


class LargeBounds:
    """Bounds such as 1e10, which stand in for infinity.

    Shifting by one costs ten digits, and scaling by one makes the rest of the model vanish. Each is
    dropped, and is tested afterwards with no tolerance.
    """

    TOPIC, WHAT = "Bounds", "so large that they seldom bind"

    def __init__(self, model: Model) -> None:
        self._given = self.model = model
        self.count = 0
        sides = {
            "row_lower": -model.row_lower,
            "row_upper": model.row_upper,
            "column_lower": -model.column_lower,
            "column_upper": model.column_upper,
        }
        if _finite(sides).max(initial=0.0) < LEAST_LARGE:
            return
        # A sum of thousands of terms, such as a year's emissions, is large in its own right.
        terms = np.bincount(model.matrix.indices, minlength=model.rows)
        for name in ("row_lower", "row_upper"):
            sides[name] = sides[name] / np.where(terms >= BOUND_GAP, terms, 1)
        if (far := first_after_gap(np.append(np.abs(_finite(sides)), 0.0), BOUND_GAP)) == np.inf:
            return
        # Only a bound on the far side of zero is dropped: x ≥ 1e10 is a demand. So is an
        # equation or a range out there, which keeps both its sides.
        changes = {}
        for kind in ("row", "column"):
            lower, upper = getattr(model, f"{kind}_lower"), getattr(model, f"{kind}_upper")
            demanding = (lower >= far) | (upper <= -far)
            for name in (f"{kind}_lower", f"{kind}_upper"):
                large = (sides[name] >= far) & (sides[name] < np.inf) & ~demanding
                self.count += int(large.sum())
                changes[name] = getattr(model, name) * np.where(large, np.inf, 1.0)
        if self.count:
            self.model = model.replace(**changes)

    def undo(self, certificate: Certificate) -> Certificate:
        return _without_activity(certificate)

    def is_refuted_by(self, certificate: Certificate) -> bool:
        """Whether a point is beyond a dropped bound, or a ray heads for one."""
        if isinstance(certificate, DualRay):
            return False
        x = certificate[0]
        values = np.concatenate([x, self._given.matrix.matvec(x)])
        lower, upper = _all_bounds(self._given)
        kept_lower, kept_upper = _all_bounds(self.model)
        if isinstance(certificate, PrimalRay):
            values = np.where(np.abs(values) > RAY_NOISE * np.abs(x).max(), values * np.inf, 0.0)
        below, above = values < lower, values > upper
        return bool((below & (kept_lower < lower)).any() or (above & (kept_upper > upper)).any())


Extreme = type[TinyCoefficients | LargeCosts | LargeBounds]
EXTREMES: tuple[Extreme, ...] = (TinyCoefficients, LargeCosts, LargeBounds)


def _without_activity(certificate: Certificate) -> Certificate:
    """A vertex of the reduced model need not be one of the given model. Its basis is a start."""
    return certificate._replace(activity=None) if isinstance(certificate, Point) else certificate


def _finite(sides: dict[str, Vector]) -> Vector:
    reach = np.concatenate(list(sides.values()))
    return reach[np.isfinite(reach)]


def _all_bounds(model: Model) -> tuple[Vector, Vector]:
    return (
        np.concatenate([model.column_lower, model.row_lower]),
        np.concatenate([model.column_upper, model.row_upper]),
    )
