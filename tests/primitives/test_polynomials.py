"""Polynomials packed into FLINT's integers."""

import ctypes
import sys
from types import SimpleNamespace

import pytest

from paretobench.primitives.polynomials import has_fast_fft


@pytest.mark.skipif(sys.platform == "win32", reason="symbols are not found through the module")
def test_the_symbols_of_the_installed_flint_are_found():
    assert has_fast_fft() is not None


@pytest.mark.parametrize(
    ("symbols", "expected"),
    [(["fmpz_mul", "mpn_ctx_mpn_mul"], True), (["fmpz_mul"], False), ([], None)],
)
def test_the_fast_fft_is_known_by_its_symbol(monkeypatch, symbols, expected):
    monkeypatch.setattr(ctypes, "CDLL", lambda _: SimpleNamespace(**dict.fromkeys(symbols)))
    assert has_fast_fft.__wrapped__() is expected
