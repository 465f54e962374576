"""A ratio of two means over the same instances, and how far it can be trusted."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from paretobench.primitives.types import Ints
from paretobench.report.comparison import Span
from paretobench.report.rows import Rows, split, timed
from paretobench.report.wording import counted, number

CONFIDENCE = 0.95
LEAST_INSTANCES = 3
LEAST_MARGIN = 1.05
"""On a ratio of times. The layout of code and memory is worth this much, however often it runs."""
LONG_SECONDS = 180
LONE_MARGIN = 1.5
"""On a ratio of times from too few instances: by this much the speed of a shared machine varies."""
MOST_BLOCKS = 20
"""Neighbours in a file of routes share their via node, so they enter the interval as one block."""


class Outcome(StrEnum):
    """What the rows say of a rule."""

    HOLDS = "reproduced"
    FAILS = "not reproduced"
    DEPENDS = "depends on the reading"
    CLOSE = "too close to call"
    UNKNOWN = "not measured"

    @property
    def is_measured(self) -> bool:
        return self != Outcome.UNKNOWN


@dataclass(frozen=True)
class Estimate:
    """A ratio as measured, which time-outs make a bound, and the interval around it."""

    value: Span
    interval: Span
    instances: int
    long: bool = False
    """Whether it rests on calls of minutes, which may stand alone."""

    @property
    def suffices(self) -> bool:
        return self.instances >= LEAST_INSTANCES or self.long

    def within(self, least: float, most: float = math.inf) -> Outcome:
        """Whether the ratio lies from `least` to `most`."""
        if not self.suffices or self.value.within(least, most) is None:
            return Outcome.UNKNOWN
        outcomes = {True: Outcome.HOLDS, False: Outcome.FAILS, None: Outcome.CLOSE}
        return outcomes[self.interval.within(least, most)]

    def text(self, spell: Callable[[float], str] = number) -> str:
        """The ratio, and in brackets what a reader needs to weigh it.

        >>> Estimate(Span(2, 2), Span(1.6, 2.5), 3).text()
        '2 (1.6 to 2.5)'
        >>> Estimate(Span(30, math.inf), Span(20, math.inf), 1, long=True).text()
        '≥ 30 (time-out, at least 20, one long call)'
        """
        low, high = self.interval.low, self.interval.high
        remarks = [] if self.value.low == self.value.high else ["time-out"]
        if self.suffices and low > 0:
            remarks.append(
                f"{spell(low)} to {spell(high)}" if high < math.inf else f"at least {spell(low)}"
            )
        elif self.suffices and 0 < high < math.inf:
            remarks.append(f"at most {spell(high)}")
        if self.instances < LEAST_INSTANCES:
            lone = "one long call" if self.instances == 1 else "two long calls"
            remarks.append(lone if self.long else f"only {counted(self.instances, 'instance')}")
        return self.value.text(spell) + (f" ({', '.join(remarks)})" if remarks else "")


def _blocks(pairs: pd.DataFrame) -> Ints:
    """For each pair, the number of its instance, or of its block if there are many."""
    if pairs["key"].nunique() <= MOST_BLOCKS:
        return pd.factorize(pairs["key"])[0]
    named = pairs[["key", "instance"]].drop_duplicates("key").astype({"instance": str})
    ordered = named.assign(length=named["instance"].str.len()).sort_values(
        ["length", "instance", "key"]
    )
    places: Ints = pd.Index(ordered["key"]).get_indexer(pairs["key"])
    return places * MOST_BLOCKS // len(ordered)


def _margin(pairs: pd.DataFrame, strata: Ints) -> float:
    """The factor either way, from Student's t and each block's pull on the log of the ratio."""
    above, below = (
        pairs[side].to_numpy() / np.bincount(strata, pairs[side])[strata].clip(min=1e-300)
        for side in ("above", "below")
    )
    pulls = np.bincount(_blocks(pairs), above - below) / (strata.max() + 1)
    return _by_students_t(math.sqrt(len(pulls)) * pulls.std(ddof=1), len(pulls))


def _by_students_t(error: float, blocks: int) -> float:
    """The factor either way for this standard error of a logarithm."""
    return math.exp(stdtrit(blocks - 1, (1 + CONFIDENCE) / 2) * error)


def mean_share(rows: Rows, above: str, below: "pd.Series[float] | float") -> Estimate:
    """The mean of a column over the mean of `below`, for what is counted rather than timed."""
    pairs = rows[["key", "instance"]].assign(above=rows[above], below=below)
    value, count = float(pairs["above"].sum() / pairs["below"].sum()), pairs["key"].nunique()
    margin = _margin(pairs, np.zeros(len(pairs), int)) if count >= LEAST_INSTANCES else 1
    return Estimate(Span(value, value), Span(value / margin, value * margin), count)


def paired(above: Rows, below: Rows) -> pd.DataFrame:
    """The times of two settings on each instance that both have.

    Two approximations are paired at the same t; an exact algorithm meets every t.
    """
    needed = ["key", "t", "n", "instance", "time", "timed_out"]
    above, below = timed(above[needed]), timed(below[needed])
    on = ["key", "t"] if above["t"].notna().any() and below["t"].notna().any() else ["key"]
    upper = above[on].assign(above=above["time"], above_cut=above["timed_out"])
    lower = below[["key", "t", "n", "instance"]]
    return lower.assign(below=below["time"], below_cut=below["timed_out"]).merge(upper, on=on)


def time_ratio(pairs: pd.DataFrame) -> Estimate:
    """The ratio of the mean times in `paired` rows; over several t, its geometric mean."""
    strata = pd.factorize(pairs["t"], use_na_sentinel=False)[0]
    above, below = (
        np.bincount(strata, pairs[side]) / np.bincount(strata) for side in ("above", "below")
    )
    ratio = math.exp(np.log(above / below).mean())
    long = bool(max(*above, *below) >= LONG_SECONDS)
    return _estimate(pairs, ratio, lambda: _margin(pairs, strata), long)


def typical_ratio(pairs: pd.DataFrame) -> Estimate:
    """The geometric mean of the instances' own ratios, in which a small one counts like a large.

    Its margin is never wider than that of a single instance. A wider spread is no noise: it shows
    that the instances have changed by different factors.
    """
    logs = np.log(pairs["above"] / pairs["below"])

    def margin() -> float:
        means = logs.groupby(_blocks(pairs)).mean()
        return min(LONE_MARGIN, _by_students_t(means.std() / math.sqrt(len(means)), len(means)))

    return _estimate(pairs, math.exp(logs.mean()), margin, long=False)


def _estimate(
    pairs: pd.DataFrame, ratio: float, spread: Callable[[], float], long: bool
) -> Estimate:
    low = 0 if pairs["below_cut"].any() else ratio
    high = math.inf if pairs["above_cut"].any() else ratio
    count = pairs["key"].nunique()
    margin = max(LEAST_MARGIN, spread()) if count >= LEAST_INSTANCES else LONE_MARGIN
    return Estimate(Span(low, high), Span(low / margin, high * margin), count, long)


def ratios(above: Rows, below: Rows, by: str) -> dict[float, Estimate]:
    """The time of one setting over that of another, for each "n" or each "t", in order."""
    return {value: time_ratio(pairs) for value, pairs in split(paired(above, below), by)}


def ratio(above: Rows, below: Rows) -> Estimate | None:
    """The same over all instances that both have, if there are any."""
    pairs = paired(above, below)
    return time_ratio(pairs) if len(pairs) else None
