"""The folders of the kernel cache, and the source files that its keys depend on. Loads no numba.

The cache has three possible places: NUMBA_CACHE_DIR if that is set, the package's `__pycache__`,
and numba's folder in the user's cache. Kernels are saved in the first place that can be written,
and are loaded from that place and from the read-only places before it.
"""

import functools
import os
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
SUFFIX = ".kernel"


@functools.cache
def source_of(module: str) -> bytes:
    """A module's source, as of the first call.

    Call this while the module is imported. After an upgrade, the file no longer holds the code
    that a running process would compile.
    """
    return Path(str(sys.modules[module].__file__)).read_bytes()


def _places() -> Iterator[Path]:
    # Installations that share a place get a folder each, so as not to replace each other's files.
    installation = f"paretobench-{zlib.crc32(os.fsencode(PACKAGE)):08x}"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, installation).absolute()
    yield PACKAGE / "__pycache__" / "kernels"
    from numba.misc.appdirs import user_cache_dir

    yield Path(user_cache_dir("numba", appauthor=False), installation)


@functools.cache
def _can_write(folder: Path) -> bool:
    import tempfile

    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def folders_to_load_from() -> Iterator[Path]:
    """The places of the cache, up to and including the first that can be written."""
    for folder in _places():
        yield folder
        if _can_write(folder):
            return


def folder_to_save_in() -> Path | None:
    """The first place of the cache that can be written, if there is one."""
    return next(filter(_can_write, _places()), None)


@functools.cache
def holds_kernels() -> bool:
    """Whether any kernel was in the cache at the first call: quicker to see than to load numba."""
    for folder in folders_to_load_from():
        if os.access(folder, os.R_OK) and any(folder.glob(f"*{SUFFIX}")):
            return True
    return False
