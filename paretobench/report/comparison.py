"""Fair comparisons: on the same instances, and with a time-out as a lower bound only."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from paretobench.report.rows import OUR_TERMS, Rows, kept
from paretobench.report.wording import number

FEW_INSTANCES = 10


@dataclass(frozen=True)
class Span:
    """A positive quantity known to lie from `low` to `high`. They are equal if it was measured."""

    low: float
    high: float

    def __truediv__(self, other: "Span") -> "Span":
        return Span(self.low / other.high, self.high / other.low)

    def inverse(self) -> "Span":
        """One over the quantity."""
        return Span(1 / self.high, 1 / self.low if self.low else math.inf)

    def within(self, least: float, most: float = math.inf) -> bool | None:
        """Whether the quantity lies from `least` to `most`; None if the bounds allow both.

        >>> [Span(3, math.inf).within(*limits) for limits in [(2,), (5,), (1, 2), (1, 4)]]
        [True, None, False, None]
        """
        if least <= self.low and self.high <= most:
            return True
        return False if self.high < least or most < self.low else None

    def text(self, spell: Callable[[float], str] = number) -> str:
        """The quantity or its bound in words."""
        if self.low == self.high:
            return spell(self.low)
        if self.low > 0:
            return f"≥ {spell(self.low)}"
        return f"≤ {spell(self.high)}" if self.high < math.inf else "unknown"


def mean_time(rows: Rows) -> Span:
    """The mean time of rows that all have one."""
    mean = float(rows["time"].mean())
    return Span(mean, math.inf if rows["timed_out"].any() else mean)


def on_shared_instances(rows: Rows, within: str) -> tuple[Rows, bool]:
    """For each value of `within`, the rows of the instances that all its settings have.

    Where the settings share none, all rows stay, and the second result is False. A setting with
    under a twentieth of another's instances, as an example has, is dropped: it would shrink
    the whole comparison to those few.
    """
    instances = _each(rows, ["n", "setting"], "key", "size")
    rows = kept(rows, 20 * instances >= instances.groupby(rows["n"]).transform("max"))
    settings = _each(rows, [within], "setting", "nunique")
    shared = _each(rows, [within, "key"], "key", "size") == settings
    possible = shared.groupby(rows[within], observed=True).transform("any")
    return kept(rows, shared | ~possible), bool(possible.all())


def without_sparse_t(rows: Rows) -> Rows:
    """Without each t that an algorithm ran on under half as many instances as another t."""
    instances = _each(rows, ["setting"], "key", "size")
    most = instances.groupby([rows["algo"], rows["mode"]], observed=True).transform("max")
    return kept(rows, 2 * instances >= most)


def _each(
    rows: Rows, by: list[str], column: str, how: Literal["size", "nunique"]
) -> "pd.Series[Any]":
    return rows.groupby(by, observed=True)[column].transform(how)


def curve(rows: Rows, x: str, value: str) -> pd.DataFrame:
    """For each x: the `mean` of a value, its spread from `low` to `high`, and `timed_out`.

    The spread is the range of the instances, or of their middle 80% if there are over ten. For
    the time of a single instance it is one standard deviation of the repeats either way.
    """
    groups = rows.groupby(x)
    values = groups[value]
    many = values.size() > FEW_INSTANCES
    points = pd.DataFrame(
        {
            "mean": values.mean(),
            "low": values.quantile(0.1).where(many, values.min()),
            "high": values.quantile(0.9).where(many, values.max()),
            "timed_out": groups["timed_out"].any(),
            "instances": values.size(),
        }
    )
    if value == "time":
        deviation = groups["seconds_std"].first().where(values.size() == 1).fillna(0)
        points["low"] = (points["low"] - deviation).clip(lower=points["low"] / 10)
        points["high"] += deviation
    return points


def with_few_parameters(rows: Rows) -> Rows:
    """Of each algorithm's parameters, only its defaults and its best for each workload and mode.

    The best finish the most rows, with the least geometric mean of their times.
    """
    kind = [rows["workload"], rows["algo"], rows["mode"], rows["terms"] == OUR_TERMS]
    is_default = rows["options"].isin(["", f"terms={OUR_TERMS}"])
    if is_default.all():
        return rows
    is_right = (rows["status"] == "ok") & (rows["time"] > 0)
    scores = pd.DataFrame({"lost": -is_right.astype(int), "log": np.log(rows["time"][is_right])})
    totals = scores.groupby([*kind, rows["options"]], observed=True).transform("sum")
    ranked = rows["options"].loc[totals.sort_values(["lost", "log"], kind="stable").index]
    best = ranked.groupby(kind, observed=True).transform("first").reindex(rows.index)
    return kept(rows, is_default | (rows["options"] == best))
