"""How each point of a step came about. Loads no numba.

Every point has a *tag*. The tag of a set's point is its row, complemented. The tag of a step's
point is the number of a *link*, which holds its way and the tags of its two summands. The link of a
long step's point holds instead the number of a `LongSum` and a row in it, both complemented.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from paretobench.algorithms.many.witnesses import Witnesses
from paretobench.errors import TooLargeError
from paretobench.primitives.loops import loop
from paretobench.primitives.memory import require_memory
from paretobench.primitives.switch import is_plain
from paretobench.primitives.types import Array, Ints

LEAST_LINKS = 1 << 14
MOST_LINKS = 2**31 - 1
ZERO_TAG = ~0
"""The tag of the point 0 that stands for a missing summand, and so also of a set's first row."""


class LongSum(NamedTuple):
    """The summands of the points of a long step."""

    tags: Array
    starts: Ints
    """The tags of the fronts of all its parts, and where each part's begin."""
    open_parts: Ints
    """The parts that have several points."""
    witnesses: Witnesses
    """Column 0 stands for all parts with one point, and the others for the open parts."""

    def tags_of(self, rows: Ints) -> Array:
        """The tag of each part behind some points, with shape (parts, points)."""
        places = np.repeat(self.starts[:-1, None], len(rows), axis=1)
        places[self.open_parts] += self.witnesses[rows][:, 1:].T
        return self.tags.take(places)


def new_links(way: int, left_tags: Array, right_tags: Array | int) -> Array:
    links = np.empty((len(left_tags), 3), np.int32)
    links[:, 0], links[:, 1], links[:, 2] = way, left_tags, right_tags
    return links


@loop
def _keep_reached(links: Array, first: int, numbers: Array) -> int:
    """Keep the links that those marked 0 in `numbers` lead to, and count them.

    Both arrays begin at link `first`. Each link that is kept gets its new number in `numbers`.
    """
    for link in range(len(links) - 1, -1, -1):
        if numbers[link] >= 0:
            for side in range(1, 3):
                if links[link, side] >= first:
                    numbers[links[link, side] - first] = 0
    count = 0
    for link in range(len(links)):
        if numbers[link] >= 0:
            numbers[link], links[count, 0] = first + count, links[link, 0]
            for side in range(1, 3):
                tag = links[link, side]
                links[count, side] = numbers[tag - first] if tag >= first else tag
            count += 1
    return count


class Links:
    """The links of one call of `solve`, which may evaluate the model many times.

    The links of earlier evaluations are *settled*: they stay, and keep their numbers.
    """

    def __init__(self) -> None:
        self.table: Array = np.empty((LEAST_LINKS, 3), np.int32)
        self.used = np.zeros(1, np.int64)
        """The number of links, in an array that kernels can update."""
        self.long_sums: list[LongSum] = []
        self._settled = self._settled_long_sums = 0

    def append(self, links: Array) -> Ints:
        """Add some links, for which there is room, and return their tags."""
        first = self.used.item()
        self.table[first : first + len(links)] = links
        self.used[0] += len(links)
        return np.arange(first, first + len(links))

    def has_room(self, count: int) -> bool:
        return bool(self.used.item() + count <= len(self.table))

    def make_room(self, count: int, held: Sequence[Array]) -> None:
        """Drop the links that no tag in `held` leads to, and make room for so many more."""
        self._collect(held)
        used = self.used.item()
        room = min(2 * used + count, MOST_LINKS)
        if used + count > room:
            raise TooLargeError("the model has too many partial solutions to trace")
        if room > len(self.table):
            require_memory(12 * room, "the trail to the model's choices")
            links, self.table = self.table[:used], np.empty((room, 3), np.int32)
            self.table[:used] = links

    def settle(self, held: Array | None = None) -> None:
        """End an evaluation. If tags are given, only the links behind those stay."""
        if held is not None:
            if not len(held):
                del self.long_sums[self._settled_long_sums :]
            self._collect([held])
        self._settled, self._settled_long_sums = self.used.item(), len(self.long_sums)

    def _collect(self, held: Sequence[Array]) -> None:
        """Drop the unsettled links that no held tag leads to. The tags are updated in place."""
        first = self._settled
        links = self.table[first : self.used.item()]
        if not len(links) or is_plain():  # in Python, it would take longer than all the rest
            return
        held = [*held, *(each.tags for each in self.long_sums[self._settled_long_sums :])]
        numbers = np.full(len(links), -1, np.int32)
        for tags in held:
            numbers[tags[tags >= first] - first] = 0
        self.used[0] = first + _keep_reached(links, first, numbers)
        for tags in held:
            tags[tags >= first] = numbers[tags[tags >= first] - first]
