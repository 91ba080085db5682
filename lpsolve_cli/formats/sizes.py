"""How large a file may be."""

from typing import Any

from lpsolve_cli.core.sparse import MAX_NONZEROS
from lpsolve_cli.formats.errors import Refusal

MAX_NAMES = 10**9
MAX_IDLE_BYTES = 2**26  # comments and blank lines in a row, or text after the model's end
MAX_ODD_LINES = 10**5  # headers and indented comments, which take the slow path
SMALL_ENOUGH = 2**28  # any machine has this much


def check_size(draft: Any, idle: int) -> None:
    """Refuse a Draft that has grown too large, or `idle` bytes that added nothing to it."""
    line = draft.line
    if idle > MAX_IDLE_BYTES:
        cause = f"over the limit of {MAX_IDLE_BYTES >> 20} MiB of text without a record"
        raise Refusal(cause, line=line)
    if max(draft.rows.count, draft.columns.count) > MAX_NAMES:
        raise Refusal(f"over the limit of {MAX_NAMES:,} rows or columns", line=line)
    if draft.entries > MAX_NONZEROS:
        raise Refusal(f"over the limit of {MAX_NONZEROS:,} coefficients", line=line)
    needed = draft.peak_bytes()
    if needed > SMALL_ENOUGH:
        from lpsolve_cli.system.resources import machine_memory

        if needed > machine_memory():
            raise MemoryError
