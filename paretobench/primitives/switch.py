"""The one switch between NumPy and the kernels. Loads no numba.

Loading numba takes a third of a second, and compiling the kernels of a call many seconds. So `run`
tries these in turn, and takes the first that does not give up:

1. NumPy, for a quick call while the kernels are not loaded, or were just found missing;
2. the kernels that are in memory or in the cache;
3. NumPy, for any call that it can answer in a second or two;
4. the kernels, compiling them.

Code inside asks `is_plain()` where it has both ways, and tells `spend` what NumPy is about to take.
"""

import math
import os
import sys
import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, Literal, TypeVar

from paretobench.primitives.cache_files import holds_kernels

Answer = TypeVar("Answer")

QUICK_SECONDS = 0.02
"""The most that NumPy may take for one call, while the kernels are yet to be tried."""
LOADING_SECONDS = 0.3
"""Once quick calls have taken so long in all, loading the kernels would have paid."""
RETRY_SECONDS = 0.05
"""After a kernel was missing, NumPy works for so long before the cache is asked again."""
PLAIN_SECONDS = 2.0
"""The most that NumPy may take for one call that would otherwise have to compile."""
COMPILING_SECONDS = 8.0
"""Once NumPy has taken so long in all, compiling would have paid."""
COMPILING = "Compiling kernels; later runs reuse them. `paretobench warmup` compiles them all."


class GiveUpError(Exception):
    """This way of answering is too slow, or lacks a kernel. `run` goes on to the next."""


def _is_jit_disabled() -> bool:
    """NUMBA_DISABLE_JIT as numba reads it: only an integer other than 0 disables the compiler."""
    try:
        return int(os.environ.get("NUMBA_DISABLE_JIT", "0")) != 0
    except ValueError:
        return False


class _State:
    def __init__(self) -> None:
        self.only: Literal["NumPy", "kernels"] | None = None
        """Set by benchmarks and tests, to take one way whatever it costs."""
        self.loaded = False
        """Whether numba has been imported for our kernels."""
        self.can_compile = not _is_jit_disabled()
        self.spent = 0.0
        """The seconds that NumPy has taken in all."""
        self.next_try = LOADING_SECONDS
        """What `spent` must reach before quick calls try the kernels."""
        self.announced = False
        self.show: Callable[[str], object] = _show_to_a_person


def _show_to_a_person(message: str) -> None:
    in_a_notebook = type(sys.stderr).__module__.startswith(("ipykernel", "marimo"))
    if in_a_notebook or (hasattr(sys.stderr, "isatty") and sys.stderr.isatty()):
        print(f"paretobench: {message}", file=sys.stderr, flush=True)


state = _State()
_allowance: ContextVar[list[float] | None] = ContextVar("allowance", default=None)
"""Holds the seconds that NumPy has left. Empty with cached kernels only; None if all may run."""
_CACHED_ONLY: list[float] = []

is_plain: Callable[[], object] = _allowance.get
"""True inside a call that NumPy is answering."""


def spend(seconds: float) -> None:
    """Give up if NumPy cannot afford so much more. The seconds are estimates, not measurements."""
    if left := _allowance.get():
        left[0] -= seconds
        if left[0] < 0:
            raise GiveUpError


def give_up_if_possible() -> None:
    """Called where a kernel is missing. Returns only if no other way is left."""
    if _allowance.get() is not None:
        raise GiveUpError


def before_compiling() -> None:
    """Give up if another way is left. Otherwise say, once in a process, why the call is slow."""
    give_up_if_possible()
    if not state.announced:
        import logging  # a call that NumPy answers should not wait for it

        state.announced = True
        logging.getLogger("paretobench").info(COMPILING)
        state.show(COMPILING)


def _by_numpy(seconds: float, work: Callable[..., Answer], given: Any) -> tuple[Answer] | None:
    started, token = time.perf_counter(), _allowance.set([seconds])
    try:
        return (work(*given),)
    except GiveUpError:
        return None
    finally:
        _allowance.reset(token)
        state.spent += time.perf_counter() - started


def run(work: Callable[..., Answer], *given: Any) -> Answer:
    """`work(*given)`, by NumPy or by the kernels. It may be started again, so it has no effects."""
    if state.only:
        done = _by_numpy(math.inf, work, given) if state.only == "NumPy" else None
        return done[0] if done else work(*given)
    if state.spent < state.next_try and (done := _by_numpy(QUICK_SECONDS, work, given)):
        return done[0]
    if state.loaded or holds_kernels():
        token = _allowance.set(_CACHED_ONLY)
        try:
            return work(*given)
        except GiveUpError:
            state.next_try = state.spent + RETRY_SECONDS
        finally:
            _allowance.reset(token)
    patient = state.spent < COMPILING_SECONDS or not state.can_compile
    if patient and (done := _by_numpy(PLAIN_SECONDS, work, given)):
        return done[0]
    return work(*given)
