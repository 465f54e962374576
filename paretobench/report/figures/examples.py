"""The paper's pictures of single instances, from the rows that kept their points."""

import json
import math

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from paretobench.errors import InputError
from paretobench.primitives.types import Floats
from paretobench.report import wording
from paretobench.report.figures.canvas import TEXT_WIDTH, Canvas
from paretobench.report.figures.drawing import Drawing, require
from paretobench.report.figures.style import BLUE, GREEN, VERMILION
from paretobench.report.rows.query import Rows, where

_MOST_SUMS = 250_000
_PAPERS_T = (2, 25, 100)
_LEGIBLE_N = 100


def _with_points(rows: Rows, **wanted: object) -> Rows:
    return where(rows[rows["points"].str.startswith('{"p"')], status="ok", **wanted)


def _points(rows: Rows, which: str) -> Floats:
    """The set "p", "q" or "sum" of the first row."""
    try:
        return np.array(json.loads(rows["points"].iloc[0])[which], dtype=float).reshape(-1, 2)
    except (ValueError, KeyError, TypeError) as error:
        name = rows["instance"].iloc[0]
        raise InputError(f"the points stored for the instance {name!r} are damaged") from error


def _example_route(rows: Rows) -> Rows:
    """The rows of the route with the most settings and, among those, the largest exact sum."""
    routes = _with_points(rows, family="route")
    exact = where(routes, mode="exact")
    require(exact, "an exact run on a route instance with keep_points = true")
    exact = exact.assign(settings=exact["key"].map(routes["key"].value_counts()))
    best = exact.sort_values(["settings", "output_size"], kind="stable").iloc[-1]
    return where(routes, key=best["key"])


def _dots(canvas: Canvas, axes: Axes, points: Floats, label: str, colour: str, marker: str) -> None:
    size = float(np.clip(40 / math.sqrt(len(points) + 1), 1.6, 4.5))
    axes.plot(*points.T, ls="", marker=marker, ms=size, mew=0, color=colour)
    (canvas.legend[label],) = axes.plot([], [], ls="", marker=marker, ms=5, mew=0, color=colour)


def _inputs(canvas: Canvas, for_p: Axes, for_q: Axes, rows: Rows) -> None:
    _dots(canvas, for_p, _points(rows, "p"), "P", BLUE, "o")
    _dots(canvas, for_q, _points(rows, "q"), "Q", VERMILION, "^")


def _name_costs(canvas: Canvas, route: Rows, ticks: int = 4) -> None:
    """Label the axes. Only the synthetic network's units are known: a graph file has none."""
    network = route["network"].iloc[0]
    known = network.startswith("synthetic")
    x, y = ("distance (m)", "ascent (cm)") if known else ("first cost", "second cost")
    for axes in canvas.axes:
        axes.set(xlabel=x, ylabel=y)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(ticker.MaxNLocator(ticks, steps=[1, 2, 5, 10]))
            axis.set_major_formatter("{x:,.10g}")
    canvas.notes.append(f"Road network: {network}.")


def _introduction(rows: Rows) -> Canvas:
    exact = where(_example_route(rows), mode="exact")
    p, q, front = (_points(exact, which) for which in ("p", "q", "sum"))
    canvas = Canvas(3, panel=(TEXT_WIDTH / 3, 2.15), columns=3)
    left, middle, right = canvas.axes
    _inputs(canvas, left, middle, exact)
    canvas.title(left, f"|P| = {len(p):,}")
    canvas.title(middle, f"|Q| = {len(q):,}")
    step = math.ceil(math.sqrt(len(p) * len(q) / _MOST_SUMS))
    sums = (p[::step, None] + q[None, ::step]).reshape(-1, 2)
    _dots(canvas, right, sums, "Minkowski sum P + Q", "#BBBBBB", "o")
    right.lines[0].set_rasterized(True)
    _dots(canvas, right, front, "Pareto sum", "black", "o")
    canvas.title(right, f"{len(front):,} of {len(p) * len(q):,} sums")
    _name_costs(canvas, exact, ticks=3)
    for axes in (middle, right):
        axes.set_ylabel("")
    if step > 1:
        canvas.notes.append(f"One in {step**2} points of the Minkowski sum is drawn.")
    return canvas


