"""The disk cache of compiled kernels, which takes the place of numba's own.

numba keeps an index from signatures to numbered files, and updates both without a lock. Here there
is no index. Each kernel and signature has one file, which starts with a SHA-256 checksum of its
key and its code. The key is everything that the code was compiled from. A loader works out the key
that it needs and recomputes the checksum, so it rejects any file that is stale, damaged or saved
for something else. Any fault of the cache costs a compilation, and never a result.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Mapping
from types import ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize, sigutils

from paretobench.primitives import cache_files, switch

CHECKSUM_BYTES = hashlib.sha256().digest_size
_OUR_PREFIX = __name__.partition(".")[0] + "."


def _home_of(value: object) -> str | None:
    """The module that defines a kernel or an intrinsic, or the name of one of our modules."""
    if isinstance(value, ModuleType):
        return value.__name__ if value.__name__.startswith(_OUR_PREFIX) else None
    is_kernel = hasattr(type(value), "_numba_type_") and hasattr(value, "py_func")
    if is_kernel or isinstance(value, numba.core.extending._Intrinsic):
        return value.__module__
    return None


def _describe_constant(value: object) -> str:
    """The text of a global value that numba would freeze into a kernel; empty for other values."""
    if isinstance(value, int | float | str | np.generic | np.dtype):
        return repr(value)
    if isinstance(value, np.ndarray):
        return f"{value.dtype} {value.shape} {value.tobytes().hex()}"
    if isinstance(value, tuple):
        return repr([_describe_constant(member) for member in value])
    if isinstance(value, type):
        return f"{value.__qualname__} {getattr(value, '_fields', '')}"
    return ""


@functools.cache
def module_digest(module: str) -> str:
    """A digest of a module's source, the constants it imports, and the modules of its callees."""
    digest = hashlib.sha256(cache_files.source_of(module))
    for name, value in list(vars(sys.modules[module]).items()):
        home = _home_of(value)
        if home and home != module:
            digest.update(module_digest(home).encode())
        elif not name.startswith("__") and (constant := _describe_constant(value)):
            digest.update(f"{name}={constant}".encode())
    return digest.hexdigest()


def _describe_type(kind: Any) -> str:
    """A numba type as text. numba's own name for a named tuple omits its module and its fields."""
    if not isinstance(kind, numba.types.BaseTuple):
        return str(kind)
    python_class = getattr(kind, "instance_class", tuple)
    members = ", ".join(_describe_type(member) for member in kind)
    return f"{python_class.__module__}.{_describe_constant(python_class)}({members})"


def _checksum(key: str, code: bytes) -> bytes:
    return hashlib.sha256(hashlib.sha256(key.encode()).digest() + code).digest()


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """The cache of one kernel, behind the interface that numba's dispatcher calls.

    `options` are those given to numba, and `compiler_source` is the source that adapts numba.
    """

    def __init__(
        self, function: Callable[..., Any], options: Mapping[str, object], compiler_source: bytes
    ) -> None:
        self._name = f"{function.__module__}.{function.__name__}"
        self._options = sorted(options.items())
        self._compiler_source = compiler_source
        self._module_digest = module_digest(function.__module__)
        self._line = function.__code__.co_firstlineno

    def _file_and_key(self, signature: Any, codegen: Any) -> tuple[str, str]:
        """The file's name leaves out the sources, so that new code replaces the stale code."""
        arguments, _ = sigutils.normalize_signature(signature)
        variant = [
            [_describe_type(argument) for argument in arguments],
            self._options,
            codegen.magic_tuple(),
            sys.implementation.cache_tag,
            getattr(sys, "abiflags", ""),
            bool(numba.config.BOUNDSCHECK),
            numba.config.OPT,
        ]
        sources = [
            self._name,
            self._line,
            self._module_digest,
            hashlib.sha256(self._compiler_source).hexdigest(),
            [library.__version__ for library in (numba, llvmlite, np)],
        ]
        variant_digest = hashlib.sha256(repr(variant).encode()).hexdigest()[:16]
        return f"{self._name}-{variant_digest}{cache_files.SUFFIX}", repr([variant, sources])

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled kernel for a signature, or None if numba must compile it."""
        context.refresh()
        name, key = self._file_and_key(signature, context.codegen())
        for folder in cache_files.folders_to_load_from():
            try:
                content = (folder / name).read_bytes()
            except OSError:
                continue
            checksum, code = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
            if checksum == _checksum(key, code):
                # The code may name a class that has moved to another module since it was saved.
                with contextlib.suppress(ImportError, AttributeError):
                    return compiler.CompileResult._rebuild(context, *pickle.loads(code))
        switch.before_compiling()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Save a compiled kernel if possible. Other processes see the whole file or none of it."""
        folder = cache_files.folder_to_save_in()
        if folder is None or compiled.library.has_dynamic_globals:  # addresses in this process
            return
        name, key = self._file_and_key(signature, compiled.codegen)
        code = serialize.dumps(compiled._reduce())
        unfinished = folder / f"{uuid.uuid4().hex}.tmp"
        with contextlib.suppress(OSError):
            try:
                folder.mkdir(parents=True, exist_ok=True)
                unfinished.write_bytes(_checksum(key, code) + code)
                os.replace(unfinished, folder / name)
            finally:
                unfinished.unlink(missing_ok=True)
