"""How two integer fronts lie on arrays, and whether those arrays fit. Loads no numba."""

from typing import Any, NamedTuple

import numpy as np

from paretobench.errors import TooLargeError, UnsupportedError
from paretobench.primitives.loops import inner_loop, loop
from paretobench.primitives.memory import fits, require_memory
from paretobench.primitives.types import Points

NARROW_HEIGHT = 1 << 28
WIDE_HEIGHT = 1 << 60
"""Tables below these heights are held in int32 and in int64."""
ROW_OVERHEAD = 128
"""The fixed cost of adding one row to a table, in cells."""
LONGEST_TABLE = 1 << 30
SHORT = 1 << 15
"""Tables up to this length fit anywhere, and cost less than the calls that handle them."""
_WIDEST = 2.0**63 - 2.0**20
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
        """Whether the frame is in range, and `entries_per_cell` values for each cell fit."""
        in_range = self.length <= LONGEST_TABLE and self.height < WIDE_HEIGHT
        return in_range and fits(self._bytes(entries_per_cell))

    def check(self, entries_per_cell: int) -> None:
        """Refuse, with the reason, a frame that does not fit."""
        if self.length_a + self.length_b <= SHORT and self.height < WIDE_HEIGHT:
            return
        if self.length > LONGEST_TABLE:
            raise TooLargeError(
                f"an array over x would have {self.length:,} cells, and the limit is "
                f"{LONGEST_TABLE:,}",
                ADVICE,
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


@inner_loop
def _common_step(p: Points, q: Points, axis: int) -> int:
    """The greatest common divisor of both fronts' steps along an axis. Stops early at 1."""
    step = 0
    for front in (p, q):
        for row in range(1, len(front)):
            if step == 1:
                break
            distance = abs(front[row, axis] - front[row - 1, axis])
            while step and distance != step:  # in this order, a multiple takes one division
                distance, step = step, distance % step
            step = distance
    return max(step, 1)


@loop
def compact_fields(p: Points, q: Points) -> tuple[int, int, int, int, int, int]:
    """The fields of `compact_frame`, for kernels. All are 0 if differences could overflow."""
    width = float(p[-1, 0]) - float(p[0, 0]) + float(q[-1, 0]) - float(q[0, 0])
    height = float(p[0, 1]) - float(p[-1, 1]) + float(q[0, 1]) - float(q[-1, 1])
    if max(width, height) > _WIDEST:
        return 0, 0, 0, 0, 0, 0
    step_x, step_y = _common_step(p, q, 0), _common_step(p, q, 1)
    xs = (p[-1, 0] - p[0, 0]) // step_x, (q[-1, 0] - q[0, 0]) // step_x
    ys = (p[0, 1] - p[-1, 1]) // step_y, (q[0, 1] - q[-1, 1]) // step_y
    if ys[0] + ys[1] < xs[0] + xs[1]:
        return 1, step_y, step_x, ys[0] + 1, ys[1] + 1, xs[0] + xs[1]
    return 0, step_x, step_y, xs[0] + 1, xs[1] + 1, ys[0] + ys[1]


def compact_frame(p: Points, q: Points) -> Frame:
    """Our frame: coordinates divided by their common step, and the shorter one on the array."""
    fields = compact_fields(p, q)
    return Frame(*map(int, fields)) if fields[1] else plain_frame(p, q)
