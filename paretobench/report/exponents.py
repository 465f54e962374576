"""The exponent e of a running time that grows like n to the power e, fitted to the rows."""

from dataclasses import dataclass

import numpy as np

from paretobench.report import wording
from paretobench.report.comparison import curve, on_shared_instances
from paretobench.report.rows import Rows, split, timed, where

THEORY = 1.6
_FEWEST_SIZES, _MOST_SIZES = 3, 5


@dataclass(frozen=True)
class Fit:
    """A least-squares line through log time against log n, with its slope's standard error."""

    exponent: float
    error: float
    sizes: tuple[float, ...]


def fit(rows: Rows) -> Fit | None:
    """The fit over the five largest sizes that finished, or None with fewer than three.

    Small sizes measure overhead, and a size with a time-out has no mean.
    """
    points = curve(rows, "size", "time")
    means = points.loc[~points["timed_out"], "mean"].tail(_MOST_SIZES)
    if len(means) < _FEWEST_SIZES:
        return None
    sizes = means.index.to_numpy()
    (slope, _), covariance = np.polyfit(np.log(sizes), np.log(means.to_numpy()), 1, cov=True)
    return Fit(float(slope), float(np.sqrt(covariance[0, 0])), tuple(sizes))


def exponent_rows(rows: Rows) -> list[tuple[str, Rows]]:
    """For each family on which exact CDXZ ran: that at fixed and growing parameters, and BSC."""
    rows = where(rows, family=("near-linear", "range"), variant="", mode="exact")
    rows = where(rows, algo=("bsc", "cdxz"))
    rows = rows[(rows["options"] == "") | rows["alpha"].notna() | rows["beta"].notna()]
    return [
        (family, group)
        for family, group in split(rows, "family")
        if len(timed(where(group, algo="cdxz")))
    ]


def parameters(rows: Rows) -> str:
    """The parameters of one setting, defaults included."""
    algo, options = rows[["algo", "options"]].iloc[0]
    return str(options or ("scale=25 prime=2" if algo == "cdxz" else ""))


def fits(rows: Rows) -> list[tuple[str, str, Fit]]:
    """Family, setting and fit of each curve in the figure of exponents."""
    return [
        (family, wording.joined(wording.algorithm(runs["algo"].iloc[0]), parameters(runs)), line)
        for family, group in exponent_rows(rows)
        for _, runs in split(on_shared_instances(timed(group), "size")[0], "setting")
        if (line := fit(runs))
    ]
