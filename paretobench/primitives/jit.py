"""How kernels are compiled: on first call, without the GIL, cached on disk where possible."""

import contextlib
import functools
import hashlib
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import is_jitted

Function = TypeVar("Function", bound=Callable[..., Any])


@functools.cache
def _source(path: str) -> bytes:
    return Path(path).read_bytes()


def _stamp(function: Callable[..., Any]) -> str:
    """A digest of what numba's cache overlooks: callees in other files, and bounds checking."""
    digest = hashlib.sha256(repr(bool(numba.config.BOUNDSCHECK)).encode())
    for name, value in function.__globals__.items():
        if is_jitted(value) and value.__module__ != function.__module__:
            digest.update(value.py_func.__qualname__.encode())  # holds the callee's own stamp
            digest.update(_source(value.py_func.__code__.co_filename))
        elif isinstance(value, ModuleType) and value.__name__.startswith("paretobench."):
            digest.update(_source(str(value.__file__)))
        elif isinstance(value, int | float):
            digest.update(f"{name}={value}".encode())
    return digest.hexdigest()[:8]


def _compile(function: Function, **options: object) -> Function:
    function.__qualname__ += f"_{_stamp(function)}"  # the cache file is named after this
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    with contextlib.suppress(RuntimeError):  # no writable folder: compile in every process
        dispatcher.enable_caching()
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Compile `function`. It checks neither bounds nor overflow: its callers do."""
    return _compile(function)


def inlined(function: Function) -> Function:
    """A kernel for hot loops: it is pasted into its callers, so its arrays cost nothing to pass."""
    return _compile(function, forceinline=True)


@contextlib.contextmanager
def on_first_compile(notify: Callable[[], object]) -> Iterator[None]:
    """Call `notify` once if anything inside has to be compiled rather than read from the cache."""
    once = functools.cache(notify)

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            once()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
