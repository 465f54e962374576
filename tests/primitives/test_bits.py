"""Exact division without dividing."""

import numpy as np

from paretobench.primitives.bits import divided, divisor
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
