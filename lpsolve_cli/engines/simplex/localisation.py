"""A search among a few unknowns by the analytic centres of cutting planes (Goffin and Vial)."""

import numpy as np

from lpsolve_cli.core.sparse import Vector

# Walls stand in for far bounds. When the centre comes near one, they all move out. Both figures are
# shares of the distance between two walls.
NEAR_WALL, WIDENING = 0.08, 2.0
REACH = 2.0  # of the first walls, in scaled units, where typical values are near 1
FARTHEST = 1e9  # that a wall moves; beyond it, rounding would swamp the values near 1
ON_BOUNDARY = 1.001  # of the way from the centre to it; the rest is for rounding
CUTS_PER_UNKNOWN = 3  # that are kept; two would just enclose the set
THINNEST = 1e-12  # relative
MOST_NEWTON_STEPS, CENTRED = 20, 0.05  # the centre need only be rough


class Localisation:
    """The set where `normals @ w <= sides`, whose first rows are the upper and the lower walls."""

    def __init__(self, lower: Vector, upper: Vector) -> None:
        middle, axes = np.clip(0.0, lower, upper), np.eye(len(lower))
        self._limits = np.minimum(np.append(upper, -lower), np.append(middle, -middle) + FARTHEST)
        self._normals = np.vstack([axes, -axes])
        self._sides = self._limits.copy()
        self.move_to(middle)
        self.centre: Vector = (self._sides[: len(axes)] - self._sides[len(axes) :]) / 2

    def move_to(self, point: Vector) -> None:
        """Go on from this point of the set, with the walls drawn in around it."""
        around = np.append(point, -point) + np.tile(REACH + np.abs(point), 2)
        self.centre, self._sides[: len(around)] = (
            point,
            np.minimum(around, self._sides[: len(around)]),
        )

    def widths(self) -> Vector:
        """Those of Dikin's ellipsoid, which lies inside the set and is not much smaller."""
        return np.sqrt((_pseudo_inverse(self._scaled_normals()) ** 2).sum(axis=1))

    def is_spent(self) -> bool:
        """Whether the set has become too thin for doubles to hold a point inside it."""
        terms = np.abs(self._normals) @ np.abs(self.centre)
        return not (self._sides - self._normals @ self.centre > THINNEST * terms).all()

    def cut(self, normal: Vector) -> None:
        """Keep the side of the centre from which `normal` points away."""
        inverse = _pseudo_inverse(self._scaled_normals())
        inwards = -inverse @ (normal @ inverse) / _length(normal @ inverse)
        self._normals = np.vstack([self._normals, normal])
        self._sides = np.append(self._sides, normal @ self.centre)
        self.centre = self.centre + inwards / 2
        self._recentre()
        walls = len(self._limits)
        if len(self._sides) > walls + CUTS_PER_UNKNOWN * len(normal):
            self._drop_least_cut()
        room = (self._sides - self._normals @ self.centre)[:walls]
        across = room + np.roll(room, walls // 2)
        if ((room < NEAR_WALL * across) & (self._sides[:walls] < self._limits)).any():
            self._sides[:walls] = np.minimum(self._sides[:walls] + WIDENING * across, self._limits)
            self._recentre()

    def root(self, points: Vector, normals: Vector) -> Vector | None:
        """Where the secant through these rows is zero, unless that lies outside the set."""
        with np.errstate(all="ignore"):  # there may be no such place
            weights = _pseudo_inverse((normals[1:] - normals[0]).T) @ normals[0]
            step = points[0] - weights @ (points[1:] - points[0]) - self.centre
            share = (self._scaled_normals() @ step).max()
            return self.centre + step / max(share, 1.0) if share < ON_BOUNDARY else None

    def _drop_least_cut(self) -> None:
        """That of the least leverage (Vaidya). Many cuts that are alike would skew the centre."""
        scaled, walls = self._scaled_normals(), len(self._limits)
        least = walls + (scaled * _pseudo_inverse(scaled).T).sum(axis=1)[walls:].argmin()
        self._normals, self._sides = (
            np.delete(self._normals, least, 0),
            np.delete(self._sides, least),
        )
        self._recentre()

    def _scaled_normals(self) -> Vector:
        return self._normals / (self._sides - self._normals @ self.centre)[:, None]

    def _recentre(self) -> None:
        for _ in range(MOST_NEWTON_STEPS):
            scaled = self._scaled_normals()
            step = -_pseudo_inverse(scaled).sum(axis=1)
            decrement = _length(scaled @ step)
            self.centre = self.centre + step / (1 + decrement)
            if decrement < CENTRED:
                return


def _pseudo_inverse(matrix: Vector) -> Vector:
    """By Gram and Schmidt's method, since the normal equations of a thin set would be singular."""
    rows, columns = matrix.shape
    lines = np.hstack([matrix.T, np.eye(columns)])  # which become [Qᵀ R⁻ᵀ]
    for k, line in enumerate(lines):
        line /= _length(line[:rows])
        lines[k + 1 :] -= np.outer(lines[k + 1 :, :rows] @ line[:rows], line)
    return lines[:, rows:].T @ lines[:, :rows]


def _length(vector: Vector) -> float:
    return float(vector @ vector) ** 0.5
