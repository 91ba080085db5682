"""Pieces that the measures and the ray tests share."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from lpsolve_cli.sparse import Vector

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def as_vector(label: str, values: ArrayLike, length: int) -> Vector:
    vector = np.ascontiguousarray(values, dtype=np.float64)
    if vector.shape != (length,):
        raise ValueError(f"the model needs {length} {label}, not {vector.size}")
    return vector


def lean(multipliers: Vector, lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
    """Each multiplier times the finite bound it leans on, and those that lean on no such bound."""
    bound = np.where(multipliers > 0, lower, upper)
    finite = np.isfinite(bound)
    return multipliers * np.where(finite, bound, 0.0), np.where(finite, 0.0, multipliers)


def largest(*vectors: Vector) -> float:
    """The largest magnitude. NaN counts as infinite, so that it fails every test."""
    peaks = [float(np.abs(vector).max(initial=0.0)) for vector in vectors]
    return math.inf if any(map(math.isnan, peaks)) else max(peaks)


def norm(*vectors: Vector) -> float:
    """The 2-norm of the vectors joined, free of overflow and underflow."""
    peak = largest(*vectors)
    if peak in (0.0, math.inf):
        return peak
    return peak * math.sqrt(sum(float(np.square(vector / peak).sum()) for vector in vectors))


def or_one(magnitudes: Vector) -> Vector:
    """Empty rows and columns have unit scale."""
    return np.where(magnitudes > 0, magnitudes, 1.0)
