"""Small calls need no kernels at first: NumPy and Python answer before numba would be loaded.

The time spent so is added up. Once it would have paid for loading the kernels, they are loaded.
"""

import contextlib
import functools
import time
from collections.abc import Callable, Iterator

LOADING_SECONDS = 0.3
MOST_ROWS = 10_000
"""A loop over more rows than this is never left to Python."""


class _State:
    def __init__(self) -> None:
        self.warm = False
        """Whether the kernels are in use."""
        self.spent = 0.0
        self.on_compile: Callable[[], object] = lambda: None


state = _State()


def charge(started: float) -> None:
    """Count the time from `started` as spent without the kernels."""
    state.spent += time.perf_counter() - started
    state.warm = state.warm or state.spent > LOADING_SECONDS


@contextlib.contextmanager
def on_first_compile(notify: Callable[[], object]) -> Iterator[None]:
    """Call `notify` once if anything inside has to be compiled rather than read from the cache."""
    before, state.on_compile = state.on_compile, functools.cache(notify)
    try:
        yield
    finally:
        state.on_compile = before
