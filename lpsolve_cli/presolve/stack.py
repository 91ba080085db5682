# cython: language_level=3
"""The record of what presolve did, and its replay in reverse.

Every undo takes a certificate for the model after its step to one for the model before it. It
leaves c − Aᵀy − z as it was and does not lower the dual objective. It reads the signs of
multipliers, never whether a value sits on a bound, so interior points serve as well as vertices.

An undo also says which variables are basic: a restored row is, and a restored column is not, unless
it says otherwise. Degenerate cases may be left wrong, since pivots on the given model follow.
"""

import cython
import numpy as np
from cython.cimports.libc.stdlib import free, realloc
from cython.cimports.lpsolve_cli.core.views import Bytes, Doubles
from cython.cimports.lpsolve_cli.presolve.lines import Entry, EntryRef, LineRef
from cython.cimports.lpsolve_cli.presolve.stack import Answer, Record, RecordRef, Undo

LARGEST_SPARE_BLOCK = 2**22


@cython.cclass
class Arena:
    """Memory that never moves and is freed all at once."""

    def __init__(self) -> None:
        self.blocks: list[object] = []
        self.left, self.block_size = 0, 2**13

    @cython.cfunc
    def take(self, size: cython.Py_ssize_t) -> cython.p_void:
        """`size` must be a multiple of 8, which keeps doubles aligned."""
        if size >= self.left:
            self.block_size = min(2 * self.block_size, LARGEST_SPARE_BLOCK)
            self.left = max(size + 8, self.block_size)
            self.blocks.append(np.empty(self.left, dtype=np.uint8))
            block: Bytes = self.blocks[len(self.blocks) - 1]
            self.free = cython.cast(cython.p_char, cython.address(block[0]))
        self.free += size
        self.left -= size
        return self.free - size


@cython.cclass
class PostsolveStack:
    def __init__(self) -> None:
        self.arena = Arena()
        self.count = self.capacity = 0
        self.records = cython.NULL

    def __dealloc__(self) -> None:
        free(self.records)

    def __len__(self) -> int:
        return self.count

    @cython.cfunc
    def push(self, undo: Undo, line: LineRef, partner: LineRef) -> RecordRef:
        """Remember two lines' numbers and bounds. The record may move at the next push."""
        if self.count == self.capacity:
            grown = realloc(self.records, (2 * self.capacity + 64) * cython.sizeof(Record))
            if not grown:
                raise MemoryError
            self.records, self.capacity = cython.cast(RecordRef, grown), 2 * self.capacity + 64
        record = self.records + self.count
        self.count += 1
        record.undo, record.size, record.cost = undo, 0, line.cost
        record.line, record.bounds = line.number, line.bounds
        record.partner, record.partner_bounds = partner.number, partner.bounds
        return record

    @cython.cfunc
    def push_with_entries(self, undo: Undo, line: LineRef, partner: LineRef) -> RecordRef:
        """Remember the entries of `line` too. One in a crossing `partner` becomes the pivot."""
        record = self.push(undo, line, partner)
        record.entries = cython.cast(EntryRef, self.arena.take(line.size * cython.sizeof(Entry)))
        for entry in line.entries[: line.size]:
            if partner != line and entry.index == partner.number:
                record.pivot = entry.value
            else:
                record.entries[record.size] = entry
                record.size += 1
        return record

    def replay(self, x: Doubles, y: Doubles, z: Doubles, basic: Bytes, is_ray: cython.bint) -> None:
        """Fill in, in place, the rows and columns that were removed. They come zeroed.

        `basic` has a flag for each column and then for each row.
        """
        flags = cython.address(basic[0])
        answer = Answer(_first(x), _first(y), _first(z), flags, flags + x.shape[0], is_ray)
        for k in range(self.count - 1, -1, -1):
            self.records[k].undo(self.records + k, cython.address(answer))


@cython.cfunc
def _first(vector: Doubles) -> cython.p_double:
    return cython.address(vector[0]) if vector.shape[0] else cython.NULL
