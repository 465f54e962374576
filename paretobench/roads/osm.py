"""A network from an OpenStreetMap extract and elevation files: metres, and ascent in cm."""

import collections
import functools
import itertools
import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import osmium

from paretobench.errors import InputError
from paretobench.primitives.types import Floats
from paretobench.roads.elevation import describe_area, describe_cover, heights_at
from paretobench.roads.levelling import levelled
from paretobench.roads.network import Network, distance_and_ascent
from paretobench.tables import streams

_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
KEPT_HIGHWAYS = frozenset(
    (
        *_MAIN_ROADS,
        *(f"{road}_link" for road in _MAIN_ROADS),
        *("unclassified", "residential", "living_street", "service", "road", "busway"),
        *("track", "cycleway", "path", "bridleway", "footway", "pedestrian", "steps"),
    )
)
LEAST_COVER = 0.5
"""With heights for a smaller share of the nodes, the elevation files are taken to be wrong."""
EARTH_RADIUS = 6_371_009

Node = tuple[int, float, float]
"""An id, a longitude and a latitude."""


@dataclass
class _Ways:
    """Stretches of ways laid end to end: a node appears once for each time that one passes it."""

    ids: "array[int]" = field(default_factory=lambda: array("q"))
    places: "array[float]" = field(default_factory=lambda: array("d"))
    onward: "array[int]" = field(default_factory=lambda: array("b"))
    """Per node, whether one may go on to the next, and whether one may come back from it."""
    off_ground: "array[int]" = field(default_factory=lambda: array("b"))
    """Per node, whether the way is a bridge or a tunnel."""
    kept: Counter[str] = field(default_factory=Counter)
    left_out: Counter[str] = field(default_factory=Counter)

    def add(self, way: osmium.osm.Way, locate: Callable[[osmium.osm.NodeRef], Node | None]) -> None:
        kind = "area" if way.tags.get("area") == "yes" else way.tags["highway"]
        kind = kind if way.visible else "deleted"
        if kind not in KEPT_HIGHWAYS:
            self.left_out[kind] += 1
            return
        is_reversible = way.tags.get("oneway") == "reversible"
        self.kept["reversible (taken as two-way)" if is_reversible else kind] += 1
        for located, nodes in itertools.groupby(map(locate, way.nodes), bool):
            if located:  # a clipped extract lacks some nodes of the ways at its edge
                self._add_stretch(filter(None, nodes), way.tags)

    def _add_stretch(self, nodes: Iterable[Node], tags: osmium.osm.TagList) -> None:
        start = len(self.ids)
        for number, *place in nodes:
            self.ids.append(number)
            self.places.extend(place)
        self.onward.extend(_directions(tags) * (len(self.ids) - start - 1) + (False, False))
        off_ground = tags.get("bridge", "no") != "no" or tags.get("tunnel", "no") != "no"
        self.off_ground.extend([off_ground] * (len(self.ids) - start))


def _directions(tags: osmium.osm.TagList) -> tuple[bool, bool]:
    """Whether a way is open along its nodes, and against them."""
    implied = tags["highway"] == "motorway" or tags.get("junction") in ("roundabout", "circular")
    oneway = tags.get("oneway", "yes" if implied else "no")
    return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")


def read_osm(extract: Path, elevation: Sequence[Path], say: Callable[[str], None]) -> Network:
    """The largest strongly connected part of the extract's roads and paths that has heights."""
    ways = _read_ways(extract)
    say(f"Kept {_tally(ways.kept)}.")
    if ways.left_out:
        say(f"Left out {_tally(ways.left_out)}.")
    numbers, first_visit, node = np.unique(ways.ids, return_index=True, return_inverse=True)
    places = np.reshape(ways.places, (-1, 2))
    metres = _great_circle(places[:-1], places[1:])
    heights = _ground_heights(extract, places[first_visit], elevation, say)
    covered = ~np.isnan(heights)
    onward = np.reshape(ways.onward, (-1, 2))
    joins = np.flatnonzero(onward.any(axis=1))
    ends = np.column_stack((node[joins], node[joins + 1]))
    heights = levelled(heights, ends, metres[joins], np.array(ways.off_ground, bool)[joins])

    segment, backwards = np.nonzero(onward)
    tails, heads = node[segment + backwards], node[segment + 1 - backwards]
    costs = distance_and_ascent(metres[segment], np.nan_to_num(heights[heads] - heights[tails]))
    network = Network(numbers, tails, heads, costs).restricted(covered)
    connected = network.restricted(network.largest_component())
    say(
        f"Kept the largest strongly connected component: {connected.nodes:,} of "
        f"{network.nodes:,} nodes, with {len(connected.tails):,} arcs."
    )
    return connected


