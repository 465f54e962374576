"""How kernels are compiled: on first call, without the GIL, cached on disk where possible."""

import contextlib
import functools
import hashlib
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event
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
    function.__qualname__ += f"_{_stamp(function)}"  # the cache file is named after this
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    with contextlib.suppress(RuntimeError, OSError):  # no writable folder: compile every time
        dispatcher._cache = _ForgivingCache(function)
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
