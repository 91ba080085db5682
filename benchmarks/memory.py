"""The peak memory of this process and of the helper in which lpsolve runs METIS, together."""

import re
import resource
from contextlib import suppress
from pathlib import Path

HAS_PROC = Path("/proc/self/status").exists()


class PeakMemory:
    """For a process that is there to be measured. Call `count_helpers` before lpsolve solves."""

    def __init__(self):
        self._helpers, self._peak = set(), 0.0

    def count_helpers(self):
        """A helper may be gone by the end of the solve, so it is read after each ordering."""
        from lpsolve_cli.linalg.ordering.dissection import _Helper

        order = _Helper.order

        def watched(helper, *arguments):
            self._helpers.add(helper.process)
            try:
                return order(helper, *arguments)
            finally:
                self._read("VmHWM")

        _Helper.order = watched

    def megabytes(self):
        self._read("VmRSS")  # an idle helper holds this much while the solve reaches its peak
        return self._peak

    def _read(self, helpers_field):
        if not HAS_PROC:  # macOS, which counts bytes, and only the children that have ended
            users = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
            self._peak = sum(resource.getrusage(who).ru_maxrss for who in users) / 2**20
            return
        total = _megabytes("self", "VmHWM")  # unlike ru_maxrss, not inherited from the parent
        for process in self._helpers:
            if process.returncode is None:
                total += _megabytes(process.pid, helpers_field)
        self._peak = max(self._peak, total)


def _megabytes(process, field):
    with suppress(OSError):
        if found := re.search(rf"{field}:\s*(\d+)", Path(f"/proc/{process}/status").read_text()):
            return int(found[1]) / 1024
    return 0.0  # it has just ended
