"""Time against parameters: CDXZ's map over n^α and p, and the sweeps of outside solvers."""

import re
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.patches import Rectangle

from paretobench.algorithms.parameters import DEFAULTS, EXPONENT_OF
from paretobench.formats.solvers import read_params, spelt
from paretobench.report import wording
from paretobench.report.figures.canvas import Canvas
from paretobench.report.figures.drawing import MOST_PANELS, Drawing, pages_by, require
from paretobench.report.figures.scales import logarithmic
from paretobench.report.figures.style import SERIES_COLOURS, VERMILION, Style, name_of
from paretobench.report.rows.filters import (
    OUR_TERMS,
    at_fullest_n,
    of_outside_solvers,
    on_shared_instances,
    with_best_parameters,
)
from paretobench.report.rows.means import mean_time, means
from paretobench.report.rows.query import Rows, groups, split, timed, where

_AXES = {"scale": r"$n^\alpha$", "prime": "prime p", "alpha": "α", "beta": "β"}
_MARKERS = "os^D"


def _maps(rows: Rows) -> list[Rows]:
    """CDXZ's rows for each mode, t and workload, at the largest n that has the most settings."""
    rows = where(rows, algo="cdxz")
    rows = where(rows, workload=tuple(rows["workload"][rows["options"] != ""].unique()))
    rows = rows.fillna({name: DEFAULTS[name] for name in EXPONENT_OF})
    kinds = rows["terms"] == OUR_TERMS, rows["alpha"].notna(), rows["beta"].notna()
    sweeps = groups(rows, "mode", "t", "workload", *kinds)
    return [fullest for each in sweeps if len(fullest := at_fullest_n(each, "setting", least=2))]


def _map_suffix(sweep: Rows) -> str:
    return "-" + wording.mode(*sweep[["mode", "t"]].iloc[0]).replace(" t=", "-t")


def _cell_text(rows: Rows) -> str:
    """The mean time, and below it the relative standard deviation if the instances are alike."""
    time = mean_time(rows)
    deviation = rows["time"].std() if len(rows) > 1 else rows["seconds_std"].iloc[0]
    if deviation > 0 and time.is_exact and (len(rows) == 1 or rows["n"].any()):
        return f"{time.text(wording.duration)}\n± {deviation / time.low:.0%}"
    return time.text(wording.duration)


def _draw_map(canvas: Canvas, axes: Axes, sweep: Rows) -> None:
    x, y = (power if sweep[power].notna().any() else name for name, power in EXPONENT_OF.items())
    xs, ys = sorted(sweep[x].unique()), sorted(sweep[y].unique())
    shared, _ = on_shared_instances(timed(sweep))
    times, texts = np.full((len(ys), len(xs)), np.nan), {}
    for setting, runs in split(sweep, "setting"):
        place = ys.index(runs[y].iloc[0]), xs.index(runs[x].iloc[0])
        cell = where(shared, setting=setting)
        times[place] = cell["time"].mean()
        texts[place] = _cell_text(cell) if len(cell) else runs["status"].iloc[0]
    shades = LogNorm(np.nanmin(times), np.nanmax(times) * 1.01)
    size = min(7.5, 0.88 * canvas.title_width / len(xs), 45 / len(ys))
    for (line, column), text in texts.items():
        colour = "white" if shades(times[line, column]) > 0.6 else "black"
        axes.text(column, line, text, color=colour, fontsize=size, ha="center", va="center")
    edges = np.arange(len(xs) + 1) - 0.5, np.arange(len(ys) + 1) - 0.5
    axes.pcolormesh(*edges, times, norm=shades, cmap="Blues", edgecolors="white", linewidth=1)
    if DEFAULTS.get(x) in xs and DEFAULTS.get(y) in ys:
        corner = xs.index(DEFAULTS[x]) - 0.5, ys.index(DEFAULTS[y]) - 0.5
        frame = Rectangle(corner, 1, 1, fill=False, edgecolor=VERMILION, lw=2, clip_on=False)
        canvas.legend["the paper's choice"] = axes.add_patch(frame)
    axes.set_xticks(range(len(xs)), map(wording.number, xs))
    axes.set_yticks(range(len(ys)), map(wording.number, ys))
    axes.set_xlabel(_AXES[x], parse_math=True)
    axes.set_ylabel(_AXES[y])
    axes.grid(visible=False)
    axes.spines[:].set_visible(False)
    mode, t = sweep[["mode", "t"]].iloc[0]
    by = " and ".join(_AXES[each] for each in (x, y) if each not in EXPONENT_OF)
    name = f"{name_of(sweep)} {wording.mode(mode, t)}"
    canvas.title(axes, name, wording.instances(sweep), f"by {by}" if by else "")
    canvas.note_failures(sweep)


