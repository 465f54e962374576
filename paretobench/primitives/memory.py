"""Refusing work that would not fit in memory, before anything is allocated."""

import contextlib
import sys
import time
from pathlib import Path

from paretobench.errors import TooLargeError

ALWAYS_FITS = 32 << 20
"""Requests below this are granted unasked: asking costs more than a small sum does."""
TRUSTED_SECONDS = 0.05
_last_answer = [0.0, 0.0]

_MEMBERSHIP, _CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
_CGROUP_FILES = (  # versions 2 and 1: folder, limit, usage, prefix of the whole subtree's figures
    ("", "memory.max", "memory.current", ""),
    ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)
_RECLAIMABLE = ("active_file", "inactive_file", "slab_reclaimable")
"""What the kernel frees before it kills. Not `file`, which includes tmpfs and shared memory."""


def _cgroup_headroom() -> list[int]:
    """What is left under each limit of a container or a batch job around this process."""
    left = []
    try:
        groups = _MEMBERSHIP.read_text().splitlines()
    except OSError:
        return []
    own = {Path(line.split(":", 2)[2].lstrip("/")) for line in groups}
    for group in {outer for inner in own for outer in (inner, *inner.parents)}:
        for mount, limit, usage, prefix in _CGROUP_FILES:
            folder = _CGROUPS / mount / group
            with contextlib.suppress(OSError, ValueError):  # absent, or "max"
                free = int((folder / limit).read_text()) - int((folder / usage).read_text())
                stat = dict(
                    row.split() for row in (folder / "memory.stat").read_text().splitlines()
                )
                left.append(free + sum(int(stat.get(prefix + key, 0)) for key in _RECLAIMABLE))
    return left


def available_bytes() -> int:
    """Memory that this process can still take, under the machine's, ulimit's and cgroups' caps."""
    import psutil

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
    """Whether `size` more bytes can be had.

    Asking takes a millisecond, so a small share of what was free a moment ago is granted unasked.
    """
    if size <= ALWAYS_FITS:
        return True
    free, until = _last_answer
    if size > free / 16 or time.monotonic() > until:
        free, _ = _last_answer[:] = available_bytes(), time.monotonic() + TRUSTED_SECONDS
    return size <= free


def require_memory(size: float, what: str, advice: str = "") -> None:
    """Raise TooLargeError unless `size` more bytes can be had for `what`."""
    if not fits(size):
        raise TooLargeError(
            f"{what} needs about {size / 2**30:.3g} GiB of memory, but "
            f"{available_bytes() / 2**30:.3g} GiB are free",
            advice,
        )
