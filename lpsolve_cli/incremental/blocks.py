"""The entries of new rows or columns, from the forms in which they may be given."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from lpsolve_cli.core.sparse import Indices, Vector
from lpsolve_cli.incremental.axis import Axis


class Block(NamedTuple):
    """`lines` new rows or columns. Entry k is in `line[k]`, at `slot[k]` of the other axis."""

    lines: int
    line: Indices
    slot: Indices
    value: Vector


class DenseBlock(NamedTuple):
    """`value[l, k]` is in line l, at `slot[k]` of the other axis, or at k if `slot` is None."""

    lines: int
    slot: Indices | None
    value: Vector


def block_of(matrix: Any, across: Axis) -> Block | DenseBlock:
    """`across` is the model's columns if the lines are rows, and its rows if not."""
    block: Block | DenseBlock
    if isinstance(matrix, np.ndarray):
        block = _from_dense(matrix, across)
    elif hasattr(matrix, "tocsr"):
        block = _from_sparse(matrix, across)
    elif isinstance(matrix, Mapping):
        block = _from_mappings([matrix], across)
    elif isinstance(matrix, list | tuple) and matrix and isinstance(matrix[0], Mapping):
        block = _from_mappings(matrix, across)
    else:
        block = _from_dense(matrix, across)
    if np.count_nonzero(np.isfinite(block.value)) < block.value.size:
        raise ValueError("matrix holds a value that is not finite")
    return block


def _from_mappings(lines: Any, across: Axis) -> Block:
    slots: list[int] = []
    values: list[float] = []
    for entries in lines:
        own = [across.slot(key) for key in entries]
        if len(set(own)) < len(own):
            raise ValueError(f"a {across.noun} is given both by its name and by its position")
        slots += own
        values += map(float, entries.values())
    line = np.arange(len(lines), dtype=np.int32).repeat([len(entries) for entries in lines])
    return Block(len(lines), line, np.array(slots, dtype=np.int32), np.array(values))


def _from_dense(matrix: Any, across: Axis) -> DenseBlock:
    array = np.asarray(matrix, dtype=np.float64)
    lines = _count_lines(array.shape, across)
    array = array[None] if array.ndim == 1 else array.T if across.noun == "row" else array
    positions = across.positions()
    slots = None if positions is None else np.flatnonzero(positions >= 0).astype(np.int32)
    return DenseBlock(lines, slots, array)


def _from_sparse(matrix: Any, across: Axis) -> Block:
    """By way of coordinates, whose number is that of the entries, however long the lines."""
    lines = _count_lines(matrix.shape, across)
    entries = matrix.astype(np.float64).tocoo()  # a copy
    entries.sum_duplicates()
    line, position = entries.row, entries.col  # a vector counts as one row
    if across.noun == "row" and entries.ndim == 2:
        line, position = position, line
    return Block(lines, line.astype(np.int32), across.slots(position), entries.data)


def _count_lines(shape: tuple[int, ...], across: Axis) -> int:
    """A vector is one line."""
    size, by_row = len(across), across.noun == "column"
    if shape == (size,):
        return 1
    if len(shape) == 2 and shape[by_row] == size:
        return shape[not by_row]
    wanted = f"(k, {size})" if by_row else f"({size}, k)"
    raise ValueError(f"the model has {size} {across.noun}s, so matrix needs {wanted}, not {shape}")