def _cdxz(rows: Rows) -> Canvas:
    maps = _maps(rows)
    require(maps, "cdxz at several --scale or --prime")
    canvas = Canvas(len(maps))
    for axes, sweep in zip(canvas.axes, maps, strict=True):
        _draw_map(canvas, axes, sweep)
    canvas.notes.append("Mean time ± standard deviation, over the instances or the repeats of one.")
    return canvas


def _varied(rows: Rows) -> dict[str, list[Any]]:
    """The parameters that have several values in these rows, with those in order."""
    values: dict[str, dict[str, Any]] = {}
    for cell in rows["params"].unique():
        for name, value in read_params(cell).items():
            values.setdefault(name, {})[spelt(value)] = value
    return {
        name: sorted(found.values(), key=lambda value: (isinstance(value, str), value))
        for name, found in values.items()
        if len(found) > 1
    }


def _solver_sweeps(rows: Rows) -> list[Rows]:
    found = groups(of_outside_solvers(rows), "algo", "mode", "t", "workload")
    return [group for group in found if _varied(timed(group))]


def _sweep_pages(rows: Rows) -> dict[str, Rows]:
    pages: list[list[Rows]] = []
    for sweep in _solver_sweeps(rows):
        if not pages or sum(len(_varied(each)) for each in [*pages[-1], sweep]) > MOST_PANELS:
            pages.append([])
        pages[-1].append(sweep)
    return {f"-{at + 1}" if at else "": pd.concat(page) for at, page in enumerate(pages)}


def _draw_sweep(canvas: Canvas, axes: Axes, rows: Rows, name: str, values: list[Any]) -> None:
    """A curve for each of the largest sizes, with the other parameters at their best."""
    best = read_params(with_best_parameters(timed(rows))["params"].iloc[0])
    others = {each: value for each, value in best.items() if each != name}
    places = {
        cell: values.index(params[name])
        for cell in rows["params"].unique()
        if name in (params := read_params(cell)) and params == others | {name: params[name]}
    }
    shown = timed(where(rows, params=tuple(places)))
    shown = shown.assign(place=shown["params"].astype(str).map(places))
    sizes = sorted(shown["n"].unique(), reverse=True)
    for n, colour, marker in zip(sizes, SERIES_COLOURS, _MARKERS, strict=False):
        runs = canvas.comparable(where(shown, n=n), "n")
        style = Style(wording.size(runs), colour, marker)
        canvas.curve(axes, means(runs, "place", "time"), style)
        axes.plot([], [], label=style.label, **style.line())
        del canvas.legend[style.label]  # the sizes differ from panel to panel
    axes.legend(
        fontsize=6.5, labelspacing=0.2, handlelength=1.6, ncols=2, loc="upper center", frameon=True
    )
    labels = [wording.printable(spelt(value))[:14] for value in values]
    axes.set_xticks(range(len(values)), labels, rotation=45 if len("".join(labels)) > 30 else 0)
    held = " ".join(f"{each}={spelt(value)}" for each, value in others.items())
    axes.set(
        xlabel=wording.printable(f"{name}, at {held}" if held else name), ylabel="running time"
    )
    logarithmic(axes, "y", wording.duration)
    low, high = axes.get_ylim()
    axes.set(xlim=(-0.3, len(values) - 0.7), ylim=(low, high * (high / low) ** 0.25))
    algo, workload, mode, t = rows[["algo", "workload", "mode", "t"]].iloc[0]
    canvas.title(axes, f"{algo} {wording.mode(mode, t)}", workload, f"by {name}")
    canvas.note_failures(rows)


def _solver_parameters(rows: Rows) -> Canvas:
    panels = [(sweep, *item) for sweep in _solver_sweeps(rows) for item in _varied(sweep).items()]
    require(panels, "an outside solver with several values in its params")
    canvas = Canvas(len(panels))
    for axes, panel in zip(canvas.axes, panels, strict=True):
        _draw_sweep(canvas, axes, *panel)
    return canvas


CDXZ_MAP = Drawing(
    "parameterChi",
    "Parameters of CDXZ",
    "Mean running time of CDXZ for each n^α (our --scale) and prime p, with a page for each t. "
    "Darker is slower; ≥ marks a time-out.",
    _cdxz,
    pages=lambda rows: pages_by(_maps(rows), _map_suffix),
    suffixes=re.compile(r"-(exact|(weak|strong)-t[\d.e+-]+)(-\d+)?"),
)
OWN_PARAMETERS = Drawing(
    "solverParameters",
    "Parameters of outside solvers",
    "Running time against each parameter of an outside solver, at the largest sizes. Its other "
    "parameters have their best values.",
    _solver_parameters,
    pages=_sweep_pages,
    suffixes=re.compile(r"-\d+"),
    is_optional=True,
)
