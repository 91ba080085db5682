"""Callers' arrays, taken in or refused with a reason."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from lpsolve_cli.core.model import INFINITE_BOUND
from lpsolve_cli.core.sparse import SparseMatrix, Vector, new_vector


def matrix_of(label: str, given: Any) -> sparse.csc_array:
    """A dense array, any scipy sparse array, or a Model's matrix."""
    try:
        matrix = given if isinstance(given, SparseMatrix) else SparseMatrix.from_array(given)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{label} is not a matrix of numbers: {error}") from None
    if not np.isfinite(matrix.data).all():
        raise ValueError(f"{label} holds a value that is not finite")
    return matrix.to_scipy()


def rows_of(label: str, given: Any, length: int) -> sparse.csr_array:
    """One vector of this length, or a matrix of them."""
    if sparse.issparse(given):
        given = given if given.ndim == 2 else given.reshape(1, -1)
    elif not np.iterable(given) or all(map(np.isscalar, given)):
        given = np.reshape(given, (1, -1))
    matrix = matrix_of(label, given)
    if matrix.shape[1] != length:
        raise ValueError(f"{label} needs {length} entries in a row, not {matrix.shape[1]}")
    return sparse.csr_array(matrix)


def vector_of(label: str, given: ArrayLike, length: int) -> Vector:
    vector = new_vector(label, given, length)
    if not np.isfinite(vector).all():
        raise ValueError(f"{label} holds a value that is not finite")
    return vector


def box(lower: ArrayLike, upper: ArrayLike) -> tuple[Vector, Vector]:
    """Either bound may be one number for all, so long as the other gives the size."""
    low, high = (np.array(bound, dtype=np.float64) for bound in (lower, upper))
    shapes = {bound.shape for bound in (low, high) if bound.ndim}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or not shape[0]:
        raise ValueError(
            "lower and upper must be vectors of one length, or one of them a number, "
            f"not of shapes {low.shape} and {high.shape}"
        )
    low, high = np.full(shape, low), np.full(shape, high)
    for entry in np.flatnonzero(~(np.maximum(np.abs(low), np.abs(high)) < INFINITE_BOUND))[:1]:
        raise ValueError(f"the box is unbounded: entry {entry} needs two finite bounds")
    for entry in np.flatnonzero(low > high)[:1]:
        raise ValueError(f"the box is empty: entry {entry} has a lower bound above its upper one")
    return low, high
