"""What Linux's control groups allow this process, as set by Docker, Kubernetes, systemd or Slurm.

A limit on any group above ours binds too. Both versions of the interface are read.
"""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

MEMBERSHIP = Path("/proc/self/cgroup")  # a line `ID:CONTROLLERS:PATH` for each hierarchy
MOUNT = Path("/sys/fs/cgroup")
# Above `memory.high` the kernel kills nothing, but throttles the group almost to a standstill.
MEMORY_LIMITS = ("memory.max", "memory.high", "memory.limit_in_bytes")


def cpu_quota() -> float:
    """How many cores' worth of time; infinite if there is no quota."""
    quotas = [math.inf]
    for group in _groups("cpu"):
        allowed = _numbers(group, "cpu.max") or _numbers(
            group, "cpu.cfs_quota_us", "cpu.cfs_period_us"
        )
        if len(allowed) == 2 and min(allowed) > 0:
            quotas.append(allowed[0] / allowed[1])
    return min(quotas)


def memory_limit() -> float:
    """In bytes; infinite or vast if there is none."""
    limits = (
        limit
        for group in _groups("memory")
        for file in MEMORY_LIMITS
        for limit in _numbers(group, file)
    )
    return min(limits, default=math.inf)


def _groups(controller: str) -> Iterator[Path]:
    """The folders of our groups and of those above them.

    A container may see the host's name for its group, such as /docker/ID/job, while /docker/ID is
    mounted as the root. Our folder is then the longest tail of the name that exists.
    """
    try:
        lines = MEMBERSHIP.read_text(errors="surrogateescape").splitlines()
    except OSError:
        lines = ["0::/", f"1:{controller}:/"]
    for line in lines:
        controllers, _, path = line.partition(":")[2].partition(":")
        if controllers and controller not in controllers.split(","):
            continue
        parts = path.split("/")[1:] if path != "/" and "/.." not in path else []
        # Version 2 has one hierarchy. Version 1 has a folder `cpu,cpuacct`, a link `cpu`, or both.
        for hierarchy in {controllers, controllers and controller}:
            root = MOUNT / hierarchy
            tails = (parts[skipped:] for skipped in range(len(parts)))
            ours = next((tail for tail in tails if os.access(root.joinpath(*tail), os.F_OK)), parts)
            for depth in range(len(ours) + 1):
                yield root.joinpath(*ours[:depth])


def _numbers(group: Path, *files: str) -> list[int]:
    """What the files hold; nothing if one is absent, or says `max`."""
    with suppress(OSError, ValueError):
        return [int(word) for file in files for word in (group / file).read_bytes().split()]
    return []
