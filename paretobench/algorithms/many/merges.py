"""Nemhauser and Ullmann's list: a tiny set is added by merging shifted copies of the sum so far.

It takes any coordinates, and keeps the order of the sets. The rows of the old sum that survive
with one point of the set keep their order in the new sum. So the trail needs just two masks for
each point: which old rows survived with it, and which new rows they became.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.base.output_size import check_size
from paretobench.algorithms.many.terms import MOST_MERGED, NothingFitsError, Terms
from paretobench.algorithms.many.trails import UNTRACED, Partial, Trail
from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing, kernel
from paretobench.primitives.memory import require_memory
from paretobench.primitives.types import Array, Ints, Points, as_int

SUMS_AT_ONCE = 1 << 25
BYTES_PER_SUM = 72
_WORD = 64


class _List(NamedTuple):
    xs: Array
    ys: Array
    origins: Ints
    """Of each sum, its old row times MOST_MERGED, plus its row in the set."""


@borrowing
def _shift(old: _List, rows: int, point: Array, j: int, out: _List, start: int) -> None:
    """Write `old`, shifted by point j of the set, from `start` on."""
    xs, ys, origins = out.xs[start:], out.ys[start:], out.origins[start:]
    dx, dy = point[0], point[1]
    for row in range(rows):
        xs[row], ys[row], origins[row] = old.xs[row] + dx, old.ys[row] + dy, row * MOST_MERGED + j


@borrowing
def _interleave(xs: Array, middle: int, end: int, taken: Ints) -> None:
    """For each place in the merged order of two sorted runs, count the earlier ones of the first.

    It works from both ends at once, since each step has to wait for the last comparison.
    """
    a, last_a, both = 0, middle, min(middle, end - middle)
    for place in range(both):
        taken[np.uint64(place)], taken[np.uint64(end - place)] = a, last_a
        a += xs[np.uint64(a)] <= xs[np.uint64(middle + place - a)]
        last_a -= xs[np.uint64(last_a - 1)] > xs[np.uint64(middle + end - place - last_a - 1)]
    for place in range(both, end - both + 1):
        taken[np.uint64(place)], b = a, middle + place - a
        a += a < middle and (b >= end or xs[np.uint64(a)] <= xs[np.uint64(b)])


@borrowing
def _merge(runs: _List, middle: int, end: int, out: _List) -> int:
    """Write the front of two runs that are sorted by x. The first one starts leftmost.

    No branch depends on which run is next: it would be mispredicted every other time.
    """
    _interleave(runs.xs, middle, end, out.origins)
    size, one, a, last_x, lowest = np.uint64(1), np.uint64(1), 1, runs.xs[0], runs.ys[0]
    out.xs[0], out.ys[0], out.origins[0] = last_x, lowest, runs.origins[0]
    for place in range(1, end):
        b, next_a = middle + place - a, out.origins[np.uint64(place + 1)]
        at, a = np.uint64(b + (a - b) * (next_a - a)), next_a
        x, y = runs.xs[at], runs.ys[at]
        lower = np.uint64(y < lowest)
        if x == last_x and x == out.xs[size - one]:  # the first test spares waiting for the second
            size -= lower
        out.xs[size], out.ys[size], out.origins[size] = x, y, runs.origins[at]
        size, last_x, lowest = size + lower, x, y if y < lowest else lowest
    return as_int(size)


@borrowing
def _cut(new: _List, size: int, caps: Array) -> int:
    """Drop the sums beyond the caps."""
    first = 0
    while size and new.xs[size - 1] > caps[0]:
        size -= 1
    while first < size and new.ys[first] > caps[1]:
        first += 1
    for to in range(size - first if first else 0):
        at = first + to
        new.xs[to], new.ys[to], new.origins[to] = new.xs[at], new.ys[at], new.origins[at]
    return size - first


@borrowing
def _mark(origins: Ints, size: int, masks: Array, width: int) -> None:
    """For each point of the set, a mask of old rows and one of new rows, of `width` words each."""
    for row in range(size):
        old, at = origins[row] // MOST_MERGED, 2 * width * (origins[row] % MOST_MERGED)
        masks[np.uint64(at + old // _WORD)] |= 1 << (old % _WORD)
        masks[np.uint64(at + width + row // _WORD)] |= 1 << (row % _WORD)


@kernel
def _add_sets(
    lists: tuple[_List, _List, _List],
    size: int,
    sets: tuple[Points, Ints],
    caps: Points,
    masks: Ints,
    offsets: Ints,
) -> tuple[_List, int, int]:
    """Add sets to the first list while there is room. Returns the sum, its size, the sets done."""
    (old, best, spare), (points, starts), work = lists, sets, 0
    for index in range(len(caps)):
        own = points[starts[index] : starts[index + 1]]
        most, room = len(own) * size, len(masks) - offsets[index]
        no_room = most >= len(old.xs) or (len(masks) and 2 * len(own) * (most // _WORD + 1) > room)
        if no_room or not size or work > SUMS_AT_ONCE:
            return old, size, index
        _shift(old, size, own[0], as_int(0), best, as_int(0))
        count = size
        for j in range(1, max(2, len(own))):  # even one point is merged: floats may come to tie
            rows = size if j < len(own) else 0
            _shift(old, rows, own[min(j, len(own) - 1)], j, best, count)
            count = _merge(best, count, count + rows, spare)
            best, spare = spare, best
        count = _cut(best, count, caps[index])
        if len(masks):
            width = max(size, count) // _WORD + 1
            _mark(best.origins, count, masks[offsets[index] :], width)
            offsets[index + 1] = offsets[index] + 2 * len(own) * width
        old, best, size, work = best, old, count, work + most
    return old, size, len(caps)


@borrowing
def _row_before(row: int, masks: Ints, counts: Ints, at: int, width: int) -> int:
    """The old row whose bit, in the mask from `at`, has the rank of this row's bit in the next."""
    word = at + width + row // _WORD
    rank = counts[word] - counts[at + width] + counts[at]
    rank += lanes.count_bits(masks[word] & ((1 << (row % _WORD)) - 1))
    low, high = at, at + width
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if counts[middle] <= rank else (low, middle)
    bits = masks[low]
    for _ in range(rank - counts[low]):
        bits &= bits - 1
    return int((low - at) * _WORD + lanes.first_bit(bits))


