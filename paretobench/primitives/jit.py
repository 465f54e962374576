"""How kernels are compiled: on first call, without the GIL, cached on disk where possible."""

import contextlib
import functools
import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event

from paretobench.primitives.warmup import state

Function = TypeVar("Function", bound=Callable[..., Any])


@functools.cache
def _source(path: str) -> bytes:
    return Path(path).read_bytes()


def _is_ours(value: object) -> bool:
    return isinstance(value, ModuleType) and value.__name__.startswith("paretobench.")


@functools.cache
def _stamp(module: str) -> str:
    """A digest of what numba's cache overlooks: callees in other files, and bounds checking."""
    digest = hashlib.sha256(repr(bool(numba.config.BOUNDSCHECK)).encode())
    for name, value in list(vars(sys.modules[module]).items()):
        called = hasattr(type(value), "_numba_type_") and hasattr(value, "py_func")
        home = value.__module__ if called else value.__name__ if _is_ours(value) else module
        if home != module:
            digest.update(_source(str(sys.modules[home].__file__)) + _stamp(home).encode())
        elif isinstance(value, int | float):
            digest.update(f"{name}={value}".encode())
    return digest.hexdigest()[:8]


class _ForgivingCache(caching.FunctionCache):  # type: ignore[misc]
    """A cache whose faults cost a compilation, and never a call."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a cut file fails anywhere in pickle or LLVM
            self._forget()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception:  # the index is written first, and may now name another signature's code
            self._forget()

    def _forget(self) -> None:
        with contextlib.suppress(OSError):
            Path(self._cache_file._index_path).unlink()


def _compile(function: Function, **options: object) -> Function:
    function.__qualname__ += f"_{_stamp(function.__module__)}"  # the cache file is named after this
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    with contextlib.suppress(RuntimeError, OSError):  # no writable folder: compile every time
        dispatcher._cache = _ForgivingCache(function)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile `function`. It checks neither bounds nor overflow: its callers do."""
    return _compile(function)


def borrowing(function: Function) -> Function:
    """An `inlined` kernel that allocates nothing, and so need not count references to arrays.

    Counting costs more than the work where a small function takes a tuple of many arrays.
    """
    return _compile(function, forceinline=True, _nrt=False)


def inlined(function: Function) -> Function:
    """A kernel for hot loops: it is pasted into its callers, so its arrays cost nothing to pass."""
    return _compile(function, forceinline=True)


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        state.on_compile()

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compile", _Announcer())
state.warm = True  # most of the loading is paid for by now
