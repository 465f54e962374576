"""Durations and sizes as people write and read them: 90s, 10m, 1h; 512M, 4G."""

import math
import re
from collections.abc import Iterable, Sequence

from paretobench.errors import InputError

_SECONDS = {"": 1, "ms": 1e-3, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_BYTES = {
    letter + ending: 1024**power
    for power, letter in enumerate("kmgt", start=1)
    for ending in ("", "b", "ib")
}
_LARGEST = 2.0**60
_MOST_STEPS = 12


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


def number(value: float) -> str:
    """Three significant digits, or all those before the point.

    >>> [number(x) for x in (0.012345, 2.0, 999.7, 1234567, math.nan)]
    ['0.0123', '2', '1,000', '1,234,567', '']
    """
    if math.isnan(value):
        return ""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def duration(seconds: float) -> str:
    """A time in the unit that suits it.

    >>> [duration(x) for x in (3e-7, 0.001, 0.01234, 3600)]
    ['0.3 µs', '1 ms', '12.3 ms', '3,600 s']
    """
    if math.isnan(seconds):
        return ""
    unit, name = (1, "s") if seconds >= 0.9995 else (1e-3, "ms")
    if seconds < 0.9995e-3:
        unit, name = 1e-6, "µs"
    return f"{number(seconds / unit)} {name}"


def long_duration(seconds: float) -> str:
    """An estimate of time, to two digits.

    >>> [long_duration(x) for x in (0.01234, 100, 702_000)]
    ['12 ms', '1.7 min', '200 h']
    """
    unit, name = (3600, "h") if seconds >= 3600 else (60, "min") if seconds >= 60 else (1, "")
    rounded = float(f"{seconds / unit:.2g}")
    return f"{number(rounded)} {name}" if name else duration(rounded)


def amount_of_bytes(count: float) -> str:
    """An estimate of memory or disk, to two digits.

    >>> [amount_of_bytes(x) for x in (300, 1.234e7, 2e9)]
    ['1 MB', '12 MB', '2 GB']
    """
    unit, name = (1e9, "GB") if count >= 1e9 else (1e6, "MB")
    return f"{number(float(f'{max(count / unit, 1):.2g}'))} {name}"


def describe_route(route: Sequence[tuple[str, float]]) -> str:
    """The steps of a call in order. Those of a long route are added up by name.

    >>> describe_route([("band", 0.002), ("simd", 1.5)]), describe_route([("simd", 0.25)] * 20)
    ('band 2 ms > simd 1.5 s', 'simd (20 times) 5 s')
    """
    if len(route) <= _MOST_STEPS:
        return " > ".join(f"{name} {duration(seconds)}" for name, seconds in route)
    times: dict[str, list[float]] = {}
    for name, seconds in route:
        times.setdefault(name, []).append(seconds)
    return ", ".join(
        f"{name} ({len(each):,} times) {duration(sum(each))}" for name, each in times.items()
    )


def aligned(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table for the terminal."""
    lines = [header, *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
