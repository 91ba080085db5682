"""A compressed-column matrix, so that a small solve need not import scipy.sparse."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from lpsolve_cli.core import sparse_kernels

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Vector: TypeAlias = np.ndarray[Any, np.dtype[np.float64]]
Indices: TypeAlias = np.ndarray[Any, np.dtype[np.int32]]
Mask: TypeAlias = np.ndarray[Any, np.dtype[np.bool_]]

MAX_NONZEROS = 2**31 - 1


class SparseMatrix(NamedTuple):
    """Column j holds `data[k]` in row `indices[k]`, for k from `indptr[j]` to `indptr[j + 1]`.

    Compiled code relies on contiguous int32 and float64 arrays of exact length, rows that ascend
    within each column, and no stored zeros. `from_array` makes them so.
    """

    shape: tuple[int, int]
    indptr: Indices
    indices: Indices
    data: Vector

    @classmethod
    def from_array(cls, array: Any) -> SparseMatrix:
        """Copy a two-dimensional dense array or any scipy sparse array."""
        sparse = hasattr(array, "tocsc")
        if not sparse:
            array = np.asarray(array, dtype=np.float64)
        if array.ndim != 2:
            raise ValueError(f"the matrix must have two dimensions, not {array.ndim}")
        if sparse:
            array = validated(array)
            if array.dtype != np.float64:  # scipy's astype would sort the caller's arrays
                array = array.copy()
                array.data = array.data.astype(np.float64)
            csc = array.tocsc(copy=True)
            csc.sum_duplicates()
            csc.eliminate_zeros()
            indptr, rows, data = csc.indptr, csc.indices, csc.data
        else:
            columns, rows = array.T.nonzero()
            indptr = columns.searchsorted(np.arange(array.shape[1] + 1))
            data = array[rows, columns]
        if max(len(data), *array.shape) > MAX_NONZEROS:
            raise ValueError(f"the matrix has over {MAX_NONZEROS:,} rows, columns or nonzeros")
        shape = (int(array.shape[0]), int(array.shape[1]))
        return cls(shape, indptr.astype(np.int32), rows.astype(np.int32), data)

    @property
    def nnz(self) -> int:
        return len(self.data)

    def column_lengths(self) -> Indices:
        return self.indptr[1:] - self.indptr[:-1]

    def matvec(self, x: ArrayLike) -> Vector:
        """A x."""
        out = np.zeros(self.shape[0])
        sparse_kernels.add_product(*self[1:], as_vector("the vector", x, self.shape[1]), out)
        return out

    def __matmul__(self, x: ArrayLike) -> Vector:
        return self.matvec(x)

    def __rmatmul__(self, y: ArrayLike) -> Vector:
        return self.rmatvec(y)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Vector:
        """Without this numpy would try to make an array of the tuple's four fields."""
        dense = np.zeros(self.shape, dtype)
        dense[self.indices, np.repeat(np.arange(self.shape[1]), self.column_lengths())] = self.data
        return dense

    def rmatvec(self, y: ArrayLike) -> Vector:
        """Aᵀ y."""
        out = np.empty(self.shape[1])
        sparse_kernels.transposed_product(*self[1:], as_vector("the vector", y, self.shape[0]), out)
        return out

    def transpose(self) -> SparseMatrix:
        rows, columns = self.shape
        indptr = np.zeros(rows + 2, dtype=np.int32)
        indices, data = np.empty_like(self.indices), np.empty_like(self.data)
        sparse_kernels.transpose(*self[1:], indptr, indices, data)
        return SparseMatrix((columns, rows), indptr[:-1], indices, data)

    def take_columns(self, columns: ArrayLike) -> SparseMatrix:
        """The columns with the given non-negative numbers, in that order."""
        chosen = np.ascontiguousarray(columns, dtype=np.int32)
        indptr = np.zeros(len(chosen) + 1, dtype=np.int32)
        np.cumsum(self.column_lengths()[chosen], out=indptr[1:])
        indices, data = np.empty(indptr[-1], dtype=np.int32), np.empty(indptr[-1])
        sparse_kernels.gather_columns(*self[1:], chosen, indices, data)
        return SparseMatrix((self.shape[0], len(chosen)), indptr, indices, data)

    def with_row(self, row: Vector) -> SparseMatrix:
        """The matrix with a dense `row` added below."""
        rows, columns = self.shape
        ends = self.indptr[1:][row != 0]
        indptr = self.indptr.copy()
        indptr[1:] += np.cumsum(row != 0, dtype=np.int32)
        indices = np.insert(self.indices, ends, rows)
        data = np.insert(self.data, ends, row[row != 0])
        return SparseMatrix((rows + 1, columns), indptr, indices, data)

    def to_scipy(self) -> Any:
        """A copy, as a `scipy.sparse.csc_array`."""
        from scipy.sparse import csc_array

        return csc_array((self.data, self.indices, self.indptr), shape=self.shape, copy=True)


def validated(array: Any, label: str = "the matrix") -> Any:
    """A scipy sparse matrix that is safe to convert. Raises ValueError for indices that are not.

    scipy builds one from any indices, and its conversions then follow them out of bounds.
    """
    if array.format not in ("csr", "csc", "bsr", "coo"):
        array = array.tocsr()  # from lists, keys or diagonals, which follows no index
    rows, columns = np.floor_divide(array.shape, getattr(array, "blocksize", 1))
    if array.format == "coo":
        if not len(array.row) == len(array.col) == len(array.data):
            raise ValueError(f"{label} needs a row and a column index for each of its values")
        _require_within(array.row, rows, "row", label)
        _require_within(array.col, columns, "column", label)
        return array
    by_columns = array.format == "csc"
    starts, lines = array.indptr, columns if by_columns else rows
    entries = min(len(array.indices), len(array.data))
    rises = len(starts) == lines + 1 and starts[0] == 0 and (starts[:-1] <= starts[1:]).all()
    if not rises or starts[-1] > entries:
        raise ValueError(
            f"{label} needs an indptr of {lines + 1} entries that rise from 0 to at most {entries}"
        )
    across = (rows, "row") if by_columns else (columns, "column")
    _require_within(array.indices[: starts[-1]], *across, label)
    return array


def _require_within(indices: Indices, size: int, kind: str, label: str) -> None:
    if len(indices) and (indices.min() < 0 or indices.max() >= size):
        stray = indices.min() if indices.min() < 0 else indices.max()
        hint = "; indices count from 0, not 1" if stray == size and indices.min() > 0 else ""
        raise ValueError(f"{label} has the {kind} index {stray}, outside 0 to {size - 1}{hint}")


# So that numpy leaves `y @ matrix` to us. Inside the class, mypy would take it for a field.
SparseMatrix.__array_ufunc__ = None  # type: ignore[attr-defined]


def as_vector(label: str, values: ArrayLike, length: int) -> Vector:
    """`values` as contiguous doubles, copied only if need be. Another shape is a ValueError."""
    vector = np.ascontiguousarray(values, dtype=np.float64)
    if vector.shape != (length,):
        raise ValueError(f"{label} needs {length} entries to fit the matrix, not {vector.shape}")
    return vector


def new_vector(label: str, values: ArrayLike, length: int) -> Vector:
    """Like `as_vector`, but always a copy, and one number stands for every entry."""
    vector = np.array(values, dtype=np.float64)
    return as_vector(label, vector, length) if vector.ndim else np.full(length, vector)
