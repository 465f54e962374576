"""Means over instances, in which a time-out counts only as a lower bound."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from paretobench.report.rows.filters import on_shared_instances
from paretobench.report.rows.query import Rows, groups, timed, where
from paretobench.report.wording import number

FEW_INSTANCES = 10


@dataclass(frozen=True)
class Bounds:
    """A positive quantity known to lie from `low` to `high`. They are equal if it was measured."""

    low: float
    high: float

    @property
    def is_exact(self) -> bool:
        return self.low == self.high

    def __lt__(self, other: "Bounds") -> bool:
        """Order by the upper bound: a time-out is no evidence of being fast."""
        return (self.high, self.low) < (other.high, other.low)

    def __truediv__(self, other: "Bounds") -> "Bounds":
        return Bounds(self.low / other.high, self.high / other.low if other.low else math.inf)

    def within(self, least: float, most: float = math.inf) -> bool | None:
        """Whether the quantity lies from `least` to `most`; None if the bounds allow both.

        >>> [Bounds(3, math.inf).within(*limits) for limits in [(2,), (5,), (1, 2), (1, 4)]]
        [True, None, False, None]
        """
        if least <= self.low and self.high <= most:
            return True
        return False if self.high < least or most < self.low else None

    def text(self, spell: Callable[[float], str] = number) -> str:
        """The quantity, or its known bound, in words."""
        if self.is_exact:
            return spell(self.low)
        if self.low > 0:
            return f"≥ {spell(self.low)}"
        return f"≤ {spell(self.high)}" if self.high < math.inf else "unknown"


def mean_time(rows: Rows, prefix: str = "") -> Bounds:
    """The mean time of timed rows. With the prefix "base_", that of the baseline in pairs."""
    mean = float(rows[f"{prefix}time"].mean())
    return Bounds(mean, math.inf if rows[f"{prefix}timed_out"].any() else mean)


def fastest_first(rows: Rows) -> list[Rows]:
    """The timed rows of each setting on one workload and n, by mean time, with time-outs last.

    Generated instances of one n count as alike. Other instances must be the same for all settings;
    if the settings share none, only the one with the most instances is returned.
    """
    rows = timed(rows)
    if not rows["n"].any():
        rows, are_shared = on_shared_instances(rows)
        if not are_shared:
            rows = where(rows, setting=rows["setting"].value_counts().idxmax())
    return sorted(groups(rows, "setting"), key=mean_time)


def means(rows: Rows, x: str, value: str) -> pd.DataFrame:
    """For each x: the `mean` of a value, its spread from `low` to `high`, and `timed_out`.

    The spread is the range of the instances, or of their middle 80% if there are over ten. For
    the time of a single instance it is one standard deviation of the repeats either way.
    """
    by_x = rows.groupby(x)
    values = by_x[value]
    many = values.size() > FEW_INSTANCES
    points = pd.DataFrame(
        {
            "mean": values.mean(),
            "low": values.quantile(0.1).where(many, values.min()),
            "high": values.quantile(0.9).where(many, values.max()),
            "timed_out": by_x["timed_out"].any(),
            "instances": values.size(),
        }
    )
    if value == "time":
        deviation = by_x["seconds_std"].first().where(values.size() == 1).fillna(0)
        points["low"] = (points["low"] - deviation).clip(lower=points["low"] / 10)
        points["high"] += deviation
    return points