def _refuse_if_cut_short(extract: Path) -> None:
    """Overpass ends a reply that ran out of time or memory with a remark, and as valid XML."""
    if ".pbf" in extract.suffixes or not extract.is_file():
        return
    with extract.open("rb") as raw, streams.unpacked(raw, extract) as stream:
        end = b"".join(collections.deque(iter(functools.partial(stream.read, 1 << 20), b""), 2))
    if remark := re.search(rb"<remark>\s*([^<]*error[^<]*?)\s*</remark>", end):
        said = remark[1][:120].decode(errors="replace")
        raise InputError(f"{extract} is incomplete, since its server says: {said!r}")


def _read_ways(extract: Path) -> _Ways:
    """Nodes are read in a pass of their own, since Overpass writes them after the ways."""

    @functools.cache
    def drawn() -> dict[int, Node]:
        """The nodes that an editor has not uploaded yet. osmium's index takes no negative id."""
        return {
            node.id: (node.id, node.lon, node.lat)
            for node in osmium.FileProcessor(extract, osmium.osm.NODE)
            if isinstance(node, osmium.osm.Node) and node.id < 0 and node.location.valid()
        }

    def locate(node: osmium.osm.NodeRef) -> Node | None:
        if node.ref < 0:
            return drawn().get(node.ref)
        return (node.ref, node.lon, node.lat) if node.location.valid() else None

    def roads() -> osmium.FileProcessor:
        ways = osmium.FileProcessor(extract, osmium.osm.WAY)
        return ways.with_filter(osmium.filter.KeyFilter("highway"))

    def has_own_places() -> bool:
        """As the ways do after Overpass's `out geom`."""
        for way in roads():
            return isinstance(way, osmium.osm.Way) and any(n.location.valid() for n in way.nodes)
        return False

    _refuse_if_cut_short(extract)
    ways = _Ways()
    try:
        locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        locations.ignore_errors()
        with osmium.io.Reader(str(extract), osmium.osm.NODE) as nodes:
            osmium.apply(nodes, locations)
        for way in roads() if has_own_places() else roads().with_filter(locations):
            if isinstance(way, osmium.osm.Way):
                ways.add(way, locate)
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(f"{extract}: truncated, or not an OpenStreetMap file ({error})") from error
    if not any(ways.onward):
        raise InputError(f"{extract}: holds no roads or paths, or not their nodes")
    return ways


def _tally(kinds: Counter[str]) -> str:
    listed = ", ".join(f"{kind} {count:,}" for kind, count in kinds.most_common())
    return f"{kinds.total():,} way{'s' * (kinds.total() > 1)}: {listed}"


def _ground_heights(
    extract: Path, places: Floats, elevation: Sequence[Path], say: Callable[[str], None]
) -> Floats:
    heights, in_void = heights_at(places, elevation, say)
    missing = int(np.isnan(heights).sum())
    if missing > (1 - LEAST_COVER) * len(places):
        raise InputError(
            f"the elevation does not cover the map: {missing:,} of {len(places):,} nodes have no "
            f"height; {extract} spans {describe_area(places)}; "
            + "; ".join(map(describe_cover, elevation))
        )
    if in_void.any():
        say(
            f"{in_void.sum():,} of {len(places):,} nodes lie in voids, and get heights from nearby."
        )
    if missing:
        say(f"Left out {missing:,} of {len(places):,} nodes that the elevation does not cover.")
    return heights


def _great_circle(these: Floats, those: Floats) -> Floats:
    """Metres between rows (longitude, latitude), by the haversine formula."""
    east, north = np.sin(np.radians(those - these).T / 2) ** 2
    shrink = np.cos(np.radians(these[:, 1])) * np.cos(np.radians(those[:, 1]))
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(north + shrink * east, 1))))
