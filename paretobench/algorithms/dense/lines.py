"""Straight lines under and over the blocks of a staircase, for blocks of every size.

A line is given by its heights at the block's first cell and at the first cell of the next. Each
level's blocks are FAN times as long as those of the level below.

Heights within a block are float32, with a margin of FLOAT32_ROUNDING of their size, four times what
they can lose. The lines are float64, and are used only for heights below HIGHEST.
"""

from typing import Any, NamedTuple

import numpy as np

from paretobench.algorithms.base.staircases import count_drops
from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing, borrowing_kernel, kernel
from paretobench.primitives.types import Array, Floats, Ints

FAN = 8
WIDTH = 32
FLOAT32_ROUNDING = 2.0**-20
"""What a few steps in float32 can lose, as a share of the largest number in them."""
HIGHEST = 1 << 42
"""Below this, float64 loses far less in all the lines' arithmetic than GAIN leaves to spare."""
GAIN = 1 - 2.0**-5
"""An improvement on an integer is at least 1."""
LEAVES = (256, 512, 1024, 2048)
THICKER = 1.5
"""A curve is smooth at a length where its lines lie at most so much further apart."""
SAMPLES = 12
COUNTING = np.arange(WIDTH, dtype=np.float32)


class Lines(NamedTuple):
    """Block r of level l is at `starts[l] + r`, for r from -FAN - 1 on.

    No cell lies before the array, so all lines are infinite there. Past its end there is nothing
    new to find, so the lower lines are infinite, and the upper ones stay at its last value, 0.
    """

    low_left: Floats
    low_right: Floats
    high_left: Floats
    high_right: Floats
    deepest: Ints
    """On level 0, the cell that touches the lower line."""


class Sides(NamedTuple):
    """Two staircases with their lines. Cell 0 of a is at 1, and that of b at `leaf`."""

    a: Array
    b: Array
    rows: int
    """The length of a."""
    of_a: Lines
    of_b: Lines
    starts: Ints
    leaf: int


@borrowing
def above(stairs: Array, start: int, origin: Any) -> Any:
    """WIDTH values less `origin`, as float32."""
    return lanes.converted(lanes.load(stairs, start, WIDTH) - origin, np.float32)


@borrowing
def fit(stairs: Array, start: int, side: int, counting: Any) -> tuple[float, float, float, int]:
    """A block's slope, its least and greatest height over that slope, and where the least is.

    The slope joins the means of the two halves. Any would be right; this one is not led by noise.
    """
    origin, half = stairs[start], side // 2
    rise = lanes.filled(counting, 0)
    for i in range(start, start + half, WIDTH):
        later = lanes.load(stairs, i + half, WIDTH)
        rise = rise + lanes.converted(later - lanes.load(stairs, i, WIDTH), np.float32)
    slope = np.float32(lanes.total(rise) / (half * half))
    least, most, places = lanes.filled(counting, 1), lanes.filled(counting, 0), counting
    for offset in range(0, side, WIDTH):
        cells = counting + offset
        tilted = above(stairs, start + offset, origin) - cells * slope
        places = lanes.if_less(tilted, least, cells, places)
        least, most = lanes.least(least, tilted), lanes.greatest(most, tilted)
    lowest = lanes.lowest(least)
    place = lanes.lowest(lanes.if_less(lanes.filled(least, lowest), least, side - 1, places))
    margin = FLOAT32_ROUNDING * (origin - stairs[start + side - 1])
    return float(slope), lowest - margin, lanes.highest(most) + margin, start + int(place)


