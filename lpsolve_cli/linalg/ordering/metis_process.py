"""The program that runs METIS for `dissection`: `python -S metis_process.py LIBRARY`.

It announces the size in bytes of METIS's integers. Then, until its input ends, it reads graphs and
writes their elimination orders, all as arrays of those integers. A graph is its numbers of nodes
and of adjacency entries, each node's start in the adjacency list, and that list.

METIS is called through its C interface, which pymetis's extension module exports. Importing
pymetis itself would make this process five times as slow to start.
"""

import ctypes
import sys

METIS_NOPTIONS, METIS_OK = 40, 1  # from metis.h


def index_type(metis: ctypes.CDLL) -> type[ctypes.c_int32 | ctypes.c_int64]:
    """METIS's `idx_t`, which is chosen when it is built. Every option's default is −1."""
    options = (ctypes.c_int64 * METIS_NOPTIONS)()
    metis.METIS_SetDefaultOptions(options)
    return ctypes.c_int64 if options[-1] == -1 else ctypes.c_int32


def serve(library: str) -> None:
    metis = ctypes.CDLL(library)
    index = index_type(metis)
    requests, replies = sys.stdin.buffer, sys.stdout.buffer

    def receive(length: int) -> "ctypes.Array[ctypes.c_int32] | ctypes.Array[ctypes.c_int64]":
        array = (index * length)()
        if requests.readinto(array) < ctypes.sizeof(array):  # type: ignore[union-attr]
            sys.exit()
        return array

    replies.write(bytes([ctypes.sizeof(index)]))
    while True:
        replies.flush()
        nodes, entries = receive(2)
        starts, neighbours = receive(nodes + 1), receive(entries)
        order, inverse = (index * nodes)(), (index * nodes)()
        count = ctypes.byref(index(nodes))
        if metis.METIS_NodeND(count, starts, neighbours, None, None, order, inverse) != METIS_OK:
            sys.exit(1)
        replies.write(order)


if __name__ == "__main__":
    serve(sys.argv[1])
