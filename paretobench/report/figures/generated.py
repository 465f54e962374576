"""The paper's figures on generated instances."""

import functools

import pandas as pd

from paretobench.report import wording
from paretobench.report.claims.generated import (
    APPROXIMATIONS,
    FIGURE_OF,
    TIME_ALL,
    exact_rows,
    pruning_rows,
    weak_rows,
)
from paretobench.report.figures.canvas import Canvas, Drawing
from paretobench.report.figures.style import MODE_DASHES, Style, setting_style, style_of
from paretobench.report.rows import (
    Rows,
    guests,
    require,
    timed,
    where,
)


def _time_all(rows: Rows) -> Canvas:
    papers = exact_rows(rows)
    require(timed(papers), "exact runs of the paper's algorithms on range instances")
    return _time_against_n(
        papers, where(rows, family="range", mode="exact"), "range, exact", TIME_ALL
    )


def _approximations(family: str, rows: Rows) -> Canvas:
    papers, alike = weak_rows(rows, family), where(rows, family=family, mode="weak", t=10)
    require(timed(papers), f"bsc, cp or cdxz, weak at t = 10, on {family} instances")
    return _time_against_n(papers, alike, f"{family}, weak t=10", APPROXIMATIONS)


def _time_against_n(rows: Rows, alike: Rows, title: str, algos: tuple[str, ...]) -> Canvas:
    """The paper's rows, and their guests among those that are `alike`."""
    canvas = Canvas()
    canvas.title(canvas.axes[0], title)
    canvas.curves(
        canvas.axes[0],
        pd.concat([rows, guests(alike, rows)]),
        "size",
        "time",
        lambda runs: setting_style(runs, "", "-"),
    )
    canvas.note_absent(rows, algos)
    return canvas


def _convexity(rows: Rows) -> Canvas:
    rows = pruning_rows(rows)
    require(rows.dropna(subset=["gamma"]), "cp, exact or at t = 10, on near-curved instances")

    def style(group: Rows) -> Style:
        mode, t = group[["mode", "t"]].iloc[0]
        dashes = MODE_DASHES[mode]
        return style_of(group, wording.mode(mode, t), dashes)

    canvas = Canvas(2)
    canvas.heading(canvas.axes[0], "near-curved")
    for axes, value in zip(canvas.axes, ("gamma", "pruned_ratio"), strict=True):
        canvas.curves(axes, rows, "size", value, style)
    return canvas


def _approximation_figure(family: str) -> Drawing:
    return Drawing(
        FIGURE_OF[family],
        f"Approximations on {family} instances",
        f"Running time of the weak approximation at t = 10 on {family} instances, with BSC, CP "
        "or CDXZ solving the scaled-down sum.",
        functools.partial(_approximations, family),
    )


TIME_ALL_FIGURE = Drawing(
    "timeAll",
    "Exact algorithms",
    "Running time of the paper's exact algorithms on range instances in [0, 2n].",
    _time_all,
)
GENERATED = (
    *map(_approximation_figure, FIGURE_OF),
    Drawing(
        "deltaNear",
        "Convexity and pruning",
        "How far the arrays of near-curved instances lie above their convex hulls (left), and "
        "the share of all index pairs that CP prunes (right).",
        _convexity,
    ),
)
