"""The fronts of a plan's nodes, and how each of their points came about. Loads no numba.

Every point has a *tag*. That of a set's point is its row, complemented. That of a step's point is
the number of a *link*: the alternative that it comes from, and the tags of its one or two summands.
When room runs out, the fronts that no later step uses go, and so do the links that no tag reaches.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from paretobench.algorithms.many.witnesses import Witnesses
from paretobench.errors import TooLargeError
from paretobench.models.planning.plan import Plan
from paretobench.primitives.loops import loop
from paretobench.primitives.memory import require_memory
from paretobench.primitives.packed import starts_of
from paretobench.primitives.switch import is_plain
from paretobench.primitives.types import Array, Ints, Points

LEAST_ROOM = 1 << 14
MOST_LINKS = 2**31 - 1


class Shelves(NamedTuple):
    """The arrays of a store, as the kernel takes them."""

    points: Points
    tags: Array
    starts: Ints
    sizes: Ints
    """Node n has the rows from `starts[n]`, so many of them."""
    links: Array
    used: Ints
    """The rows and the links in use."""


class LongSum(NamedTuple):
    """The trail of a long step, whose points have their own row, complemented, as their tag."""

    tags: Array
    starts: Ints
    """The tags of the fronts of all its parts, and where each part's begin."""
    open_parts: Ints
    witnesses: Witnesses
    """Column 0 stands for all parts with one point, and the others for the open parts."""

    def tags_of(self, rows: Ints) -> Array:
        """The tag of each part behind some points, with shape (parts, points)."""
        places = np.repeat(self.starts[:-1, None], len(rows), axis=1)
        places[self.open_parts] += self.witnesses[rows][:, 1:].T
        return self.tags.take(places)


@loop
def _keep_reached(links: Array, numbers: Array) -> int:
    """Move the links that those marked 0 lead to to the start. Give each its new number."""
    for link in range(len(links) - 1, -1, -1):
        for side in range(1, 3):
            if numbers[link] >= 0 and links[link, side] >= 0:
                numbers[links[link, side]] = 0
    count = 0
    for link in range(len(links)):
        if numbers[link] >= 0:
            numbers[link], links[count, 0] = count, links[link, 0]
            for side in range(1, 3):
                tag = links[link, side]
                links[count, side] = numbers[tag] if tag >= 0 else tag
            count += 1
    return count


