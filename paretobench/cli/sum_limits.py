"""`--limit` of `paretobench sum`: its spellings, and the direction that each limit takes."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from paretobench.cli.front_options import listed
from paretobench.cli.sum_options import exact_number, given_twice
from paretobench.errors import InputError

_NAMED_LIMIT = re.compile(r"(?P<name>.*?)\s*(?P<relation><=|>=|=<|=>|[≤≥<>=])(?P<value>[^<>=]*)")
_IS_FLOOR = {"<=": False, "=<": False, "≤": False, ">=": True, "=>": True, "≥": True, "=": None}


class Limit(NamedTuple):
    """The worst acceptable value of one column."""

    value: Fraction
    is_floor: bool | None = None
    """True for >=, False for <=, and None where the column's direction decides."""


def parse_limits(text: str) -> tuple[Limit | None, ...] | dict[str, Any]:
    """Limits by position, as in '20,900', or by name, as in 'cost<=20,strength>=5'."""
    if not any(sign in text for sign in "<>=≤≥"):
        return tuple(_limit(each, None, text) for each in text.split(","))
    limits: dict[str, Limit | None] = {}
    for entry in listed(text):
        found = _NAMED_LIMIT.fullmatch(entry)
        if not found or not found["name"]:
            raise ValueError(
                "name every column or none, and write numbers without commas, "
                f"as in 'cost<=5000,time<=9.5', not {text!r}"
            )
        name, relation, value = found.groups()
        if name in limits:
            raise ValueError(given_twice(name))
        if relation not in _IS_FLOOR:
            raise ValueError(f"a limit includes its value, so write '{name}{relation}={value}'")
        limits[name] = _limit(value, _IS_FLOOR[relation], text)
    return limits


def _limit(number: str, is_floor: bool | None, text: str) -> Limit | None:
    if not number.strip() and is_floor is None:
        return None
    value = exact_number(number.strip())
    if value is None:
        raise ValueError(
            "give a number or nothing for each objective, as in '20,900' or '20,', "
            f"or limits by name, as in 'cost<=20', not {text!r}"
        )
    return Limit(value, is_floor)


def directions_with_limits(
    maximize: Sequence[bool],
    limits: Sequence[Limit | None],
    names: Sequence[str],
    objectives: Sequence[int],
    *,
    maximize_all: bool,
) -> tuple[bool, ...]:
    """Whether more is better in each column, after the limits that state a direction.

    A stated direction must agree with an objective's, and with a --maximize that names the column.
    `maximize_all` speaks only for the objectives, so other limited columns must state theirs.
    """
    directions = list(maximize)
    for axis, limit in enumerate(limits):
        if limit is None:
            continue
        name, value = names[axis], f"{float(limit.value):.15g}"
        ceiling, floor = f"'{name}<={value}'", f"'{name}>={value}'"
        is_objective = axis in objectives
        if limit.is_floor is None:
            if maximize_all and not is_objective:
                raise InputError(
                    f"--limit: {name!r} is no objective, so maximising all objectives leaves its "
                    f"direction open; write {ceiling} for a ceiling or {floor} for a floor"
                )
        elif is_objective and limit.is_floor and not maximize[axis]:
            raise InputError(
                f"--limit: {floor} is a floor, but the objective {name!r} is minimised; "
                f"maximise it, write {ceiling}, or take it out of the objectives"
            )
        elif maximize[axis] and not limit.is_floor and (is_objective or not maximize_all):
            raise InputError(
                f"--limit: {ceiling} is a ceiling, but {name!r} is maximised; "
                f"leave it out of --maximize, or write {floor}"
            )
        else:
            directions[axis] = limit.is_floor
    return tuple(directions)
