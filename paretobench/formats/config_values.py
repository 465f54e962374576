"""Checks of single values in a config. Each returns the value in its proper type."""

import math
from collections.abc import Callable, Collection, Container, Iterator
from contextlib import contextmanager
from typing import Any

from paretobench.errors import InputError, known_name, unknown

Check = Callable[[Any], Any]


def one_of(what: str, known: Collection[str]) -> Check:
    return lambda value: known_name(what, value, known)


def whole(least: int) -> Check:
    def check(value: Any) -> int:
        if type(value) not in (int, float) or not least <= value < 2**63 or value != int(value):
            raise InputError(f"expected a whole number of at least {least}, not {value!r}")
        return int(value)

    return check


def positive(value: Any) -> float:
    if type(value) not in (int, float) or not 0 < value < math.inf:
        raise InputError(f"expected a positive number, not {value!r}")
    return int(value) if value == int(value) and value < 2**63 else float(value)


def share(value: Any) -> float:
    if positive(value) > 1:
        raise InputError(f"expected a share of at most 1, such as 0.5 for half, not {value!r}")
    return positive(value)


def flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"expected true or false, not {value!r}")
    return value


def file_name(value: Any) -> str:
    if not isinstance(value, str) or not value or "\0" in value:
        raise InputError(f"expected the name of a file, not {value!r}")
    return value


def each_of(check: Check) -> Check:
    def check_all(value: Any) -> tuple[Any, ...]:
        values = value if isinstance(value, list | tuple) else [value]
        if not values:
            raise InputError("the list is empty")
        return tuple(dict.fromkeys(map(check, values)))

    return check_all


@contextmanager
def inside(place: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error


def as_table(value: Any, keys: Collection[str] | None = None) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"expected a table, not {value!r}")
    if keys is not None:
        for key in value:
            if key not in keys:
                raise InputError(unknown("key", key, keys))
    return value


def comma_list(text: str, known: Container[str] = ()) -> list[str]:
    """The items of a comma list. Users choose some names, so a `known` one may hold a comma.

    >>> comma_list("bsc, cp"), comma_list("mine, tuned", known=["mine, tuned"])
    (['bsc', 'cp'], ['mine, tuned'])
    """
    return [text] if text in known else [item.strip() for item in text.split(",")]