def rows_of(starts: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """The rows of some fronts one after the other, and where each front begins among those."""
    begins = starts_of(sizes)
    return np.repeat(starts - begins[:-1], sizes) + np.arange(begins[-1]), begins


class Store:
    def __init__(self, shelves: Shelves, last_uses: Ints) -> None:
        """`last_uses` has, for each node, the last turn in which its front is needed."""
        self.shelves, self._last_uses = shelves, last_uses
        self.long_sums: dict[int, LongSum] = {}

    @classmethod
    def of_sets(cls, plan: Plan, points: Points, sizes: Ints, turns: Ints) -> "Store":
        """Takes over `points`, which has the rows of all sets and then at least one more.

        `turns` lists the nodes in the order in which they will be done.
        """
        starts, all_sizes = np.zeros((2, plan.nodes), np.int64)
        all_sizes[: plan.sets], begins = sizes, starts_of(sizes)
        starts[: plan.sets] = begins[:-1]
        turn_of = np.full(plan.nodes, -1)
        turn_of[turns] = np.arange(len(turns))
        users, last_uses = (
            turn_of[plan.sets :].repeat(np.diff(plan.firsts)),
            np.full(plan.nodes + 1, -1),
        )
        for nodes in (plan.lefts, plan.rights):  # ALONE lands in the spare last place
            np.maximum.at(last_uses, nodes, users)
        last_uses[plan.nodes - 1] = len(turns)
        links, used = np.empty((LEAST_ROOM, 3), np.int32), np.array([begins[-1], 0])
        shelves = Shelves(points, np.empty(len(points), np.int32), starts, all_sizes, links, used)
        return cls(shelves, last_uses[:-1])

    def copy(self) -> "Store":
        other = Store(Shelves(*(each.copy() for each in self.shelves)), self._last_uses)
        for node, each in self.long_sums.items():
            other.long_sums[node] = each._replace(tags=each.tags.copy())
        return other

    def adopt(self, other: "Store", tags: Array) -> Array:
        """Add the links of a store of the same plan, with no long step. Returns its tags here."""
        own, more = (each.shelves.links[: each.shelves.used[1]] for each in (self, other))
        moved = np.where(more >= 0, more + len(own), more)
        moved[:, 0], self.shelves.used[1] = more[:, 0], len(own) + len(more)
        self.shelves = self.shelves._replace(links=np.concatenate((own, moved)))
        return tags + len(own)

    def front(self, node: int) -> tuple[Points, Array]:
        """Its points and their tags."""
        start = self.shelves.starts.item(node)
        rows = slice(start, start + self.shelves.sizes.item(node))
        return self.shelves.points[rows], self.shelves.tags[rows]

    def shrink(self, node: int, points: Points, tags: Array) -> None:
        """Replace a front by some of its points."""
        self.shelves.sizes[node] = len(points)
        own_points, own_tags = self.front(node)
        own_points[:], own_tags[:] = points, tags

    def put(self, node: int, turn: int, points: Points, links: Array) -> None:
        """Store a step's front. `links` has a row for each point, or is one column of its tags."""
        self.make_room(turn, len(points), [links[:, 1:]])
        rows, first = self.shelves.used.tolist()
        self.shelves.starts[node] = rows
        self.shelves.used[0] += len(points)
        if links.shape[1] == 1:
            self.shrink(node, points, links[:, 0])
            return
        self.shelves.links[first : first + len(points)] = links
        self.shelves.used[1] += len(points)
        self.shrink(node, points, np.arange(first, first + len(points)))

    def make_room(self, turn: int, needed: int, held: Sequence[Array] = ()) -> None:
        """Make room for so many points and links. The tags in `held` are kept right, in place."""
        old = self.shelves
        no_links = old.used[1] + needed > len(old.links)
        if not no_links and old.used[0] + needed <= len(old.points):
            return
        old.sizes[self._last_uses < turn] = 0
        rows, begins = rows_of(old.starts, old.sizes)
        room = 2 * len(rows) + 2 * needed + len(old.sizes) + LEAST_ROOM
        require_memory(room * (old.points[0].nbytes + 4), "the model's partial fronts")
        points, tags = (
            np.empty((room, old.points.shape[1]), old.points.dtype),
            np.empty(room, np.int32),
        )
        old.points.take(rows, axis=0, out=points[: len(rows)], mode="clip")
        tags[: len(rows)], old.starts[:], old.used[0] = old.tags.take(rows), begins[:-1], len(rows)
        self.shelves = old._replace(points=points, tags=tags)
        if no_links:
            self._make_room_for_links(room, [tags[: len(rows)], *held])

    def _make_room_for_links(self, needed: int, held: Sequence[Array]) -> None:
        links = self.shelves.links[: self.shelves.used[1]]
        if (
            len(links) and not is_plain()
        ):  # in Python, that would take longer than all that NumPy may do
            held = [*held, *(each.tags for each in self.long_sums.values())]
            numbers = np.full(len(links), -1, np.int32)
            for tags in held:
                numbers[tags[tags >= 0]] = 0
            links = links[: _keep_reached(links, numbers)]
            for tags in held:
                tags[tags >= 0] = numbers[tags[tags >= 0]]
        room = min(2 * len(links) + needed, MOST_LINKS)
        if len(links) + needed > room:
            raise TooLargeError("the model has too many partial solutions to trace")
        require_memory(12 * room, "the trail to the model's choices")
        larger = np.empty((room, 3), np.int32)
        larger[: len(links)], self.shelves.used[1] = links, len(links)
        self.shelves = self.shelves._replace(links=larger)
