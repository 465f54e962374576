"""The fronts of a plan's nodes. When room runs out, those that no later step uses go.

Loads no numba.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from paretobench.models.links import ZERO_TAG, Links
from paretobench.models.planning.plan import ZERO, Plan, ranges
from paretobench.primitives.fronts import take
from paretobench.primitives.loops import loop
from paretobench.primitives.memory import require_memory
from paretobench.primitives.packed import starts_of
from paretobench.primitives.types import Array, Ints, Points

LEAST_ROOM = 1 << 14
ALL_REGIONS = -1


class Fronts(NamedTuple):
    """The arrays of a store, as kernels take them."""

    points: Points
    tags: Array
    """For each point, as `links.py` describes."""
    regions: Ints
    """For each point, a bit for each target region that it may still reach. Empty if untracked."""
    starts: Ints
    sizes: Ints
    """Node n has `sizes[n]` rows, from `starts[n]` on."""
    used: Ints
    """The number of rows in use, in an array that kernels can update."""


@loop
def _last_uses(nodes: Ints, plan: Plan) -> Ints:
    """For each node, the last of these nodes that needs its front."""
    last = np.full(len(plan.node_origins) + 1, -1)
    for node in nodes[plan.sets :]:
        for way in range(plan.firsts[node - plan.sets], plan.firsts[node - plan.sets + 1]):
            last[plan.lefts[way]] = last[plan.rights[way]] = node
    return last


class Store:
    def __init__(
        self,
        plan: Plan,
        points: Points,
        sizes: Ints,
        links: Links,
        tags: Array | None = None,
        tracks_regions: bool = False,
    ) -> None:
        """`points` has the rows of the sets. Without `tags`, each is tagged with its own number."""
        begins, rows = starts_of(sizes), len(points)
        room = rows + min(rows, 8 * LEAST_ROOM) + 4 * plan.nodes + LEAST_ROOM
        require_memory(room * (8 * points.shape[1] + 12), "the model's partial fronts")
        of_sets, points = points, np.empty((room, points.shape[1]), points.dtype)
        points[:rows], points[rows] = of_sets, 0
        starts, all_sizes = np.zeros((2, plan.nodes + 1), np.int64)
        starts[: plan.sets], all_sizes[: plan.sets] = begins[:-1], sizes
        starts[ZERO], all_sizes[ZERO] = rows, 1
        all_tags = np.empty(len(points), np.int32)
        if tags is None:  # ~row is -1 - row
            tags = (begins[:-1] - 1).astype(np.int32).repeat(sizes) - np.arange(
                rows, dtype=np.int32
            )
        all_tags[:rows] = tags
        all_tags[rows] = ZERO_TAG
        regions = np.empty(len(points) if tracks_regions else 0, np.int64)
        regions[: rows + 1] = ALL_REGIONS
        self.fronts = Fronts(points, all_tags, regions, starts, all_sizes, np.array([rows + 1]))
        self.plan, self.links = plan, links
        self.users: Ints = np.arange(plan.nodes)
        """The nodes whose ways may still need fronts."""
        self._kept_for = self.users[:0]
        self._last_uses: Ints | None = None

    def kept_for(self, steps: Ints) -> None:
        """Never free the fronts that these steps use."""
        self._kept_for = steps

    def as_sets_of(self, plan: Plan, nodes: Ints, tracks_regions: bool = False) -> "Store":
        """A store for another plan, whose sets are the fronts of these nodes."""
        sizes = self.fronts.sizes.take(nodes)
        rows = ranges(self.fronts.starts.take(nodes), sizes)[0]
        points, tags = take(self.fronts.points, rows), self.fronts.tags.take(rows)
        return Store(plan, points, sizes, self.links, tags, tracks_regions)

    def front(self, node: int) -> tuple[Points, Array]:
        """The points of a node, and their tags."""
        start = self.fronts.starts.item(node)
        rows = slice(start, start + self.fronts.sizes.item(node))
        return self.fronts.points[rows], self.fronts.tags[rows]

    def put(self, node: int, points: Points, links: Array) -> None:
        """Store the front of a step, with a new link for each point."""
        self.make_room(node, len(points), [links[:, 1:]])
        self._append(node, points, self.links.append(links))

    def replace(self, node: int, points: Points, tags: Array) -> None:
        """Store other points, which have tags already, as the front of a node."""
        self.make_room(node, len(points), [tags])
        self._append(node, points, tags)

    def _append(self, node: int, points: Points, tags: Array) -> None:
        fronts, start = self.fronts, self.fronts.used.item()
        rows = slice(start, start + len(points))
        fronts.points[rows], fronts.tags[rows], fronts.regions[rows] = points, tags, ALL_REGIONS
        fronts.starts[node], fronts.sizes[node], fronts.used[0] = start, len(points), rows.stop

    def make_room(self, node: int, count: int, held: Sequence[Array] = ()) -> None:
        """Make room for so many points and links of this node. `held` are tags still in use."""
        old, lacks_links = self.fronts, not self.links.has_room(count)
        if not lacks_links and old.used.item() + count <= len(old.points):
            return
        self._free_fronts_before(node)
        rows, begins = ranges(old.starts, old.sizes)
        room = 2 * len(rows) + 2 * count + len(old.sizes) + LEAST_ROOM
        require_memory(room * (old.points[0].nbytes + 12), "the model's partial fronts")
        points, tags, regions = (_moved(own, rows, room) for own in old[:3])
        old.starts[:], old.used[0] = begins[:-1], len(rows)
        self.fronts = old._replace(points=points, tags=tags, regions=regions)
        if lacks_links:
            self.links.make_room(room, [tags[: len(rows)], *held])

    def _free_fronts_before(self, node: int) -> None:
        """Empty the fronts that neither this node nor a later one uses."""
        if self._last_uses is None:
            self._last_uses = _last_uses(self.users, self.plan)
            ways = self.plan.ways_of(self._kept_for)
            for nodes in (self.plan.lefts, self.plan.rights):
                self._last_uses[nodes[ways]] = self.plan.nodes
        is_unused = self._last_uses[:node] < node
        self.fronts.sizes[:node][is_unused] = 0


def _moved(array: Array, rows: Ints, room: int) -> Array:
    """A new array with so much room, that starts with these rows. An empty array stays empty."""
    if not len(array):
        return array
    larger = np.empty((room, *array.shape[1:]), array.dtype)
    array.take(rows, axis=0, out=larger[: len(rows)], mode="clip")
    return larger
