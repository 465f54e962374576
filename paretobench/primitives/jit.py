"""How kernels are compiled: on first call, without the GIL, cached on disk where possible."""

import copy
import functools
import gc
import operator
import sys
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any, cast

import numba
from numba.core import boxing, cgutils, event, pythonapi

from paretobench.errors import UnsupportedError
from paretobench.primitives import cache_files, kernel_cache, switch
from paretobench.primitives.types import Function

_MODULES: set[str] = set()
"""The modules that hold kernels."""
_BOXERS = pythonapi._boxers.functions
"""For each of numba's types, what makes a Python object of it."""
_COMPILER_SOURCE = cache_files.source_of(__name__) + cache_files.source_of(kernel_cache.__name__)
"""Part of every cached kernel's key: these two files decide how it is compiled and stored."""


def _disabled(*_: object) -> None:
    """Replaces every kernel under NUMBA_DISABLE_JIT, as Python cannot run their vector code."""
    switch.give_up_if_possible()
    raise UnsupportedError(
        "this call needs compiled kernels, but NUMBA_DISABLE_JIT is set; unset it, or make the "
        "input smaller and use the algorithm 'auto'"
    )


def _without_literals(template_for: Callable[..., Any]) -> Callable[..., Any]:
    """numba would compile a callee once more for each constant that a kernel passes to it."""
    return lambda given, named: template_for([*map(numba.types.unliteral, given)], named)


def _extreme(better: Callable[[Any, Any], Any]) -> Any:
    """`min` or `max` of some numbers. numba would compile a function for each mix of types."""

    def typed(typing: Any, *given: Any) -> Any:
        kind = typing.unify_types(*map(numba.types.unliteral, given))

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = zip(cgutils.unpack_tuple(builder, arguments[0]), given, strict=True)
            best, *others = (context.cast(builder, *each, kind) for each in values)
            compare = context.get_function(better, numba.types.boolean(kind, kind))
            for other in others:
                best = builder.select(compare(builder, (other, best)), other, best)
            return best

        return kind(numba.types.StarArgTuple(given)), generate

    return numba.extending.intrinsic(typed)


class _Names(dict[str, Any]):
    """What the names in a kernel stand for: those of its module, and our `min` and `max`."""

    def __missing__(self, name: str) -> Any:
        return vars(sys.modules[self["__name__"]])[name]


_OUR_BUILTINS = {"min": _extreme(operator.lt), "max": _extreme(operator.gt)}


def _compile(function: Function, **options: object) -> Function:
    if numba.config.DISABLE_JIT:
        return cast(Function, _disabled)
    _MODULES.add(function.__module__)
    names = _Names(_OUR_BUILTINS, __name__=function.__module__)
    twin = functools.wraps(function)(FunctionType(function.__code__, names))
    dispatcher = numba.njit(twin, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
    dispatcher.get_call_template = _without_literals(dispatcher.get_call_template)
    dispatcher._cache = kernel_cache.KernelCache(function, options, _COMPILER_SOURCE)
    return cast(Function, dispatcher)


def cache_folder() -> Path | None:
    """Where newly compiled kernels are saved; None if no place can be written."""
    if numba.config.DISABLE_JIT:
        _disabled()
    return cache_files.folder_to_save_in()


def kernel(function: Function) -> Function:
    """Compile `function`. It checks neither bounds nor overflow: its callers do."""
    return _compile(function, _nrt=True)  # or it would follow a `borrowing_kernel` that calls it


def borrowing_kernel(function: Function) -> Function:
    """A `kernel` that allocates nothing, and so need not count references to arrays.

    Counting costs more than the work where a small function takes a tuple of many arrays.
    """
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """A helper that is pasted into the kernels that call it. Python must not call it."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True)


def borrowing(function: Function) -> Function:
    """An `inlined` helper that allocates nothing, like a `borrowing_kernel`."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True, _nrt=False)


def _hand_over(kind: Any, array: Any, boxer: Any) -> Any:
    """numba's way of returning an array to Python, with the class `ndarray` kept as a constant.

    numba would unpickle it for each array, which takes longer than all the rest of a call.
    """

    def constant(value: object) -> Any:
        found = boxer.env_manager.read_const(boxer.env_manager.add_const(value))
        python.incref(found)
        return found

    python = copy.copy(boxer.pyapi)
    python.serialize_object, python.unserialize = lambda value: value, constant
    return boxing.box_array(kind, array, boxer._replace(pyapi=python))


class _WhileCompiling(event.Listener):  # type: ignore[misc]
    """Two settings that apply only while one of our kernels compiles.

    Arrays are returned by `_hand_over`. Garbage collection is off: it would take a tenth of the
    time.
    """

    _outermost: object = None

    def on_start(self, started: Any) -> None:
        if not self._outermost and started.data["dispatcher"].py_func.__module__ in _MODULES:
            self._outermost, self._was_collecting = started.data, gc.isenabled()
            self._usual = _BOXERS[numba.types.Array]
            _BOXERS[numba.types.Array] = _hand_over
            gc.disable()

    def on_end(self, ended: Any) -> None:
        if ended.data is self._outermost:
            self._outermost, _BOXERS[numba.types.Array] = None, self._usual
            if self._was_collecting:
                gc.enable()


class _KeepInterrupt(event.Listener):  # type: ignore[misc]
    """LLVM ends its work with a call back into Python, in which Ctrl-C would be lost."""

    _hook: Any = None
    _depth, _was_pressed = 0, False

    def _note(self, lost: Any) -> None:
        if lost.exc_type is KeyboardInterrupt:
            self._was_pressed = True
        else:
            self._hook(lost)

    def on_start(self, started: Any) -> None:
        if not self._depth:
            self._hook, sys.unraisablehook = sys.unraisablehook, self._note
        self._depth += 1

    def on_end(self, ended: Any) -> None:
        self._depth -= 1
        if not self._depth:
            sys.unraisablehook = self._hook
        if self._was_pressed:
            self._was_pressed = False
            raise KeyboardInterrupt


event.register("numba:compile", _WhileCompiling())
event.register("numba:compile", _KeepInterrupt())
switch.state.can_compile = not numba.config.DISABLE_JIT
switch.state.loaded, switch.state.next_try = True, 0.0  # most of the loading is paid for by now
