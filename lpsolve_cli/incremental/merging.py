# cython: language_level=3
"""Notes a matrix's new and changed entries, and brings it up to date with them in one pass."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.stdlib import free, qsort, realloc
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, ConstInts, Doubles, Ints

from lpsolve_cli.core.sparse import SparseMatrix
from lpsolve_cli.incremental.blocks import DenseBlock

Edit = cython.struct(row=cython.int, column=cython.int, turn=cython.Py_ssize_t, value=cython.double)
EditRef = cython.typedef(cython.pointer(Edit))


@cython.final
@cython.cclass
class Edits:
    """Entries by the slots of their row and column. The last one for a place counts."""

    edits: cython.pointer[Edit]
    count: cython.Py_ssize_t
    room: cython.Py_ssize_t

    def __dealloc__(self) -> None:
        free(self.edits)

    def __len__(self) -> int:
        return self.count

    def set(self, row: cython.int, column: cython.int, value: cython.double) -> None:
        self._reserve(1)
        self._put(row, column, value)

    def add_lines(self, block: Any, first: cython.int, as_rows: bool) -> None:
        """The block's lines take the slots from `first` on."""
        before = self.count
        if isinstance(block, DenseBlock):
            self._add_dense(block.value, block.slot, first)
        else:
            self._add_sparse(block.value, block.line, block.slot, first)
        for k in range(self.count if as_rows else before, self.count):
            edit = self.edits + k
            edit.row, edit.column = edit.column, edit.row

    def merged(
        self,
        matrix: SparseMatrix,
        new_row: ConstInts | None,
        new_column: ConstInts | None,
        shape: tuple[int, int],
    ) -> SparseMatrix:
        """`new_row` and `new_column` renumber the result, and are −1 for a line that is dropped.

        None leaves every line its number.
        """
        start: ConstInts = matrix.indptr
        row: ConstInts = matrix.indices
        value: ConstDoubles = matrix.data
        indptr = np.zeros(shape[1] + 1, dtype=np.int32)
        indices = np.empty(value.shape[0] + self.count, dtype=np.int32)
        data = np.empty(value.shape[0] + self.count)
        out_start: Ints = indptr
        out_row: Ints = indices
        out_value: Doubles = data
        if self.count:
            qsort(self.edits, self.count, cython.sizeof(Edit), _by_place)
        edit, last = self.edits, self.edits + self.count
        j: cython.int
        k: cython.int
        end: cython.int
        filled: cython.int = 0
        for j in range(shape[1] if new_column is None else new_column.shape[0]):
            column: cython.int = j if new_column is None else new_column[j]
            k = end = 0
            beyond = edit
            if j < start.shape[0] - 1:
                k, end = start[j], start[j + 1]
            while beyond < last and beyond.column == j:
                beyond += 1
            if column < 0:
                edit = beyond
                continue
            while k < end or edit < beyond:
                i = row[k] if edit == beyond or (k < end and row[k] < edit.row) else edit.row
                entry = 0.0
                if k < end and row[k] == i:
                    entry = value[k]
                    k += 1
                while edit < beyond and edit.row == i:
                    entry = edit.value
                    edit += 1
                i = i if new_row is None else new_row[i]
                if entry != 0 and i >= 0:
                    out_row[filled], out_value[filled] = i, entry
                    filled += 1
            out_start[column + 1] = filled
        for array in (indptr, indices, data):
            array.setflags(write=False)
        return SparseMatrix(shape, indptr, indices[:filled], data[:filled])

    @cython.cfunc
    def _add_dense(
        self,
        value: cython.const[cython.double][:, :],  # type: ignore[valid-type]
        slot: ConstInts | None,
        first: cython.int,
    ) -> cython.int:
        for line in range(value.shape[0]):
            self._reserve(value.shape[1])
            for k in range(value.shape[1]):
                if value[line, k] != 0:
                    self._put(first + line, k if slot is None else slot[k], value[line, k])
        return 0

    @cython.cfunc
    def _add_sparse(
        self, value: ConstDoubles, line: ConstInts, slot: ConstInts, first: cython.int
    ) -> cython.int:
        self._reserve(value.shape[0])
        for k in range(value.shape[0]):
            self._put(first + line[k], slot[k], value[k])
        return 0

    @cython.cfunc
    def _reserve(self, more: cython.Py_ssize_t) -> cython.int:
        if self.count + more > self.room:
            larger = realloc(self.edits, (2 * self.count + more) * cython.sizeof(Edit))
            if not larger:
                raise MemoryError
            self.edits, self.room = cython.cast(EditRef, larger), 2 * self.count + more
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _put(self, row: cython.int, column: cython.int, value: cython.double) -> cython.void:
        edit = self.edits + self.count
        edit.row, edit.column, edit.turn, edit.value = row, column, self.count, value
        self.count += 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _by_place(first: cython.p_const_void, second: cython.p_const_void) -> cython.int:
    a, b = cython.cast(EditRef, first), cython.cast(EditRef, second)
    return a.column - b.column or a.row - b.row or (1 if a.turn > b.turn else -1)
