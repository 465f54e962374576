"""How two integer fronts lie on arrays, and whether those arrays fit. Loads no numba."""

from typing import Any, NamedTuple

import numpy as np

from paretobench.errors import TooLargeError, UnsupportedError
from paretobench.primitives.fronts import common_step, spans
from paretobench.primitives.memory import fits, require_memory
from paretobench.primitives.types import Points

NARROW_HEIGHT = 1 << 28
WIDE_HEIGHT = 1 << 60
ROW_OVERHEAD = 128
"""Beside the cells of the other array, a row costs as much as so many more."""
LONGEST_TABLE = 1 << 30
SHORT = 1 << 15
"""Tables up to this length fit anywhere, and cost less than the calls that handle them."""
ADVICE = "use the algorithm 'auto', or approximate with a larger t (--t)"


class Frame(NamedTuple):
    """How two fronts lie on arrays: a cell is `step` along `axis`, a value `unit` across it."""

    axis: int
    step: int
    unit: int
    length_a: int
    length_b: int
    height: int
    """The largest sum of two values."""

    @property
    def length(self) -> int:
        return self.length_a + self.length_b - 1

    @property
    def dtype(self) -> Any:
        return np.int32 if self.height < NARROW_HEIGHT else np.int64

    def _bytes(self, entries_per_cell: int) -> int:
        return self.length * ((4 if self.height < NARROW_HEIGHT else 8) * entries_per_cell + 12)

    def fits(self, entries_per_cell: int) -> bool:
        """Whether an algorithm with so many table entries a cell can work in this frame."""
        in_range = self.length <= LONGEST_TABLE and self.height < WIDE_HEIGHT
        return in_range and fits(self._bytes(entries_per_cell))

    def check(self, entries_per_cell: int) -> None:
        """Refuse, with the reason, a frame that does not fit."""
        if self.length_a + self.length_b <= SHORT and self.height < WIDE_HEIGHT:
            return
        if self.length > LONGEST_TABLE:
            raise TooLargeError(
                f"an array over x would have {self.length:,} cells, and the limit is "
                f"{LONGEST_TABLE:,}; {ADVICE}"
            )
        if self.height >= WIDE_HEIGHT:
            raise UnsupportedError(
                f"the coordinates span 2^60 or more, too much for arrays; {ADVICE}"
            )
        require_memory(self._bytes(entries_per_cell), "an array over x", ADVICE)


def plain_frame(p: Points, q: Points) -> Frame:
    """The paper's frame: one cell for each x in a front's span."""
    height = p.item(1) - p.item(-1) + q.item(1) - q.item(-1)
    return Frame(0, 1, 1, p.item(-2) - p.item(0) + 1, q.item(-2) - q.item(0) + 1, height)


def compact_frame(p: Points, q: Points) -> Frame:
    """Our frame: coordinates divided by their common step, and the shorter one on the array."""
    of_p, of_q = spans(p), spans(q)
    if max(of_p[0] + of_q[0], of_p[1] + of_q[1]) >= 1 << 63:  # differences would overflow
        return plain_frame(p, q)
    steps = common_step(p[:, 0], q[:, 0]) or 1, common_step(p[:, 1], q[:, 1]) or 1
    cells = (of_p[0] + of_q[0]) // steps[0], (of_p[1] + of_q[1]) // steps[1]
    axis = int(cells[1] < cells[0])
    step = steps[axis]
    return Frame(
        axis, step, steps[1 - axis], of_p[axis] // step + 1, of_q[axis] // step + 1, cells[1 - axis]
    )
