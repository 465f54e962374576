"""The exponent e of a running time that grows like n to the power e, fitted to the rows."""

import math
from dataclasses import dataclass

import numpy as np

from paretobench.report import wording
from paretobench.report.rows.experiments import on_instances_of
from paretobench.report.rows.filters import on_shared_instances, without_our_variant
from paretobench.report.rows.means import means
from paretobench.report.rows.query import Rows, groups, split, timed, where
from paretobench.report.tables.table import PrintedTable

THEORY = {"cdxz": 1.6, "cdxz15": 1.5}
_FARTHEST = 30
"""The power of ten beyond which two lines are not said to cross."""
_FEWEST_SIZES, _MOST_SIZES = 3, 5


@dataclass(frozen=True)
class Fit:
    """A least-squares line through log time against log n, with its slope's standard error."""

    exponent: float
    error: float
    sizes: tuple[float, ...]
    offset: float
    """The logarithm of the time that the line gives at n = 1."""

    def at(self, n: float) -> float:
        return math.exp(self.offset + self.exponent * math.log(n))


def fit(rows: Rows) -> Fit | None:
    """The fit over the five largest sizes that finished, or None with fewer than three.

    Small sizes measure overhead, and a size with a time-out has no mean.
    """
    points = means(rows, "size", "time")
    times = points.loc[~points["timed_out"], "mean"].tail(_MOST_SIZES)
    if len(times) < _FEWEST_SIZES:
        return None
    sizes = times.index.to_numpy()
    (slope, offset), covariance = np.polyfit(np.log(sizes), np.log(times.to_numpy()), 1, cov=True)
    return Fit(float(slope), float(np.sqrt(covariance[0, 0])), tuple(sizes), float(offset))


def overtaking(ours: Fit, rival: Fit) -> str:
    """The n from which one line lies below another, with the range for one standard error.

    For the range, both slopes move by their standard errors, about the middle of their sizes.

    >>> overtaking(Fit(1, 0, (1, 10), np.log(1000)), Fit(2, 0, (1, 10), 0))
    '10³ (extrapolated; 10³ to 10³)'
    """

    def crossing(errors: int) -> float:
        """The power of ten at which the lines cross, with the slopes moved by `errors` each."""
        slopes, offsets = [], []
        for line, sign in ((ours, errors), (rival, -errors)):
            slopes.append(line.exponent + sign * line.error)
            offsets.append(line.offset - sign * line.error * float(np.log(line.sizes).mean()))
        gain = slopes[1] - slopes[0]
        return (offsets[0] - offsets[1]) / gain / math.log(10) if gain > 0 else math.inf

    def spelt(power: float) -> str:
        return "never" if power > _FARTHEST else wording.tick(float(f"{10 ** max(power, 0):.0e}"))

    shared = sorted({*ours.sizes} & {*rival.sizes})
    if shared and all(ours.at(n) < rival.at(n) for n in (shared[0], shared[-1])):
        return "all sizes measured"
    if crossing(0) > _FARTHEST:
        return "never, by these fits"
    measured = crossing(0) <= math.log10(min(ours.sizes[-1], rival.sizes[-1]))
    low, high = map(spelt, sorted((crossing(-1), crossing(1))))
    return f"{spelt(crossing(0))} ({'' if measured else 'extrapolated; '}{low} to {high})"


def exponent_rows(rows: Rows) -> list[tuple[str, Rows]]:
    """For each family on which CDXZ or CDXZ15 ran exactly, their rows and those of BSC.

    Only default parameters count, and those that grow with n.
    """
    rows = where(rows, family=("near-linear", "range"), variant="", mode="exact")
    rows = on_instances_of(where(without_our_variant(rows), algo=("bsc", *THEORY)), "exponents")
    rows = rows[(rows["options"] == "") | rows["alpha"].notna() | rows["beta"].notna()]
    return [
        (family, group)
        for family, group in split(rows, "family")
        if len(timed(where(group, algo=(*THEORY,))))
    ]


def parameters_with_defaults(rows: Rows) -> str:
    """The parameters of one setting in words, even if they are CDXZ's defaults."""
    algo, options = rows[["algo", "options"]].iloc[0]
    return wording.parameters(algo, options or ("scale=25 prime=2" if algo == "cdxz" else ""))


def exponents_table(rows: Rows) -> PrintedTable:
    """The fit of each curve in the figure of exponents, and where CDXZ15 overtakes it."""
    lines = []
    for family, group in exponent_rows(rows):
        fits = {}
        for runs in groups(on_shared_instances(timed(group), "size")[0], "setting"):
            name = wording.algorithm(runs["algo"].iloc[0])
            if line := fit(runs):
                fits[wording.joined(name, parameters_with_defaults(runs))] = line
        for setting, line in fits.items():
            newer = None if setting == "CDXZ15" else fits.get("CDXZ15")
            cells = [family, setting, f"{line.exponent:.2f}", f"{line.error:.2f}"]
            cells += map(wording.number, (line.sizes[0], line.sizes[-1], len(line.sizes)))
            lines.append([*cells, overtaking(newer, line) if newer else ""])
    caption = (
        "Fitted exponents of exact running time. Up to logarithmic factors, theory gives CDXZ "
        f"{THEORY['cdxz']} at α=0.2 β=0.4, and CDXZ15 {THEORY['cdxz15']}."
    )
    headings = ["family", "setting", "exponent", "standard error", "from n", "to n", "sizes"]
    headings.append("CDXZ15 is faster from n")
    return PrintedTable("exponents", caption, headings, "llrrrrrr", lines)
