"""The paper's figures on generated instances."""

import functools

import pandas as pd

from paretobench.report import wording
from paretobench.report.figures.canvas import Canvas
from paretobench.report.figures.drawing import Drawing, require
from paretobench.report.figures.style import MODE_DASHES, Style, setting_style, style_of
from paretobench.report.rows.experiments import EXACT, WEAK, Scaling, pruning_rows
from paretobench.report.rows.filters import OUR_TERMS, of_outside_solvers, with_best_parameters
from paretobench.report.rows.query import Rows, timed, where


def with_additions(papers: Rows, alike: Rows) -> Rows:
    """The rows of a figure of the paper, and those of `alike` that join it on its instances.

    These are our variant of CDXZ at its defaults, and outside solvers at their best parameters.
    """
    alike = alike[alike["key"].isin(papers["key"].unique())]
    variant = where(alike, algo="cdxz", options=f"terms={OUR_TERMS}")
    return pd.concat([papers, variant, with_best_parameters(of_outside_solvers(alike))])


def _time_against_n(experiment: Scaling, needs: str, rows: Rows) -> Canvas:
    papers = experiment.rows(rows)
    require(timed(papers), needs)
    shown = with_additions(papers, where(rows, mode=experiment.mode, t=experiment.t))
    title = f"{experiment.family}, {wording.mode(experiment.mode, experiment.t)}"
    canvas = Canvas.titled([title])
    canvas.curves(canvas.axes[0], shown, "size", "time", setting_style)
    canvas.note_absent(papers, experiment.algos)
    return canvas


def _convexity(rows: Rows) -> Canvas:
    rows = pruning_rows(rows)
    require(rows.dropna(subset=["gamma"]), "cp, exact or at t = 10, on near-curved instances")

    def style(group: Rows) -> Style:
        mode, t = group[["mode", "t"]].iloc[0]
        return style_of(group, wording.mode(mode, t), MODE_DASHES[mode])

    canvas = Canvas(2)
    canvas.heading(canvas.axes[0], "near-curved")
    for axes, value in zip(canvas.axes, ("gamma", "pruned_ratio"), strict=True):
        canvas.curves(axes, rows, "size", value, style)
    return canvas


def _approximation_figure(experiment: Scaling) -> Drawing:
    instances = f"{experiment.family} instances"
    needs = f"bsc, cp or cdxz, weak at t = 10, on {instances}"
    return Drawing(
        experiment.figure,
        f"Approximations on {instances}",
        f"Running time of the weak approximation at t = 10 on {instances}, with BSC, CP or CDXZ "
        "solving the scaled-down sum.",
        functools.partial(_time_against_n, experiment, needs),
    )


TIME_ALL = Drawing(
    EXACT.figure,
    "Exact algorithms",
    "Running time of the paper's exact algorithms on range instances in [0, 2n].",
    functools.partial(
        _time_against_n, EXACT, "exact runs of the paper's algorithms on range instances"
    ),
)
GENERATED = (
    *map(_approximation_figure, WEAK),
    Drawing(
        "deltaNear",
        "Convexity and pruning",
        "How far the arrays of near-curved instances lie above their convex hulls (left), and "
        "the share of all index pairs that CP prunes (right).",
        _convexity,
    ),
)
