"""Exact division without dividing, and lists of bits."""

import numpy as np
import pytest

from paretobench.primitives.bits import divided, divisor, list_many_bits
from paretobench.primitives.jit import kernel


@kernel
def quotient(multiple, number):
    return divided(multiple, divisor(number))


def test_multiples_up_to_the_greatest_integer():
    rng = np.random.default_rng(0)
    drawn = rng.integers(1, 2**63 - 1, 300) >> rng.integers(40, size=300)
    for number in [1, 2, 3, 1000, 2**31, 2**62, 2**63 - 1, *drawn.tolist()]:
        most = (2**63 - 1) // number
        for times in (0, 1, most // 2, most):
            assert quotient(times * number, number) == times


@kernel
def _listed(bits, first, places):
    return places[: list_many_bits(bits, first, places, np.uint64(2))]


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
def test_many_bits_are_listed_after_the_places_so_far(dtype):
    for bits in (0, 1, 2**31, 2**32 - 1, *np.random.default_rng(0).integers(2**32, size=300)):
        expected = [7, 7, *(1000 + place for place in range(32) if bits >> place & 1)]
        assert _listed(bits, 1000, np.full(2 + 32 + 8, 7, dtype)).tolist() == expected
