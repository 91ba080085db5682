# cython: language_level=3
"""Finds the entries of dense rows and columns in constant time.

Nearly every step of an elimination changes a dense line, but only in a few entries. To search it
for those would make the time quadratic.
"""

import cython
from cython.cimports.lpsolve_cli.linalg.lu.storage import PackedLines, Pool

LONG = 256  # entries; a shorter line is searched as fast as its table would be kept up
ITEMS_PER_ENTRY = 32  # at most, which bounds the tables' memory by that of the lines


class LongLines:
    """For each of `lines` that is asked about, a table of the places of its items.

    A line is worth one if it has `shortest` entries. The table covers its first `indexed[line]`,
    so entries may be added at the end without notice. Whoever reorders a line sets that to zero.
    """

    def __init__(self, lines: PackedLines, items: int) -> None:
        self.lines, self.count, self.items = lines, lines.count, items
        self.shortest = max(LONG, items // ITEMS_PER_ENTRY)
        self.pool, self.tables = Pool(), Pool()
        self.indexed = self.pool.ints(self.count)
        self.places = cython.cast(
            cython.pp_int, self.pool.take(self.count * cython.sizeof(cython.p_int))
        )

    def clear(self) -> None:
        if self.tables.last:
            for line in range(self.count):
                self.places[line], self.indexed[line] = cython.NULL, 0
            self.tables.release()

    def find(self, line: cython.int, item: cython.int) -> cython.int:
        """The item's place in the line, or −1."""
        if not self.places[line]:
            self.places[line] = self.tables.ints(self.items)
        entries, places = self.lines.at + line, self.places[line]
        for place in range(self.indexed[line], entries.length):
            places[entries.index[place]] = place
        self.indexed[line], place = entries.length, places[item]
        return place if place < entries.length and entries.index[place] == item else -1

    def remove(self, line: cython.int, place: cython.int) -> None:
        """Take out the entry that was just found."""
        entries = self.lines.at + line
        last = self.indexed[line] = entries.length = entries.length - 1
        entries.index[place], entries.value[place] = entries.index[last], entries.value[last]
        self.places[line][entries.index[place]] = place
