"""`paretobench warmup` leaves no kernel to be compiled later."""

import importlib
import os
import pkgutil

import pytest
from click.testing import CliRunner

import paretobench
from paretobench.cli.main import main
from paretobench.primitives import jit
from paretobench.primitives.loops import Loop


@pytest.mark.skipif(os.environ["NUMBA_BOUNDSCHECK"] == "1", reason="CI runs it without the checks")
def test_every_kernel_is_compiled():
    said = CliRunner().invoke(main, ["warmup"])
    assert (said.exit_code, "] envelopes" in said.stderr) == (0, True)
    assert f"They are in {jit.cache_folder()}" in said.stderr
    uncompiled = []
    for module in pkgutil.walk_packages(paretobench.__path__, "paretobench."):
        if module.name.endswith("__main__"):
            continue
        for name, value in vars(importlib.import_module(module.name)).items():
            kernel = value.compiled if isinstance(value, Loop) else value
            if type(kernel).__name__ == "CPUDispatcher":
                files = jit.cache_folder().glob(f"{kernel.__module__}.{kernel.__name__}-*")
                if not any(files):
                    uncompiled.append(f"{module.name}.{name}")
    assert uncompiled == []


def test_it_says_so_if_there_is_no_place_for_the_kernels(monkeypatch):
    monkeypatch.setattr(jit, "cache_folder", lambda: None)
    said = CliRunner().invoke(main, ["warmup"])
    assert (said.exit_code, "NUMBA_CACHE_DIR" in said.stderr) == (1, True)
