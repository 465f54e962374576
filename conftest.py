"""The tests run the kernels with bounds checking, unless NUMBA_BOUNDSCHECK=0 is set.

Compiling takes most of their time, so they do it once, and with fewer optimisations.
"""

import gc
import os

import pytest

from paretobench.primitives import memory, switch

if os.environ.setdefault("NUMBA_BOUNDSCHECK", "1") == "1":
    os.environ.setdefault("NUMBA_OPT", "1")
gc.set_threshold(50_000)  # numba keeps millions of objects, and each full collection visits them


@pytest.fixture(autouse=True)
def _with_kernels(monkeypatch):
    """No test depends on what is cached or on what ran before it. One that wants NumPy says so."""
    monkeypatch.setattr(switch.state, "only", "kernels")
    monkeypatch.setattr(memory, "TRUSTED_SECONDS", -1)
