"""Paired ratios of running times: the one place where two settings are compared.

`pair` joins rows to a baseline's on the same instances, and `ratios` sums the pairs up. Tables,
claims and figures only choose the two sides, and then choose among the ratios.
"""

from collections.abc import Sequence

from paretobench.report.rows.means import mean_time
from paretobench.report.rows.query import Rows, groups, timed
from paretobench.report.tables.intervals import ratio_of_means

_OF_BOTH = ["setting", "algo", "mode", "t", "time", "timed_out", "discredited"]
_OF_INSTANCE = ["key", "instance", "workload", "family", "variant", "network", "n"]
PAIRED_COLUMNS = [*_OF_INSTANCE, *_OF_BOTH, "options", "terms", "repeats", "output_size"]
"""Only these are copied, as there may be millions of rows."""


def pair(rows: Rows, baseline: Rows, same: Sequence[str] = ()) -> Rows:
    """Each timed row with each timed row of the baseline on its instance that agrees in `same`.

    A pair is the row, with the baseline's columns added under the prefix "base_".
    """
    base = timed(baseline[["key", *_OF_BOTH]]).add_prefix("base_")
    on = ["key", *same]
    return timed(rows[PAIRED_COLUMNS]).merge(base, left_on=on, right_on=[f"base_{c}" for c in on])


class Ratio:
    """The time of one setting over that of a baseline, from their pairs on one workload and n."""

    def __init__(self, pairs: Rows) -> None:
        first = pairs.iloc[0]
        self.pairs = pairs
        self.workload: str = first["workload"]
        self.n = float(first["n"])
        self.algo: str = first["algo"]
        self.mode: str = first["mode"]
        self.setting: str = first["setting"]
        self.base_setting: str = first["base_setting"]
        self.time = mean_time(pairs)
        self.estimate = ratio_of_means(pairs)
        self.is_discredited = bool(first["discredited"] or first["base_discredited"])

    def text(self) -> str:
        """The ratio as a cell of a table. It proves nothing if either side gave a wrong result."""
        return "wrong" if self.is_discredited else self.estimate.text()


def ratios(pairs: Rows) -> list[Ratio]:
    """The ratio for each workload, n, setting and setting of the baseline, in that order."""
    return [Ratio(each) for each in groups(pairs, "workload", "n", "setting", "base_setting")]


def ratio(rows: Rows, baseline: Rows) -> Ratio | None:
    """The ratio of two settings on one workload and n, or None if they share no instance."""
    pairs = pair(rows, baseline)
    return Ratio(pairs) if len(pairs) else None
