"""Front files as people save them.

A reader for each kind of file yields tables (`core/tables`). `files.py` picks their objectives
and turns them into sets. Every line is a row, or is skipped for a reason that the table records.
"""

import importlib
from typing import TYPE_CHECKING

from paretobench.formats.fronts.options import Reading

__all__ = ["Fronts", "Reading", "as_floats", "read_fronts", "read_points", "write_front"]

if TYPE_CHECKING:
    from paretobench.formats.fronts.files import Fronts, as_floats, read_fronts, read_points
    from paretobench.formats.fronts.writer import write_front
else:
    # Loaded on first use, so that `paretobench --help` does not wait for NumPy.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = "writer" if name == "write_front" else "files"
        return getattr(importlib.import_module(f"{__name__}.{module}"), name)
