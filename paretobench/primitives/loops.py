"""Kernels that are valid Python too, and run as that inside a call that NumPy is answering."""

import functools
from collections.abc import Callable
from types import FunctionType
from typing import Any, Generic, ParamSpec, TypeVar

from paretobench.primitives.cache_files import source_of
from paretobench.primitives.switch import is_plain, spend

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

SECONDS_PER_ROW = 1.5e-6


class Loop(Generic[Arguments, Returned]):
    """A function that runs as Python or as a kernel. Its first argument has a row for each step."""

    def __init__(self, function: Callable[Arguments, Returned], decorator: str) -> None:
        """`decorator` names the function in `jit.py` that compiles it."""
        self.py_func, self._decorator = function, decorator
        functools.update_wrapper(self, function)
        source_of(function.__module__)  # read now: the file may change before `compiled` runs

    @functools.cached_property
    def compiled(self) -> Callable[Arguments, Returned]:
        """The kernel. A small call that knows that it is not NumPy's saves time by using this."""
        from paretobench.primitives import jit

        compiled: Callable[Arguments, Returned] = getattr(jit, self._decorator)(self.py_func)
        return compiled

    @property
    def _numba_type_(self) -> Any:
        """Lets other kernels call it."""
        return self.compiled._numba_type_  # type: ignore[attr-defined]

    @functools.cached_property
    def _as_python(self) -> Callable[Arguments, Returned]:
        """The function, calling other loops as plain Python: their time is part of its own."""
        names = dict(self.py_func.__globals__)
        for name in self.py_func.__code__.co_names:
            if isinstance(names.get(name), Loop):
                names[name] = names[name]._as_python
        return FunctionType(self.py_func.__code__, names)

    def __call__(self, *given: Any) -> Returned:
        if not is_plain():
            return self.compiled(*given)  # type: ignore[call-arg]
        spend(SECONDS_PER_ROW * len(given[0]))
        return self._as_python(*given)  # type: ignore[call-arg]


def loop(function: Callable[Arguments, Returned]) -> Loop[Arguments, Returned]:
    """A `kernel` that needs no numba while `switch.is_plain()`."""
    return Loop(function, "kernel")


def borrowing_loop(function: Callable[Arguments, Returned]) -> Loop[Arguments, Returned]:
    """A `loop` that allocates nothing, and is compiled as a `borrowing_kernel`."""
    return Loop(function, "borrowing_kernel")


def inner_loop(function: Callable[Arguments, Returned]) -> Loop[Arguments, Returned]:
    """A `loop` that only other loops call, and that is compiled as `borrowing`."""
    return Loop(function, "borrowing")
