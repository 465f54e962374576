"""The time and memory that a row will take, from rows that have been measured."""

import bisect
import contextlib
import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from paretobench.bench.planning.plan import Setting
from paretobench.errors import InputError
from paretobench.formats.config import shipped_folder
from paretobench.formats.instance import Entry
from paretobench.formats.results import Row, read_rows

STORED = ("standard", "questions", "speed")
"""The results that come with the package."""
TELLING_BYTES = 16 << 20
"""Smaller peaks say more about the allocator than about the growth."""
LEAST_STRIDE = 1.5
"""Two sizes must be this far apart to show a rate of growth."""


class Call(NamedTuple):
    """What one call is expected to take."""

    seconds: float
    peak_bytes: float


@dataclass
class _Seen:
    rows: int = 0
    seconds: float = 0
    peak_bytes: float = 0


def _kinds(family: str, variant: str, network: str, setting: Setting) -> list[tuple[object, ...]]:
    """Ever wider classes of rows that are like these. Other values of t count as other sizes."""
    algo, mode, _, *params = setting
    return [
        (family, variant, network, algo, mode, *params),
        (family, algo, mode, *params),
        (family, algo, *params),
        (family, algo),
        (family == "route", algo),
    ]


def rounded_size(n: float, setting: Setting) -> float:
    """The size of the input that the algorithm itself meets. Routes have no n, and count as 1."""
    is_rounded = setting.t and setting.mode in ("weak", "strong")
    return (n or 1) / (max(1, setting.t or 1) if is_rounded else 1)


def _at(size: float, curve: dict[float, float], usual_power: float, telling: float = 0) -> float:
    """A value on a curve that is straight between its points, on logarithmic axes.

    Beyond its end, it goes on with a power from 1 to 2: that of its last stretch, if known.
    """
    sizes = sorted(curve)
    place = bisect.bisect_left(sizes, size)
    if not place:
        return curve[sizes[0]] * size / sizes[0]

    def power(low: float, high: float) -> float:
        return math.log(curve[high] / curve[low], high / low)

    last = sizes[place - 1]
    if place < len(sizes):
        return float(curve[last] * (size / last) ** power(last, sizes[place]))
    before = [each for each in sizes if each * LEAST_STRIDE <= last and curve[each] > telling]
    growth = min(max(power(before[-1], last), 1), 2) if before else usual_power
    return float(curve[last] * (size / last) ** growth)


class Estimates:
    """A row is estimated from the most similar ones. At one size, the user's own rows count."""

    def __init__(self) -> None:
        self._own: dict[object, dict[float, _Seen]] = defaultdict(dict)
        self._stored: dict[object, dict[float, _Seen]] = defaultdict(dict)

    def add_stored(self) -> None:
        """Learn from the results that come with the package."""
        for name in STORED:
            with contextlib.suppress(OSError, InputError):  # an estimate can do without them
                for row in read_rows(shipped_folder("results") / name / "results.csv.gz"):
                    self.add(row, is_stored=True)

    def add(self, row: Row, *, is_stored: bool = False) -> None:
        if row["status"] != "ok" or not row["seconds"]:
            return
        setting, known = Setting.of_row(row), self._stored if is_stored else self._own
        size = rounded_size(row["n"], setting)
        for kind in _kinds(row["family"], row["variant"], row["network"], setting):
            seen = known[kind].get(size) or known[kind].setdefault(size, _Seen())
            seen.rows += 1
            seen.seconds += row["seconds"]
            seen.peak_bytes = max(seen.peak_bytes, row.get("peak_bytes") or 1)

    def of(self, entry: Entry, setting: Setting) -> Call | None:
        """None if that algorithm has no row at all."""
        for kind in _kinds(entry.family, entry.variant, entry.network, setting):
            if curve := self._stored.get(kind, {}) | self._own.get(kind, {}):
                size = rounded_size(entry.n, setting)
                times = {at: seen.seconds / seen.rows for at, seen in curve.items()}
                peaks = {at: seen.peak_bytes for at, seen in curve.items()}
                return Call(_at(size, times, 2), _at(size, peaks, 1, TELLING_BYTES))
        return None
