"""Predictions from measured rows: a row's time and memory, and whether it is sure to time out."""

import bisect
import contextlib
import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from paretobench.bench.planning.tasks import Setting
from paretobench.errors import InputError
from paretobench.formats.config import shipped_folder
from paretobench.formats.instance import Entry
from paretobench.formats.results import Row, read_rows

SHIPPED_RESULTS = ("standard", "speed")
NOISE_BYTES = 16 << 20
"""Peaks of memory below this say more about the allocator than about growth."""
LEAST_SIZE_RATIO = 1.5
"""Two sizes must be this far apart to show a rate of growth."""


class Estimate(NamedTuple):
    """The expected time and memory of one call."""

    seconds: float
    peak_bytes: float


@dataclass
class _Totals:
    rows: int = 0
    seconds: float = 0
    peak_bytes: float = 0


def _classes(family: str, variant: str, network: str, setting: Setting) -> list[tuple[object, ...]]:
    """The classes that a row belongs to, narrowest first. Its t only changes its size."""
    algo, mode, _, *params = setting
    return [
        (family, variant, network, algo, mode, *params),
        (family, algo, mode, *params),
        (family, algo, *params),
        (family, algo),
        (family == "route", algo),
    ]


def size_after_rounding(n: float, setting: Setting) -> float:
    """The size of the input after rounding by t. Routes have no n, and count as 1."""
    if setting.t and setting.mode in ("weak", "strong"):
        return (n or 1) / max(1, setting.t)
    return n or 1


def _interpolate(size: float, curve: dict[float, float], power: float, noise: float = 0) -> float:
    """The curve's value at `size`, by linear interpolation on logarithmic axes.

    Beyond its end the curve grows with its last exponent, kept between 1 and 2. If its values
    above `noise` show no exponent, it grows with `power`.
    """
    sizes = sorted(curve)
    place = bisect.bisect_left(sizes, size)
    if not place:
        return curve[sizes[0]] * size / sizes[0]

    def exponent(low: float, high: float) -> float:
        return math.log(curve[high] / curve[low], high / low)

    last = sizes[place - 1]
    smaller = [each for each in sizes if each * LEAST_SIZE_RATIO <= last and curve[each] > noise]
    if place < len(sizes):
        power = exponent(last, sizes[place])
    elif smaller:
        power = min(max(exponent(smaller[-1], last), 1), 2)
    return float(curve[last] * (size / last) ** power)


class Estimates:
    """Estimates a row from the most similar ones, preferring the user's own to shipped ones."""

    def __init__(self) -> None:
        self._own: dict[object, dict[float, _Totals]] = defaultdict(dict)
        self._shipped: dict[object, dict[float, _Totals]] = defaultdict(dict)

    def add_shipped(self) -> None:
        """Learn from the results that come with the package."""
        for name in SHIPPED_RESULTS:
            with contextlib.suppress(OSError, InputError):  # an estimate can do without them
                for row in read_rows(shipped_folder("results") / name / "results.csv.gz"):
                    self.add(row, is_shipped=True)

    def add(self, row: Row, *, is_shipped: bool = False) -> None:
        if row["status"] != "ok" or not row["seconds"]:
            return
        setting, curves = Setting.of_row(row), self._shipped if is_shipped else self._own
        size = size_after_rounding(row["n"], setting)
        for key in _classes(row["family"], row["variant"], row["network"], setting):
            totals = curves[key].get(size) or curves[key].setdefault(size, _Totals())
            totals.rows += 1
            totals.seconds += row["seconds"]
            totals.peak_bytes = max(totals.peak_bytes, row.get("peak_bytes") or 1)

    def of(self, entry: Entry, setting: Setting) -> Estimate | None:
        """The estimate for a row, or None if its algorithm has no measured row at all."""
        for key in _classes(entry.family, entry.variant, entry.network, setting):
            if curve := self._shipped.get(key, {}) | self._own.get(key, {}):
                size = size_after_rounding(entry.n, setting)
                times = {at: totals.seconds / totals.rows for at, totals in curve.items()}
                peaks = {at: totals.peak_bytes for at, totals in curve.items()}
                seconds = _interpolate(size, times, power=2)
                return Estimate(seconds, _interpolate(size, peaks, power=1, noise=NOISE_BYTES))
        return None


class Timeouts:
    """The time-outs so far, which rule out larger sizes of the same family and setting."""

    def __init__(self) -> None:
        self._seen: dict[tuple[str, str, Setting], frozenset[tuple[int, float]]] = {}

    def add(self, family: str, variant: str, n: int, setting: Setting, limit: float) -> None:
        if n:  # routes and users' files have no nominal size
            key = family, variant, setting
            self._seen[key] = self._seen.get(key, frozenset()) | {(n, limit)}

    def update(self, other: "Timeouts") -> None:
        for key, seen in other._seen.items():
            self._seen[key] = self._seen.get(key, frozenset()) | seen

    def rules_out(self, entry: Entry, setting: Setting, limit: float) -> str:
        """Why `setting` cannot finish on `entry` within `limit` seconds, or ""."""
        seen = self._seen.get((entry.family, entry.variant, setting), frozenset())
        sizes = [n for n, exceeded in seen if n < entry.n and exceeded >= limit]
        return f"timed out at n = {min(sizes)}" if sizes else ""
