"""Small calls need no kernels at first: NumPy and Python answer before numba would be loaded.

The time spent so is added up. Once it would have paid for loading the kernels, they are loaded.
"""

import contextlib
import functools
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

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


class Loop:
    """A function that runs as Python or as a kernel. Its first argument has a row for each step."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.py_func = function
        functools.update_wrapper(self, function)

    @functools.cached_property
    def compiled(self) -> Any:
        from paretobench.primitives.jit import kernel

        return kernel(self.py_func)

    @property
    def _numba_type_(self) -> Any:
        """Lets other kernels call it."""
        return self.compiled._numba_type_

    def __call__(self, *given: Any) -> Any:
        if state.warm or len(given[0]) > MOST_ROWS:
            return self.compiled(*given)
        started, before = time.perf_counter(), state.spent
        result = self.py_func(*given)
        state.spent = before  # of the loops inside
        charge(started)
        return result


def loop(function: Function) -> Function:
    """A kernel that is valid Python too, and runs as that on small input until `state.warm`."""
    return cast(Function, Loop(function))


@contextlib.contextmanager
def on_first_compile(notify: Callable[[], object]) -> Iterator[None]:
    """Call `notify` once if anything inside has to be compiled rather than read from the cache."""
    before, state.on_compile = state.on_compile, functools.cache(notify)
    try:
        yield
    finally:
        state.on_compile = before
