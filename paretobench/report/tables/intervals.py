"""Confidence intervals for ratios over paired instances. docs/report.md states the method."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from paretobench.primitives.types import Floats, Ints
from paretobench.report.rows.means import Bounds
from paretobench.report.rows.query import Rows
from paretobench.report.wording import counted, number

CONFIDENCE = 0.95
LEAST_INSTANCES = 3
LEAST_MARGIN = 1.05
"""The narrowest interval of a ratio of times. Memory layout alone can change a time this much."""
LONE_MARGIN = 1.5
"""The interval of a ratio of times from too few instances: a shared machine varies this much."""
LONG_SECONDS = 180
"""A call of this length may decide a claim without further instances."""
MOST_BLOCKS = 20
"""Neighbours in a file of routes share their via node, so they enter the interval as one block."""


@dataclass(frozen=True)
class Estimate:
    """A measured ratio, which time-outs turn into a bound, and its confidence interval."""

    value: Bounds
    interval: Bounds
    instances: int
    has_long_call: bool = False

    @property
    def has_few_instances(self) -> bool:
        return self.instances < LEAST_INSTANCES

    @property
    def can_decide(self) -> bool:
        return self.has_long_call or not self.has_few_instances

    def ends(self, between: str = " to ") -> str:
        """The interval in words; after a time-out, its one known end."""
        if not self.value.is_exact:
            return self.interval.text()
        return f"{number(self.interval.low)}{between}{number(self.interval.high)}"

    def text(self, spell: Callable[[float], str] = number) -> str:
        """The ratio, with its interval and any weakness in brackets.

        >>> Estimate(Bounds(2, 2), Bounds(1.6, 2.5), 3).text()
        '2 (1.6 to 2.5)'
        >>> Estimate(Bounds(30, math.inf), Bounds(20, math.inf), 1, has_long_call=True).text()
        '≥ 30 (time-out, at least 20, one long call)'
        """
        low, high = self.interval.low, self.interval.high
        remarks = [] if self.value.is_exact else ["time-out"]
        if self.can_decide and low > 0:
            remarks.append(
                f"{spell(low)} to {spell(high)}" if high < math.inf else f"at least {spell(low)}"
            )
        elif self.can_decide and 0 < high < math.inf:
            remarks.append(f"at most {spell(high)}")
        if not self.can_decide:
            remarks.append(f"only {counted(self.instances, 'instance')}")
        elif self.has_few_instances:
            remarks.append("one long call" if self.instances == 1 else "two long calls")
        return self.value.text(spell) + (f" ({', '.join(remarks)})" if remarks else "")


def ratio_of_means(pairs: Rows) -> Estimate:
    """Mean time over the baseline's mean time; over several t, the geometric mean of that."""
    strata = pd.factorize(pairs["base_t"], use_na_sentinel=False)[0]
    times, base_times = pairs["time"].to_numpy(), pairs["base_time"].to_numpy()
    ours, base = (np.bincount(strata, each) / np.bincount(strata) for each in (times, base_times))
    influence = (times / ours[strata] - base_times / base[strata]) / np.bincount(strata)[strata]
    margin = _margin_from_influence(pairs, influence / len(ours))
    is_long = bool(max(*ours, *base) >= LONG_SECONDS)
    return _time_estimate(pairs, math.exp(np.log(ours / base).mean()), margin, is_long)


def mean_of_ratios(pairs: Rows) -> Estimate:
    """The geometric mean of the instances' ratios, in which a small instance counts like a large.

    The margin is at most LONE_MARGIN. A wider spread is not noise: it shows that the instances
    have changed by different factors.
    """
    logs = np.log(pairs["time"] / pairs["base_time"])
    by_block = logs.groupby(_blocks(pairs)).mean()
    margin = min(LONE_MARGIN, _students_margin(by_block.to_numpy()))
    return _time_estimate(pairs, math.exp(logs.mean()), margin, has_long_call=False)


def mean_share(rows: Rows, column: str, whole: float) -> Estimate:
    """The mean of a column as a share of `whole`, for what is counted rather than timed."""
    values, count = rows[column].to_numpy(float), rows["key"].nunique()
    share, margin = float(values.mean() / whole), 1.0
    if count >= LEAST_INSTANCES and share > 0:
        margin = _margin_from_influence(rows, values / values.sum() - 1 / len(values))
    return Estimate(Bounds(share, share), Bounds(share / margin, share * margin), count)


def _time_estimate(pairs: Rows, ratio: float, margin: float, has_long_call: bool) -> Estimate:
    low = 0 if pairs["base_timed_out"].any() else ratio
    high = math.inf if pairs["timed_out"].any() else ratio
    count = pairs["key"].nunique()
    margin = max(LEAST_MARGIN, margin) if count >= LEAST_INSTANCES else LONE_MARGIN
    return Estimate(Bounds(low, high), Bounds(low / margin, high * margin), count, has_long_call)


def _blocks(rows: Rows) -> Ints:
    """For each row, the number of its instance, or of its block of neighbours if there are many."""
    if rows["key"].nunique() <= MOST_BLOCKS:
        return pd.factorize(rows["key"])[0]
    named = rows[["key", "instance"]].drop_duplicates("key").astype({"instance": str})
    named["length"] = named["instance"].str.len()
    ordered = named.sort_values(["length", "instance", "key"])
    places: Ints = pd.Index(ordered["key"]).get_indexer(rows["key"])
    return places * MOST_BLOCKS // len(ordered)


def _margin_from_influence(rows: Rows, influence: Floats) -> float:
    """The delta method: `influence` is each row's first-order term in the logarithm of a ratio."""
    by_block = np.bincount(_blocks(rows), influence).astype(float)
    return _students_margin(len(by_block) * by_block)


def _students_margin(logs: Floats) -> float:
    """The factor either way around the mean of independent logarithms, by Student's t."""
    if len(logs) < LEAST_INSTANCES:
        return math.inf
    error = logs.std(ddof=1) / math.sqrt(len(logs))
    return math.exp(stdtrit(len(logs) - 1, (1 + CONFIDENCE) / 2) * error)
