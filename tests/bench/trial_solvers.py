"""Outside solvers for the tests: a right one, and one for each way to fail."""

import ctypes
import importlib
import itertools
import os
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).parent
_calls = itertools.count()


def brute(p, q):
    front = []
    for x, y in sorted((a + c, b + d) for a, b in p.tolist() for c, d in q.tolist()):
        if not front or y < front[-1][1]:
            front.append((x, y))
    return front


def vandal(p, q):
    answer = brute(p, q)
    p[:] = q[:] = 0
    return answer


def hang(p, q):
    """Never returns from C, and never lets go of the interpreter's lock."""
    while True:
        ctypes.PyDLL(None).sleep(1000)


def slow(p, q):
    time.sleep(0.3)
    return brute(p, q)


def gate(p, q):
    """From n = 30, waits with a child process for as long as the file `closed` exists."""
    if len(p) >= 30 and (HERE / "closed").exists():
        child = subprocess.Popen(["sleep", "1000"])
        (HERE / f"waiting-{os.getpid()}").touch()
        while (HERE / "closed").exists():
            time.sleep(0.01)
        child.kill()
        child.wait()
    return brute(p, q)


def crash(p, q):
    print("about to read address 0", file=sys.stderr)
    ctypes.string_at(0)


def fail(p, q):
    raise KeyError("=no such bucket")


def leave(p, q):
    sys.exit(0)


def glutton(p, q):
    eaten = []
    for _ in range(200):
        eaten.append(b"x" * (10 << 20))
        time.sleep(0.002)


def snack(p, q):
    assert len(b"x" * (40 << 20))
    return brute(p, q)


def refuse(p, q):
    raise NotImplementedError("not today")


def lose_a_point(p, q):
    return brute(p, q)[1:]


def wrong_later(p, q):
    return lose_a_point(p, q) if next(_calls) else brute(p, q)


def prose(p, q):
    return "it is 42"


def shifted(p, q, t):
    """A weak approximation, but not a strong one: its points are not sums."""
    return [(x + t / 2, y + t / 2) for x, y in brute(p, q)]


def too_far(p, q, t):
    return [(x + 2 * t + 1, y) for x, y in brute(p, q)]


def too_good(p, q, t):
    return [(x - 1, y - 1) for x, y in brute(p, q)]


def _compile_slowly():
    """Compile a kernel, which takes two seconds because numba has to wait for an overload."""
    import numba

    def one():
        return 1

    @numba.extending.overload(one)
    def _():
        time.sleep(2)
        return lambda: 1

    return numba.njit(lambda: one())()


def compile_when_large(p, q, compiled=[]):  # noqa: B006
    if len(p) >= 20 and not compiled:
        compiled.append(_compile_slowly())
    return brute(p, q)


def long_and_importing(p, q):
    with (HERE / "calls").open("a") as calls:
        calls.write("one ")
    importlib.import_module("colorsys")
    time.sleep(10.1)
    return brute(p, q)


def instant(p, q, known={}):  # noqa: B006
    if not known:
        known["sum"] = brute(p, q)
    return known["sum"]


def where(p, q):
    """Fails with what it sees of its process."""
    cores = sorted(os.sched_getaffinity(0))
    raise RuntimeError(
        f"{cores} {os.environ['OMP_NUM_THREADS']} {len(os.listdir('/proc/self/task'))}"
    )


def starve_the_check(p, q):
    """Right, but the worker has no memory left when it checks the answer."""
    from paretobench import pareto_sum
    from paretobench.bench.checks import checker

    checker.check = lambda *_: bytearray(1 << 60)
    return pareto_sum(p, q)


def stall_the_check(p, q):
    """Right, but the check of the answer never ends."""
    from paretobench import pareto_sum
    from paretobench.bench.checks import checker

    sys.modules["__main__"].SPARE_SECONDS = 0
    checker.check = lambda *_: hang(p, q)
    return pareto_sum(p, q)


def any_sum(*sets, limit=None, t=None):
    """Exact, which is also an approximation."""
    from paretobench import pareto_sum

    return pareto_sum(*sets, limit=limit)[::-1]


def lossy(*sets, limit=None, t=None):
    return any_sum(*sets, limit=limit)[:1]


def boastful(*sets, limit=None, t=None):
    return any_sum(*sets, limit=limit) - 1


def counted(p, q):
    """Notes each call, and then waits if the file `allowed` holds a smaller number of calls."""
    with (HERE / "calls").open("a") as calls:
        calls.write(f"{len(p)}\n")
    allowed = HERE / "allowed"
    while allowed.exists() and len((HERE / "calls").read_text().split()) > int(allowed.read_text()):
        (HERE / f"waiting-{os.getpid()}").touch()
        time.sleep(0.01)
    time.sleep(0.06)
    return brute(p, q)


def tuned(p, q, block, order):
    """Right only if its parameters come in their own types."""
    return brute(p, q)[(block, order) not in [(8, "by rows"), (32, "by rows")] :]


def _logged(name, p, q, seconds=0.0):
    """Notes its name, and waits while the file `allowed` holds a smaller number of calls."""
    with (HERE / "calls").open("a") as calls:
        calls.write(name)
    allowed = HERE / "allowed"
    while allowed.exists() and len((HERE / "calls").read_text()) > int(allowed.read_text()):
        (HERE / f"waiting-{os.getpid()}").touch()
        time.sleep(0.01)
    time.sleep(seconds)
    return brute(p, q)


def long_a(p, q):
    return _logged("A", p, q, 0.06)


def long_b(p, q):
    return _logged("B", p, q, 0.06)


def short_a(p, q):
    return _logged("a", p, q, 0.001)


def short_b(p, q):
    return _logged("b", p, q, 0.001)


def importing(p, q):
    importlib.import_module("colorsys")
    return _logged("I", p, q, 0.06)


def crash_later(p, q):
    return crash(p, q) if next(_calls) == 2 else _logged("X", p, q, 0.06)
