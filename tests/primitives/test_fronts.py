"""The test for a sorted front, which runs in vectors."""

import numpy as np
import pytest

from paretobench.primitives.fronts import is_front


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("unit", [1, 2**55, 1e-300])
def test_one_tie_anywhere_spoils_a_front(order, unit):
    front = np.arange(150)[:, None] * (unit, -unit)
    assert all(is_front.compiled(front[:size].copy(order)) for size in (0, 1, 2, 150))
    for row, axis in np.ndindex(149, 2):
        spoilt = front.copy(order)
        spoilt[row + 1, axis] = spoilt[row, axis]
        assert not is_front.compiled(spoilt)
