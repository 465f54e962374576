"""The picture of `paretobench sum`: the input sets beside their Pareto sum."""

import itertools
import math
from collections.abc import Sequence
from pathlib import PurePath

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from paretobench.primitives.types import Floats, Points
from paretobench.report.wording import counted
from paretobench.tables.fronts import Fronts, as_floats, plain_names

_DOLLAR = r"\$"
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_MARKERS = "os^Dv"
_MOST_LABELS = 10
_MOST_TICKS = 4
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


def _label(name: str) -> str:
    """A user's name for something, short, and safe from being typeset as a formula."""
    short = name if len(name) <= _LONGEST_LABEL else "…" + name[1 - _LONGEST_LABEL :]
    return short.replace("$", _DOLLAR)


def _draw(
    axes: Axes, fronts: Fronts, front: Points, pair: list[int], colour: str, marker: str
) -> None:
    """Draw a front of two objectives as a staircase, or else its projection on a pair of them."""
    shown = _thinned(as_floats(front, fronts.decimals)[:, pair])
    few = len(front) <= 60
    if len(fronts.maximize) == 2:
        where = "steps-pre" if fronts.maximize[0] else "steps-post"
        size = 5 if few else 2.5
        axes.plot(*shown.T, color=colour, marker=marker, markersize=size, lw=0.6, drawstyle=where)
    else:
        size = 2 if len(front) < 10 * _GRID else 0.7
        size, many = 4 if few else size, len(shown) > _GRID
        axes.plot(*shown.T, marker, color=colour, markersize=size, mew=0, rasterized=many)


def _draw_inputs(axes: Axes, fronts: Fronts, kept: Sequence[Points], pair: list[int]) -> None:
    for number, (points, front) in enumerate(zip(fronts.sets, kept, strict=True)):
        colour, marker = _COLOURS[number % len(_COLOURS)], _MARKERS[number % len(_MARKERS)]
        if len(points) > len(front):
            cloud = _thinned(as_floats(points, fronts.decimals)[:, pair])
            pale = 1 - 0.3 * (1 - np.array(to_rgb(colour)))  # opaque, so crowds stay pale too
            dots = axes.scatter(cloud[:, 0], cloud[:, 1], 14, [pale], marker=marker, lw=0)
            dots.set_rasterized(len(cloud) > _GRID)
        _draw(axes, fronts, front, pair, colour, marker)


def _add_legend(figure: Figure, axes: Axes, fronts: Fronts, kept: Sequence[Points]) -> None:
    names = [PurePath(label).name for label in fronts.labels]
    if len(set(names)) < len(set(fronts.labels)):  # only the folders tell the files apart
        names = fronts.labels
    labels = [
        f"{_label(name)}: {counted(len(front), 'point')}"
        for name, front in zip(names, kept, strict=True)
    ]
    shown = min(len(labels), _MOST_LABELS)
    figure.legend(
        axes.lines[:shown], labels[:shown], loc="outside lower center", ncols=2, frameon=False
    )


def draw_sum(fronts: Fronts, kept: Sequence[Points], total: Points, title: str) -> Figure:
    """Draw the sets, whose own fronts are `kept`, beside their sum, for each two objectives."""
    pairs = [*map(list, itertools.combinations(range(len(fronts.maximize)), 2))]
    across = math.ceil((len(pairs) / 3) ** 0.5)
    down = math.ceil(len(pairs) / across)
    size = (11, 5.2) if len(pairs) == 1 else (9 * across, 3.3 * down + 0.6)
    figure = Figure(figsize=size, dpi=min(150, 5000 / max(size)), layout="constrained")
    panels = figure.subplots(down, 2 * across, squeeze=False).reshape(-1, 2)
    names = [
        f"{_label(name)} ({'more' if maximized else 'less'} is better)"
        for name, maximized in zip(
            fronts.axes or plain_names(len(fronts.maximize)), fronts.maximize, strict=True
        )
    ]
    for pair, (left, right) in zip(pairs, panels, strict=False):
        _draw_inputs(left, fronts, kept, pair)
        _draw(right, fronts, total, pair, "black", "o")
        for axes in (left, right):
            axes.set(xlabel=names[pair[0]], ylabel=names[pair[1]])
            axes.locator_params(axis="x", nbins=_MOST_TICKS)
            axes.grid(alpha=0.25)
            axes.spines[["top", "right"]].set_visible(False)
    for axes in panels[len(pairs) :].flat:
        axes.remove()
    for left, right in panels[:across]:
        inputs = f"The {len(kept)} input fronts" if len(kept) > 1 else "The input"
        left.set_title(f"{inputs}; dominated points are pale" if left.collections else inputs)
        right.set_title(f"{title.replace('$', _DOLLAR)}: {counted(len(total), 'point')}", wrap=True)
    _add_legend(figure, panels[0, 0], fronts, kept)
    return figure
