"""Numbers, times and names as a reader sees them."""

import math
import re

from paretobench.algorithms.registry import ALGORITHMS

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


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


def tick(value: float) -> str:
    """A round number on a logarithmic axis.

    >>> [tick(x) for x in (0.5, 200, 1e6, 2e4)]
    ['0.5', '200', '10⁶', '2·10⁴']
    """
    if value == 0 or 0.001 <= abs(value) < 1000:
        return f"{value:g}"
    digit, exponent = f"{value:.0e}".split("e")
    return f"{digit}·".removeprefix("1·") + "10" + str(int(exponent)).translate(_SUPERSCRIPTS)


def counted(count: int, thing: str) -> str:
    """A count with its noun, as in "1 row" and "2,000 rows"."""
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def routes(network: str, count: int) -> str:
    """A road network with the number of its routes."""
    return f"{network}, {counted(count, 'route')}"


def algorithm(name: str) -> str:
    """An algorithm's name as the paper spells it. An outside solver keeps its own."""
    return ALGORITHMS[name].label if name in ALGORITHMS else name


def mode(name: str, t: float) -> str:
    """A mode with its t, as in "exact" and "weak t=10"."""
    return name if math.isnan(t) else f"{name} t={t:.12g}"


def joined(*parts: str) -> str:
    """The parts that are not empty, between commas."""
    return ", ".join(filter(None, parts))


def printable(text: str) -> str:
    """Text from a file, on one line and without the control characters a terminal obeys."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", text)
