"""The paper's figures on generated instances."""

import functools

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.patches import Rectangle

from paretobench.algorithms.parameters import DEFAULTS
from paretobench.report import wording
from paretobench.report.claims.generated import (
    APPROXIMATIONS,
    FIGURE_OF,
    TIME_ALL,
    exact_rows,
    parameter_sweep,
    pruning_rows,
    weak_rows,
)
from paretobench.report.comparison import mean_time, on_shared_instances
from paretobench.report.figures.canvas import Canvas, Drawing
from paretobench.report.figures.style import MODE_DASHES, VERMILION, Style, style_of
from paretobench.report.rows import NothingToDrawError, Rows, require, timed, where


def _time_all(rows: Rows) -> Canvas:
    rows = exact_rows(rows)
    require(timed(rows), "exact runs of the paper's algorithms on range instances")
    return _time_against_n(rows, "range, exact", TIME_ALL)


def _approximations(family: str, rows: Rows) -> Canvas:
    rows = weak_rows(rows, family)
    require(timed(rows), f"bsc, cp or cdxz, weak at t = 10, on {family} instances")
    return _time_against_n(rows, f"{family}, weak t=10", APPROXIMATIONS)


def _time_against_n(rows: Rows, title: str, algos: tuple[str, ...]) -> Canvas:
    canvas = Canvas()
    canvas.title(canvas.axes[0], title)
    canvas.curves(canvas.axes[0], rows, "size", "time")
    if absent := [wording.algorithm(algo) for algo in algos if where(rows, algo=algo).empty]:
        canvas.notes.append(f"Not run: {wording.joined(*absent)}.")
    return canvas


def _parameters(rows: Rows) -> Canvas:
    sweep = parameter_sweep(rows)
    if timed(sweep)["setting"].nunique() < 2:
        raise NothingToDrawError("exact cdxz on range instances at several --scale or --prime")
    shared, _ = on_shared_instances(timed(sweep), "n")
    scales, primes = sorted(sweep["scale"].unique()), sorted(sweep["prime"].unique())
    canvas = Canvas()
    axes = canvas.axes[0]
    shades = LogNorm(shared["time"].min(), shared["time"].max() * 1.01)
    times = np.full((len(primes), len(scales)), np.nan)
    for _, runs in sweep.groupby("setting", observed=True):
        column, line = scales.index(runs["scale"].iloc[0]), primes.index(runs["prime"].iloc[0])
        cell = where(shared, setting=runs["setting"].iloc[0])
        times[line, column] = cell["time"].mean()
        dark = len(cell) and shades(times[line, column]) > 0.6
        axes.text(
            column,
            line,
            _cell_text(cell) if len(cell) else runs["status"].iloc[0],
            color="white" if dark else "black",
            fontsize=min(7.5, 38 / len(scales)),
            ha="center",
            va="center",
        )
    cells = np.arange(len(scales) + 1) - 0.5, np.arange(len(primes) + 1) - 0.5
    axes.pcolormesh(*cells, times, norm=shades, cmap="Blues", edgecolors="white", linewidth=1)
    if DEFAULTS["scale"] in scales and DEFAULTS["prime"] in primes:
        corner = scales.index(DEFAULTS["scale"]) - 0.5, primes.index(DEFAULTS["prime"]) - 0.5
        frame = Rectangle(corner, 1, 1, fill=False, edgecolor=VERMILION, lw=2, clip_on=False)
        canvas.legend["the paper's choice"] = axes.add_patch(frame)
    axes.set_xticks(range(len(scales)), map(wording.number, scales))
    axes.set_yticks(range(len(primes)), map(wording.number, primes))
    axes.set_xlabel(r"$n^\alpha$", parse_math=True)
    axes.set_ylabel("prime p")
    axes.grid(visible=False)
    axes.spines[:].set_visible(False)
    canvas.title(axes, "exact CDXZ", f"range, n = {sweep['n'].iloc[0]:,.0f}")
    canvas.note_failures(sweep)
    over = "instances" if shared["key"].nunique() > 1 else "repeats"
    canvas.notes.append(f"Mean time ± standard deviation over the {over}.")
    return canvas


def _cell_text(rows: Rows) -> str:
    """The mean time over its relative standard deviation."""
    time = mean_time(rows)
    deviation = rows["time"].std() if len(rows) > 1 else rows["seconds_std"].iloc[0]
    spread = f"\n± {deviation / time.low:.0%}" if deviation > 0 and time.low == time.high else ""
    return time.text(wording.duration) + spread


def _convexity(rows: Rows) -> Canvas:
    rows = pruning_rows(rows)
    require(rows.dropna(subset=["gamma"]), "cp, exact or at t = 10, on near-curved instances")

    def style(group: Rows) -> Style:
        mode, t = group[["mode", "t"]].iloc[0]
        dashes = MODE_DASHES[mode]
        return style_of(group, wording.mode(mode, t), dashes)

    canvas = Canvas(2)
    for axes, value in zip(canvas.axes, ("gamma", "pruned_ratio"), strict=True):
        canvas.title(axes, "near-curved")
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


GENERATED = (
    Drawing(
        "timeAll",
        "Exact algorithms",
        "Running time of the paper's exact algorithms on range instances in [0, 2n].",
        _time_all,
    ),
    Drawing(
        "parameterChi",
        "Parameters of CDXZ",
        "Mean running time of exact CDXZ for each n^α (our --scale) and prime p. Darker is "
        "slower; ≥ marks a time-out.",
        _parameters,
    ),
    *map(_approximation_figure, FIGURE_OF),
    Drawing(
        "deltaNear",
        "Convexity and pruning",
        "How far the arrays of near-curved instances lie above their convex hulls (left), and "
        "the share of all index pairs that CP prunes (right).",
        _convexity,
    ),
)
