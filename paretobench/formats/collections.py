"""Collections of other people's instances: sums, knapsacks, tours, cuts or rivers, in JSON."""

import collections
import contextlib
import gzip
import json
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

from paretobench.core.reading.sets import read_sets
from paretobench.core.request import limits_of
from paretobench.errors import InputError
from paretobench.formats.instance import Stated
from paretobench.primitives.types import Array, Floats, Ints, Points

Record = TypeVar("Record")


class Case(NamedTuple):
    """`sets` to be added within `limit`; or, for a knapsack, one table of its items."""

    name: str
    sets: list[Points]
    limit: tuple[Any, ...] | None
    is_knapsack: bool
    stated: Stated
    """For a knapsack, of the profits alone."""


class Tour(NamedTuple):
    """The argument of `tour_model`."""

    name: str
    distances: Array
    stated: Stated


class Cut(NamedTuple):
    """The arguments of `cut_model`."""

    name: str
    vertices: Array
    ends: Ints
    edge_costs: Array
    order: list[int]
    stated: Stated


def _stated(record: dict[str, Any]) -> Stated:
    """A record's `optimum` is a profit, and so is negated."""
    size, optimum = record.get("front_size"), record.get("optimum")
    if not isinstance(size, int | None) or not isinstance(optimum, int | float | None):
        raise InputError("`front_size` must be a whole number, and `optimum` a number")
    return Stated(size, None if optimum is None else -optimum)


def _numbers(record: dict[str, Any], key: str, dimensions: int) -> Array:
    with contextlib.suppress(ValueError):
        array = np.array(record.get(key))
        if array.ndim == dimensions and array.dtype.kind in "if" and (abs(array) < 2**53).all():
            return array
    raise InputError(f"`{key}` must be a {dimensions}-dimensional array of numbers below 2^53")


def _as_tour(record: dict[str, Any], name: str) -> Tour:
    distances = _numbers(record, "distances", 3)
    if len(distances) < 2 or distances.shape[1] != distances.shape[2]:
        raise InputError("`distances` must hold a square matrix for each of two or more objectives")
    return Tour(name, distances, Stated(_stated(record).front_size))


def _as_cut(record: dict[str, Any], name: str) -> Cut:
    vertices, edges = _numbers(record, "vertices", 3), _numbers(record, "edges", 2)
    order, (count, sides, objectives) = _numbers(record, "order", 1), vertices.shape
    if sides != 2 or objectives < 2 or edges.shape[1] != 2 + objectives:
        raise InputError(
            "a vertex must have two or more costs for each of two sides, "
            "and an edge its two ends and as many costs"
        )
    if not np.isin(edges[:, :2], range(count)).all() or sorted(order) != list(range(count)):
        raise InputError("`edges` must join vertices numbered from 0, and `order` list each once")
    ends, stated = edges[:, :2].astype(np.int64), Stated(_stated(record).front_size)
    return Cut(name, vertices, ends, edges[:, 2:], order.astype(int).tolist(), stated)


def as_case(record: Any, number: int) -> Case | Tour | Cut:
    """A record of any kind but a river, told by its keys."""
    if not isinstance(record, dict):
        raise InputError("expected an object")
    name = str(record.get("name", number))
    if not isinstance(record.get("sets", record.get("items")), list):
        if "distances" in record:
            return _as_tour(record, name)
        if "vertices" in record:
            return _as_cut(record, name)
        raise InputError("expected one of the lists `sets`, `items`, `distances` and `vertices`")
    knapsack = "sets" not in record
    given = [record["items"]] if knapsack else record["sets"]
    if not given or not all(given):
        raise InputError("it holds an empty set")
    sets = list(read_sets(given)[0])
    limit, objectives = record.get("limit"), sets[0].shape[1]
    if knapsack:
        limit = [record.get("capacity"), *[None] * (objectives - 1)]
    limits_of(limit, (False,) * objectives)  # only to check it
    stated = _stated(record) if knapsack else Stated()
    return Case(name, sets, limit and tuple(limit), knapsack, stated)


class River(NamedTuple):
    """The arguments of `river_model`, with every column minimised."""

    name: str
    below: list[int]
    reaches: Floats
    dams: Floats
    passes: Floats
    built: Array


def as_river(record: Any, number: int) -> River:
    """Numbers the reaches from the mouth up, so that dam i lies below reach i + 1."""
    try:
        values = {reach["id"]: reach["value"] for reach in record["reaches"]}
        upstream = collections.defaultdict(list)
        for dam in record["dams"]:
            upstream[dam["below"]].append(dam)
        ids, dams, below = [record["root"]], [], []
        for place, reach in enumerate(ids):
            for dam in upstream.pop(reach, ()):
                ids.append(dam["above"])
                dams.append(dam)
                below.append(place)
        signs = np.where(record["maximize"], -1.0, 1.0)
        own, passes = (
            np.array([dam[key] for dam in dams], float).reshape(-1, len(signs))
            for key in ("value", "passes")
        )
        reaches, built = (
            signs * [values[each] for each in ids],
            np.array([dam["built"] for dam in dams]),
        )
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"expected a river with `root`, `maximize`, `reaches` and `dams` ({error!r})"
        ) from error
    if upstream or len({*ids}) < len(ids):
        raise InputError("its dams do not make one tree above its root")
    return River(
        str(record.get("name", number)), below, reaches + 0.0, signs * own + 0.0, passes, built
    )


def read_collection(path: Path, as_record: Callable[[Any, int], Record]) -> list[Record]:
    """The instances in a file, plain or gzip: one, a list of them, or an object of them by name."""
    data = path.read_bytes()
    try:
        records = json.loads(gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data)
    except (ValueError, OSError, EOFError, RecursionError, zlib.error) as error:
        raise InputError(f"{path}: not a collection in JSON ({error})") from error
    if isinstance(records, dict) and all(isinstance(each, dict) for each in records.values()):
        records = [record | {"name": name} for name, record in records.items()] or [records]
    cases = []
    for number, record in enumerate(records if isinstance(records, list) else [records], 1):
        try:
            cases.append(as_record(record, number))
        except InputError as error:
            raise InputError(f"{path}, instance {number}: {error}") from error
    return cases
