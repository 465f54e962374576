"""A sweep over the scaling factor t: time, error and output size, for each kind of instance."""

from collections.abc import Callable

import pandas as pd
from matplotlib.axes import Axes

from paretobench.report import wording
from paretobench.report.figures.agreement import MODE_STYLES, draw_agreeing, draw_error
from paretobench.report.figures.canvas import TEXT_WIDTH, Canvas
from paretobench.report.figures.drawing import Drawing, pages_by_kind, require
from paretobench.report.figures.style import GREY, Style, setting_style, styles_for
from paretobench.report.rows.filters import at_fullest_n, with_best_parameters, with_known_error
from paretobench.report.rows.means import mean_time
from paretobench.report.rows.query import Rows, split, subset, timed, where

_FEW_ALGORITHMS = 6
FEW_PARAMETERS = "Only the default and the best parameters are drawn; the summary table has all."


def draw_time(canvas: Canvas, axes: Axes, rows: Rows, style: Callable[[Rows], Style]) -> None:
    """Time against t, with the time of each exact algorithm as a level line."""
    instances = timed(rows).dropna(subset="t")["key"]
    for setting, exact in split(timed(where(rows, mode="exact")), "setting"):
        if not instances.isin(exact["key"]).all():
            canvas.notes.append(f"Not drawn, for too few instances: {setting}.")
            continue
        time = mean_time(exact)
        own = setting_style(exact, "exact" if time.is_exact else "exact (at least)")
        canvas.level(axes, own.label, time.low, own.colour)
    canvas.curves(axes, rows, "t", "time", style)


def _sweeps_over_t(rows: Rows) -> list[Rows]:
    """The approximations of each workload that has several t at one size, and their exact rows."""
    found = []
    for _, own in split(where(rows, mode=("exact", *MODE_STYLES)), "workload"):
        approximate = timed(own).dropna(subset="t")
        if len(at_fullest_n(approximate, "t", least=2)):
            found.append(where(own, algo=tuple(approximate["algo"].unique())))
    return found


def _at_fullest_size(canvas: Canvas, rows: Rows) -> Rows:
    """The rows of the largest n among those with the most values of t, and then of algorithms."""
    approximate, kind = timed(rows).dropna(subset="t"), ["algo", "mode", "t"]
    points = approximate.drop_duplicates([*kind, "n"])
    counts = points.groupby("n", as_index=False).agg(t=("t", "nunique"), points=("t", "size"))
    n = counts.sort_values(["t", "points", "n"])["n"].iloc[-1]
    is_shown = (points["n"] == n).groupby([points[name] for name in kind], observed=True)
    if others := [*points["setting"][~is_shown.transform("any")].unique()]:
        named = wording.first_few(others, 3)
        canvas.notes.append(f"Run on {rows['workload'].iloc[0]} only at other sizes: {named}.")
    return subset(rows, rows["key"].isin(where(approximate, n=n)["key"]))


def _draw_output_size(
    canvas: Canvas, axes: Axes, rows: Rows, style: Callable[[Rows], Style]
) -> None:
    approximate = where(rows, status="ok").dropna(subset=["t", "output_size"])
    draw_agreeing(canvas, axes, approximate, "t", "output_size", style)
    if len(known := with_known_error(rows).drop_duplicates("key")):
        canvas.level(axes, "exact sum", known["exact_size"].mean(), GREY)
    canvas.label(axes, rows, "t", "output_size")


def _over_t(rows: Rows) -> Canvas:
    whole = _sweeps_over_t(rows)
    require(whole, "approximations at several --t on the same instances")
    is_crowded = max(each["algo"].nunique() for each in whole) > _FEW_ALGORITHMS
    height = 2.1 if len(whole) == 1 else 1.7
    canvas = Canvas(3 * len(whole), (TEXT_WIDTH / 3, 2.7 if is_crowded else height), columns=3)
    sized = [_at_fullest_size(canvas, each) for each in whole]
    sweeps = [with_best_parameters(each, and_defaults=True) for each in sized]
    few = pd.concat(sweeps)
    if len(few) < sum(map(len, sized)):
        canvas.notes.append(FEW_PARAMETERS)
    approximate = where(few, mode=tuple(MODE_STYLES))
    style, modes = styles_for(approximate), approximate["mode"].unique()
    for line, sweep in enumerate(sweeps):
        time, error, size = canvas.axes[3 * line : 3 * line + 3]
        canvas.heading(time, wording.instances(sweep), modes[0] if len(modes) == 1 else "")
        draw_time(canvas, time, sweep, style)
        draw_error(canvas, error, sweep, style)
        _draw_output_size(canvas, size, sweep, style)
    for axes in canvas.axes[:-3]:
        axes.set_xlabel("")
    return canvas


OVER_T = Drawing(
    "overT",
    "The trade-off over t",
    "Running time, the error Δ beside its bound 2t, or m·t for m sets, and the points in the "
    "output, against the scaling factor t. Dotted lines are exact: an algorithm's own time without "
    "approximating, if that was run, and the size of the exact sum.",
    _over_t,
    pages=lambda rows: pages_by_kind(_sweeps_over_t(rows)),
)
