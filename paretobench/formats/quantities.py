"""Durations and sizes as people write them: 90s, 10m, 1h; 512M, 4G."""

import re

from paretobench.errors import InputError

_SECONDS = {"": 1, "ms": 1e-3, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_BYTES = {
    letter + ending: 1024**power
    for power, letter in enumerate("kmgt", start=1)
    for ending in ("", "b", "ib")
}
_LARGEST = 2.0**60


def _quantity(value: object, units: dict[str, float] | dict[str, int], expected: str) -> float:
    match = re.fullmatch(r"(\d+\.?\d*(?:e[-+]?\d+)?|\.\d+)\s*([a-z]*)", str(value).strip().lower())
    amount = float(match[1]) * units.get(match[2], 0) if match else 0
    if not 0 < amount < _LARGEST:
        raise InputError(f"expected {expected}, not {value!r}")
    return amount


def seconds(value: object) -> float:
    """A positive duration; a bare number counts seconds.

    >>> seconds("10m"), seconds(1.5)
    (600.0, 1.5)
    """
    return _quantity(value, _SECONDS, "a duration such as 90s, 10m or 1h")


def size(value: object) -> int:
    """A positive number of bytes. The unit is required, and is a power of 1024.

    >>> size("1.5G") == 3 << 29
    True
    """
    return max(1, round(_quantity(value, _BYTES, "a size such as 512M or 4G")))
