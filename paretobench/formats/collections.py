"""Collections of other people's instances: a JSON list of sums, or of knapsacks."""

import gzip
import json
import zlib
from pathlib import Path
from typing import Any, NamedTuple

from paretobench.core.reading.sets import read_sets
from paretobench.core.request import limit_of
from paretobench.errors import InputError
from paretobench.primitives.types import Points


class Case(NamedTuple):
    """`sets` to be added within `limit`; or, for a knapsack, one table of its items."""

    name: str
    sets: list[Points]
    limit: tuple[Any, ...] | None
    is_knapsack: bool


def _case(record: Any, number: int) -> Case:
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
    limit_of(limit, (False,) * objectives, True, ())  # only to check it
    return Case(str(record.get("name", number)), sets, limit and tuple(limit), knapsack)


def read_collection(path: Path) -> list[Case]:
    """The cases in a file, which may be compressed by gzip."""
    data = path.read_bytes()
    try:
        records = json.loads(gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data)
    except (ValueError, OSError, EOFError, RecursionError, zlib.error) as error:
        raise InputError(f"{path}: not a collection in JSON ({error})") from error
    cases = []
    for number, record in enumerate(records if isinstance(records, list) else [records], 1):
        try:
            cases.append(_case(record, number))
        except InputError as error:
            raise InputError(f"{path}, instance {number}: {error}") from error
    return cases