@kernel
def _walk_back(rows: Ints, sizes: Ints, masks: Ints, offsets: Ints) -> Ints:
    """Each set's row behind some rows of the sum, which move back to those before the sets."""
    chosen = np.empty((len(sizes), len(rows)), np.int64)
    counts = np.zeros(np.diff(offsets).max() + 1, np.int64)
    for index in range(len(sizes) - 1, -1, -1):
        own = masks[offsets[index] : offsets[index + 1]]
        width = len(own) // (2 * sizes[index])
        for word in range(len(own)):
            counts[word + 1] = counts[word] + lanes.count_bits(own[word])
        for column in range(len(rows)):
            row, j = rows[column], 0
            while not own[(2 * j + 1) * width + row // _WORD] >> (row % _WORD) & 1:
                j += 1
            chosen[index, column] = j
            rows[column] = _row_before(row, own, counts, 2 * j * width, width)
    return chosen


class _MergeTrail(NamedTuple):
    """The trail through some sets."""

    before: Trail
    numbers: Ints
    sizes: Ints
    masks: Ints
    offsets: Ints

    def step_back(self, rows: Ints, chosen: Ints) -> Iterable[tuple[Trail, Ints]]:
        earlier = rows.copy()
        chosen[self.numbers] = _walk_back(earlier, *self[2:])
        return [(self.before, earlier)]


def _new_lists(xs: Array, ys: Array, room: int) -> tuple[_List, _List, _List]:
    """Three lists, of which the first starts with these points."""
    first, second, third = (
        _List(np.empty(room, xs.dtype), np.empty(room, xs.dtype), np.empty(room, np.int64))
        for _ in range(3)
    )
    first.xs[: len(xs)], first.ys[: len(xs)] = xs, ys
    return first, second, third


def add_pair(p: Points, q: Points, job: Job) -> Sum:
    """The sum of two fronts, of which one has at most MOST_MERGED points."""
    if swap := len(q) < len(p):
        p, q = q, p
    lists = _new_lists(q[:, 0], q[:, 1], len(p) * len(q) + 1)
    no_caps = np.array([[p[-1, 0] + q[-1, 0], p[0, 1] + q[0, 1]]])
    sets, no_trail = (p, np.array([0, len(p)])), (np.zeros(0, np.int64), np.zeros(2, np.int64))
    found, size, _ = _add_sets(lists, len(q), sets, no_caps, *no_trail)
    check_size(size)
    points = np.column_stack((found.xs[:size], found.ys[:size]))
    if not job.witnesses:
        return points, None
    columns, rows = np.divmod(found.origins[:size], MOST_MERGED)
    return points, np.column_stack((columns, rows) if swap else (rows, columns))


def add(terms: Terms, total: Partial, start: int, first: int, end: int) -> Partial:
    """`Terms.one_at_a_time`, for sets of at most MOST_MERGED points."""
    points, starts, traced = terms.packed.points, terms.packed.starts, terms.job.witnesses
    caps, sizes = terms.running_caps(start, first, end), np.diff(starts[first : end + 1])
    (xs, ys), trail, done = total.points.T, total.trail if traced else UNTRACED, 0
    while done < len(sizes):
        size, largest = len(xs), int(sizes[done:].max())
        room = largest * max(size + size // 2, 1024) + 1
        words = traced * (min(SUMS_AT_ONCE, room * len(sizes)) // 16 + largest * room // 16)
        needed = BYTES_PER_SUM * room + 16 * words
        require_memory(needed, "the sum")
        lists = _new_lists(xs, ys, room)
        masks, offsets = np.zeros(words, np.int64), np.zeros(len(sizes) - done + 1, np.int64)
        sets = points, starts[first + done : end + 1]
        found, size, added = _add_sets(lists, size, sets, caps[done:], masks, offsets)
        if not size:
            raise NothingFitsError
        check_size(size)
        if traced:
            numbers, offsets = terms.order[first + done :][:added], offsets[: added + 1]
            trail = _MergeTrail(
                trail, numbers, sizes[done:][:added], masks[: offsets[-1]].copy(), offsets
            )
        xs, ys, done = found.xs[:size], found.ys[:size], done + added
        terms.count(added, size)
    return Partial(np.column_stack((xs, ys)), trail)
