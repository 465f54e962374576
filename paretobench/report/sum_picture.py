"""The picture of `paretobench sum`: the input sets beside their Pareto sum."""

from collections.abc import Sequence
from pathlib import PurePath

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from paretobench.formats.fronts import Fronts, as_floats
from paretobench.primitives.types import Floats, Points

_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_MARKERS = "os^Dv"
_MOST_LABELS = 10
_LONGEST_LABEL = 40
_GRID = 2000
"""Cells along an axis. One point is drawn for each cell, which is far finer than a marker."""


def _thinned(points: Floats) -> Floats:
    """The points that make a visible difference, in their order."""
    if len(points) <= _GRID:
        return points
    extent = np.ptp(points, axis=0)
    cells = np.rint((points - points.min(axis=0)) / np.where(extent, extent, 1) * _GRID)
    _, firsts = np.unique(cells @ [_GRID + 1, 1], return_index=True)
    return points[np.sort(firsts)]


def _plain(name: str) -> str:
    """A user's name for something, short, and safe from being typeset as a formula."""
    short = name if len(name) <= _LONGEST_LABEL else "…" + name[1 - _LONGEST_LABEL :]
    return short.replace("$", r"\$")


def _count(points: Points) -> str:
    return f"{len(points):,} point{'s' * (len(points) != 1)}"


def _draw_front(axes: Axes, front: Floats, x_maximized: bool, colour: str, marker: str) -> None:
    """The points of a front, on the staircase that bounds what they dominate."""
    shown = _thinned(front)
    size = 5 if len(front) <= 60 else 2.5
    where = "steps-pre" if x_maximized else "steps-post"
    axes.plot(*shown.T, color=colour, marker=marker, markersize=size, lw=0.6, drawstyle=where)


def _draw_inputs(axes: Axes, fronts: Fronts, kept: Sequence[Points]) -> None:
    for number, (points, front) in enumerate(zip(fronts.sets, kept, strict=True)):
        colour, marker = _COLOURS[number % len(_COLOURS)], _MARKERS[number % len(_MARKERS)]
        if len(points) > len(front):
            cloud = _thinned(as_floats(points, fronts.decimals))
            pale = 1 - 0.3 * (1 - np.array(to_rgb(colour)))  # opaque, so crowds stay pale too
            dots = axes.scatter(cloud[:, 0], cloud[:, 1], 14, [pale], marker=marker, lw=0)
            dots.set_rasterized(len(cloud) > _GRID)
        _draw_front(axes, as_floats(front, fronts.decimals), fronts.maximize[0], colour, marker)
    names = [PurePath(label).name for label in fronts.labels]
    if len(set(names)) < len(set(fronts.labels)):  # only the folders tell the files apart
        names = fronts.labels
    labels = [f"{_plain(name)}: {_count(front)}" for name, front in zip(names, kept, strict=True)]
    shown = min(len(labels), _MOST_LABELS)
    axes.figure.legend(
        axes.lines[:shown], labels[:shown], loc="outside lower center", ncols=2, frameon=False
    )
    remark = "; dominated points are pale" if axes.collections else ""
    axes.set_title(f"The {len(kept)} input fronts{remark}")


def draw_sum(fronts: Fronts, kept: Sequence[Points], total: Points, error: float) -> Figure:
    """Draw the sets, whose own fronts are `kept`, and their sum, off by `error` at most."""
    figure = Figure(figsize=(11, 5.2), dpi=150, layout="constrained")
    left, right = figure.subplots(1, 2)
    _draw_inputs(left, fronts, kept)
    _draw_front(right, as_floats(total, fronts.decimals), fronts.maximize[0], "black", "o")
    kind = f"Approximate sum (error at most {error:g})" if error else "Pareto sum"
    right.set_title(f"{kind}: {_count(total)}")
    x, y = (
        f"{_plain(name)} ({'more' if maximized else 'less'} is better)"
        for name, maximized in zip(fronts.axes or "xy", fronts.maximize, strict=True)
    )
    for axes in (left, right):
        axes.set(xlabel=x, ylabel=y)
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    return figure
