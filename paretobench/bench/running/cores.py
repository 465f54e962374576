"""Giving each worker a core of its own. Only Linux can pin a process."""

import contextlib
import os
import socket
import sys
from collections.abc import Iterator
from pathlib import Path


def _is_second_thread(core: int) -> bool:
    siblings = Path(f"/sys/devices/system/cpu/cpu{core}/topology/thread_siblings_list")
    with contextlib.suppress(OSError):
        return int(siblings.read_text().replace("-", ",").split(",")[0]) != core
    return False


def allowed_cores() -> list[int]:
    """The cores we may use, best first: distinct physical ones, and busy core 0 late."""
    if sys.platform != "linux":
        return list(range(os.cpu_count() or 1))
    return sorted(os.sched_getaffinity(0), key=lambda core: (_is_second_thread(core), -core))


@contextlib.contextmanager
def claimed_core() -> Iterator[int | None]:
    """A core that no other worker on this machine has, or None where pinning is impossible.

    The claim is a name in Linux's abstract socket namespace. Nothing listens on it; it is seen
    by all users and vanishes with its process. If every core is claimed, the one with the
    fewest claims is taken.
    """
    if sys.platform != "linux":
        yield None
        return
    with socket.socket(socket.AF_UNIX) as claim:
        yield _claim(claim)


def _claim(claim: socket.socket) -> int:
    cores = allowed_cores()
    for claims in range(64):
        for core in cores:
            with contextlib.suppress(OSError):
                claim.bind(f"\0paretobench-core-{core}-{claims}")
                return core
    return cores[0]
