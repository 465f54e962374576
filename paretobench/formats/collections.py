"""Collections of other people's instances: a JSON list of sums, of knapsacks, or of rivers."""

import collections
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
from paretobench.primitives.types import Array, Floats, Points

Record = TypeVar("Record")


class Case(NamedTuple):
    """`sets` to be added within `limit`; or, for a knapsack, one table of its items."""

    name: str
    sets: list[Points]
    limit: tuple[Any, ...] | None
    is_knapsack: bool


def as_case(record: Any, number: int) -> Case:
    if not isinstance(record, dict) or not isinstance(
        record.get("sets", record.get("items")), list
    ):
        raise InputError("expected an object with a list `sets` or `items`")
    knapsack = "sets" not in record
    given = [record["items"]] if knapsack else record["sets"]
    if not given or not all(given):
        raise InputError("it holds an empty set")
    sets = list(read_sets(given)[0])
    limit, objectives = record.get("limit"), sets[0].shape[1]
    if knapsack:
        limit = [record.get("capacity"), *[None] * (objectives - 1)]
    limits_of(limit, (False,) * objectives)  # only to check it
    return Case(str(record.get("name", number)), sets, limit and tuple(limit), knapsack)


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
    """The instances in a file, which may be compressed by gzip."""
    data = path.read_bytes()
    try:
        records = json.loads(gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data)
    except (ValueError, OSError, EOFError, RecursionError, zlib.error) as error:
        raise InputError(f"{path}: not a collection in JSON ({error})") from error
    cases = []
    for number, record in enumerate(records if isinstance(records, list) else [records], 1):
        try:
            cases.append(as_record(record, number))
        except InputError as error:
            raise InputError(f"{path}, instance {number}: {error}") from error
    return cases