def _approximations(rows: Rows) -> Canvas:
    route = _example_route(rows)
    mode = "strong" if len(where(route, mode="strong")) else "weak"
    runs = where(route, mode=mode)
    require(runs, "exact and approximate runs on a route instance with keep_points = true")
    values = sorted(sorted(runs["t"].unique(), key=lambda t: t not in _PAPERS_T)[:3])
    exact = _points(where(route, mode="exact"), "sum")
    label = f"exact, {wording.counted(len(exact), 'point')}"
    canvas = Canvas(2 * len(values), panel=(TEXT_WIDTH / 2, 1.85))
    for whole, zoom, t in zip(canvas.axes[::2], canvas.axes[1::2], values, strict=True):
        run = where(runs, t=t)
        points, delta = _points(run, "sum"), wording.number(run["delta"].iloc[0])
        for axes, size in ((whole, 3.5), (zoom, 6)):
            _dots(canvas, axes, exact, label, "black", "o")
            (canvas.legend[f"{mode} approximation"],) = axes.plot(
                *points.T, ls="", marker="o", ms=size, mfc="none", mew=0.7, color=GREEN, zorder=1.9
            )
        zoom.lines[0].set_markersize(3.5)
        canvas.title(whole, f"t = {t:g}", wording.counted(len(points), "point"))
        canvas.title(zoom, f"greatest error at t = {t:g}", delta and f"Δ = {delta}")
        _zoom_to_error(canvas, whole, zoom, exact, points)
    _name_costs(canvas, route)
    return canvas


def _zoom_to_error(canvas: Canvas, whole: Axes, zoom: Axes, exact: Floats, points: Floats) -> None:
    """Show the exact point that is served worst, and the square from it to the approximation."""
    errors = np.array([(points - point).max(axis=1).min() for point in exact])
    (x, y), error = exact[errors.argmax()], float(errors.max())
    square = Rectangle((x, y), error, error, fc=(VERMILION, 0.15), ec=VERMILION, lw=0.8)
    canvas.legend["error, Δ by Δ"] = zoom.add_patch(square)
    (canvas.legend["staircase of the approximation"],) = zoom.step(
        *points.T, where="post", color=GREEN, lw=0.7
    )
    match = points[(points - (x, y)).max(axis=1).argmin()]
    reach = max(2 * (error or 1), 1.3 * min(abs(match - (x, y)).max(), 5 * error))
    zoom.set(xlim=(x - reach, x + error + reach), ylim=(y - reach, y + error + reach))
    whole.plot(x, y, "s", ms=8, mfc="none", color=VERMILION, mew=0.9)


def _variants(rows: Rows) -> Canvas:
    families = ("near-linear", "near-curved")
    found = [kept for name in families if len(kept := _with_points(rows, family=name))]
    require(found, "a near-linear or near-curved instance with keep_points = true")
    canvas = Canvas(len(found))
    for axes, kept in zip(canvas.axes, found, strict=True):
        kept = kept.assign(distance=(kept["n"] - _LEGIBLE_N).abs())
        kept = kept.sort_values(["workload", "distance"], kind="stable")
        _inputs(canvas, axes, axes, kept)
        canvas.title(axes, kept["workload"].iloc[0], f"n = {kept['n'].iloc[0]:,.0f}")
        axes.set(xlabel="x", ylabel="y")
    return canvas


INTRODUCTION = Drawing(
    "exampleIntro",
    "A Pareto sum",
    "Two Pareto sets from bi-criteria route planning (left), and their Minkowski sum with its "
    "non-dominated points, the Pareto sum (right).",
    _introduction,
    is_example=True,
)
VARIANTS = Drawing(
    "inputVariants",
    "Generated inputs",
    "Near-linear and near-curved input sets in [0, 2n]. Both are perturbed, so neither is convex.",
    _variants,
    is_example=True,
)
APPROXIMATIONS = Drawing(
    "exampleApprox",
    "Approximations of one route instance",
    "The exact Pareto sum beside its approximations (left), and a zoom on the marked place "
    "(right). The shaded square leads from the exact point that is served worst to the area that "
    "the approximation dominates. Its side is Δ.",
    _approximations,
    is_example=True,
)
