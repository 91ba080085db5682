"""The cores and the memory that this process may use."""

import math
import os
from contextlib import suppress
from functools import cache

from lpsolve_cli.system import cgroups


def usable_cores() -> int:
    """The cores that we may run on, or as many as it takes to use up the CPU quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min(cores or 1, _cpu_quota()))


_cpu_quota = cache(cgroups.cpu_quota)  # reading it costs as much as a tiny solve


def machine_memory() -> float:
    """Bytes of physical memory, or the control group's or the process's limit if that is lower."""
    limits = [math.inf, cgroups.memory_limit()]
    with suppress(AttributeError, OSError, ValueError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)
