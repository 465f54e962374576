"""Refusing work that would not fit in memory, before anything is allocated."""

import contextlib
import sys
from pathlib import Path

import psutil

from paretobench.errors import TooLargeError

ALWAYS_FITS = 32 << 20
"""Requests below this are granted unasked: asking costs more than a small sum does."""

_CGROUP_FILES = (  # folder, limit, usage, and the reclaimable part of the usage
    ("", "memory.max", "memory.current", "inactive_file"),
    ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)


def _cgroup_headroom() -> list[int]:
    """What is left under each limit of a container or a batch job around this process."""
    left = []
    try:
        groups = Path("/proc/self/cgroup").read_text().splitlines()
    except OSError:
        return []
    own = {Path(line.split(":", 2)[2].lstrip("/")) for line in groups}
    for group in {outer for inner in own for outer in (inner, *inner.parents)}:
        for mount, limit, usage, cache in _CGROUP_FILES:
            folder = Path("/sys/fs/cgroup", mount, group)
            with contextlib.suppress(OSError, ValueError, KeyError):  # absent, or "max"
                free = int((folder / limit).read_text()) - int((folder / usage).read_text())
                stat = dict(
                    row.split() for row in (folder / "memory.stat").read_text().splitlines()
                )
                left.append(free + int(stat[cache]))
    return left


def available_bytes() -> int:
    """Memory that this process can still take, under the machine's, ulimit's and cgroups' caps."""
    left = [psutil.virtual_memory().available]
    if sys.platform == "linux":
        process = psutil.Process()
        used = process.memory_info()
        for resource, taken in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data)):
            cap = process.rlimit(resource)[0]
            if cap != psutil.RLIM_INFINITY:
                left.append(cap - taken)
        left += _cgroup_headroom()
    return max(0, min(left))


def fits(size: float) -> bool:
    """Whether `size` more bytes can be had."""
    return size <= ALWAYS_FITS or size <= available_bytes()


def require_memory(size: float, what: str, advice: str = "") -> None:
    """Raise TooLargeError unless `size` more bytes can be had for `what`."""
    if not fits(size):
        raise TooLargeError(
            f"{what} needs about {size / 2**30:.3g} GiB of memory, but "
            f"{available_bytes() / 2**30:.3g} GiB are free{'; ' if advice else ''}{advice}"
        )