@borrowing_kernel
def _fit_leaves(stairs: Array, length: int, side: int, first: int, lines: Lines) -> None:
    counting = lanes.load(COUNTING, 0, WIDTH)
    for block in range(-(-length // side)):
        slope, least, most, deepest = fit(stairs, block * side, side, counting)
        at, origin = first + block, stairs[block * side]
        lines.low_left[at], lines.low_right[at] = origin + least, origin + least + slope * side
        lines.high_left[at], lines.high_right[at] = origin + most, origin + most + slope * side
        lines.deepest[at] = deepest


@borrowing_kernel
def _fit_parents(lines: Lines, children: int, parents: int, count: int) -> None:
    """A line under the children's lower lines and one over their upper lines, of one slope."""
    low_left, low_right, high_left, high_right, _ = lines
    for block in range(count):
        first, rise = children + FAN * block, 0.0
        for child in range(first, first + FAN // 2):
            rise += high_left[child + FAN // 2] - high_left[child]
            rise += high_right[child + FAN // 2] - high_right[child]
        slope, least, most = rise / (FAN * FAN // 2), np.inf, -np.inf
        for place in range(FAN):
            left, right, child = slope * place, slope * (place + 1), first + place
            least = min(least, low_left[child] - left, low_right[child] - right)
            most = max(most, high_left[child] - left, high_right[child] - right)
        at = parents + block
        low_left[at], low_right[at] = least, least + slope * FAN
        high_left[at], high_right[at] = most, most + slope * FAN


def _level_starts(cells: int, side: int) -> Ints:
    """Where each level starts in `Lines`, up to one of at most FAN blocks, and where it ends."""
    starts, blocks = [FAN + 1], -(-cells // side)
    while True:
        starts.append(starts[-1] + blocks + 3 * FAN + 1)
        if blocks <= FAN:
            return np.array(starts)
        blocks = -(-blocks // FAN)


@kernel
def _lines_of(stairs: Array, length: int, side: int, starts: Ints) -> Lines:
    """The lines of the first `length` cells. `stairs` goes on with zeros to the end of a block."""
    ends, deepest = np.empty((4, starts[-1])), np.empty(starts[1], np.int64)
    lines = Lines(ends[0], ends[1], ends[2], ends[3], deepest)
    for level in range(len(starts)):
        for at in range(starts[level - 1] if level else 0, starts[level]):
            ends[0, at] = ends[1, at] = np.inf
            ends[2, at] = ends[3, at] = (
                np.inf if at >= starts[level] - FAN - 1 and level < len(starts) - 1 else 0
            )
    for at in range(len(deepest)):
        deepest[at] = 0
    _fit_leaves(stairs, length, side, starts[0], lines)
    for level in range(1, len(starts) - 1):
        side *= FAN
        _fit_parents(lines, starts[level - 1], starts[level], -(-length // side))
    return lines


@borrowing_kernel
def _thickness(stairs: Array, side: int, samples: int) -> float:
    """The mean distance between the two lines of some blocks. The array holds at least one."""
    counting, total = lanes.load(COUNTING, 0, WIDTH), 0.0
    for sample in range(samples):
        start = (len(stairs) - side) * (2 * sample + 1) // (2 * samples)
        _, least, most, _ = fit(stairs, start, side, counting)
        total += most - least
    return total / samples


def _leaf_for(a: Array, b: Array) -> int:
    """Long leaves suit noise around a smooth curve, and short ones a curve that wanders."""
    shorter = min(len(a), len(b))
    lengths = [side for side in (LEAVES[0], *(4 * each for each in LEAVES[1:])) if side <= shorter]
    measured = [
        sum(_thickness(stairs, side, min(SAMPLES, shorter // (4 * side) + 1)) for stairs in (a, b))
        for side in lengths
    ]
    noise = sum(each <= THICKER * measured[0] + 1 for each in measured[1:])
    few_rows = 4 * count_drops(a) < len(a)
    return LEAVES[min(max(noise, few_rows), len(LEAVES) - 1)]


def _padded(stairs: Array, before: int, after: int, unknown: int) -> Array:
    wide = np.zeros(before + len(stairs) + after, stairs.dtype)
    wide[:before], wide[before : before + len(stairs)] = unknown, stairs
    return wide


def sides_of(a: Array, b: Array) -> Sides:
    """The staircases, whose heights add up to less than HIGHEST, with their lines."""
    leaf, unknown = _leaf_for(a, b), a.item(0) + b.item(0) + 1
    starts = _level_starts(len(a) + len(b) - 1, leaf)
    wide_a, wide_b = _padded(a, 1, leaf, unknown), _padded(b, leaf, 3 * leaf, unknown)
    of_a = _lines_of(wide_a[1:], len(a), leaf, starts)
    return Sides(
        wide_a, wide_b, len(a), of_a, _lines_of(wide_b[leaf:], len(b), leaf, starts), starts, leaf
    )


def with_slack(sides: Sides, columns: int) -> Sides:
    """With b's upper lines over b moved 2 cells right and 2 up, for sums that only come near."""
    leaf, starts = sides.leaf, sides.starts
    moved = _lines_of(sides.b[leaf - 2 :], columns + 2, leaf, starts)
    of_b = sides.of_b._replace(high_left=moved.high_left + 2, high_right=moved.high_right + 2)
    return sides._replace(of_b=of_b)
