"""Kernels that are valid Python too, and run as that until the kernels are loaded."""

import functools
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

from paretobench.primitives.warmup import MOST_ROWS, charge, state

Function = TypeVar("Function", bound=Callable[..., Any])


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
    """Compile `function` only once `state.warm`, or for a long input."""
    return cast(Function, Loop(function))
