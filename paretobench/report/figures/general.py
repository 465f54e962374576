"""The figures that any run feeds."""

import numpy as np
from matplotlib.axes import Axes

from paretobench.report import wording
from paretobench.report.comparison import curve, without_sparse_t
from paretobench.report.figures.canvas import Canvas, Drawing
from paretobench.report.figures.style import DASHES, GREY, MODE_DASHES, Style, style_of
from paretobench.report.findings import with_quality
from paretobench.report.rows import Rows, require, split, timed, where

_EXACT_SUM = Style("exact sum", "#BBBBBB", "o", filled=True)


def _workloads(rows: Rows) -> list[tuple[str, Rows]]:
    """The rows of each workload, but for a variant of one size beside a default of several."""
    sizes = timed(rows).groupby("workload", observed=True)["size"].nunique()
    return [
        (name, group)
        for name, group in split(rows, "workload")
        if sizes.get(name, 0) > 1 or (name in sizes and sizes.get(group["family"].iloc[0], 0) <= 1)
    ]


def _detail(rows: Rows, *, with_mode: bool = False) -> str:
    """What tells the setting of these rows from others of its algorithm."""
    mode, t, options = rows[["mode", "t", "options"]].iloc[0]
    words = wording.mode(mode, t)
    return f"{words if with_mode else words.removeprefix(mode)} {options}".strip()


def _few_settings(
    canvas: Canvas, axes: Axes, rows: Rows, value: str, *, with_mode: bool = False
) -> None:
    """Curves against size for as many t and parameters as there are kinds of line."""

    def details(rows: Rows) -> dict[str, str]:
        settings = rows.drop_duplicates("setting").sort_values(["t", "mode", "options"])
        return {
            setting: _detail(settings[place : place + 1], with_mode=with_mode)
            for place, setting in enumerate(settings["setting"])
        }

    every = details(rows)
    if len(set(every.values())) > len(DASHES):
        has_default = (rows["options"] == "").groupby(rows["algo"], observed=True).transform("any")
        rows = without_sparse_t(rows[(rows["options"] == "") | ~has_default])
    kinds = list(dict.fromkeys(details(rows).values()))
    if len(kinds) > len(DASHES):
        kinds = [kinds[0], kinds[len(kinds) // 2], kinds[-1]]
    dashes = dict(zip(kinds, DASHES, strict=False))
    kept = tuple(setting for setting, kind in every.items() if kind in dashes)
    if len(kept) < len(every):
        canvas.notes.append("Of many t or parameters a few are drawn; the summary table has all.")

    def style(group: Rows) -> Style:
        solid = style_of(group)
        canvas.enter(solid)
        return style_of(group, dashes=dashes[every[group["setting"].iloc[0]]])

    canvas.curves(axes, where(rows, setting=kept), "size", value, style)
    if len(kinds) == 1:
        canvas.title(axes, axes.get_title("left"), kinds[0])
    else:
        canvas.key_for_dashes(axes, {kind or "defaults": dash for kind, dash in dashes.items()})


def _time(rows: Rows) -> Canvas:
    panels = [
        (name, mode, group)
        for name, workload in _workloads(rows)
        for mode in MODE_DASHES
        if len(timed(group := where(workload, mode=mode)))
    ]
    require(panels, "a finished or timed-out run")
    names = list(dict.fromkeys(name for name, _, _ in panels))
    modes = [mode for mode in MODE_DASHES if any(panel[1] == mode for panel in panels)]
    if len(modes) > 1:  # a line for each workload and a column for each mode
        places = [names.index(name) * len(modes) + modes.index(mode) for name, mode, _ in panels]
        canvas = Canvas(len(names) * len(modes), len(modes))
        canvas.keep(places)
    else:
        canvas = Canvas(len(panels))
    for axes, (name, mode, group) in zip(canvas.axes, panels, strict=True):
        canvas.title(axes, name, mode)
        _few_settings(canvas, axes, group, "time")
    return canvas


def mode_style(rows: Rows) -> Style:
    """Weak approximations are dashed, and every curve names its mode."""
    mode, options = rows[["mode", "options"]].iloc[0]
    return style_of(rows, f"{mode} {options}".strip(), DASHES[mode == "weak"])


def draw_quality(canvas: Canvas, axes: Axes, rows: Rows) -> None:
    """Δ against t, under the bound."""
    ends = np.array([rows["t"].min() / 1.15, rows["t"].max() * 1.15])
    (canvas.legend["bound 2t"],) = axes.plot(ends, 2 * ends, color=GREY, lw=1.2, ls=DASHES[2])
    canvas.curves(axes, rows, "t", "delta", mode_style)


def _quality(rows: Rows) -> Canvas:
    known = with_quality(rows)
    require(known, "an approximation (--t) that was compared with the exact sum")
    names = list(known["workload"].drop_duplicates().sort_values())
    canvas = Canvas(len(names))
    for axes, name in zip(canvas.axes, names, strict=True):
        group = where(rows, workload=name, mode=("weak", "strong"))
        defaults = where(group, options="")
        canvas.title(axes, name)
        group = defaults if len(with_quality(defaults)) else group
        if group["t"].nunique() > 1:
            draw_quality(canvas, axes, group)
        else:
            canvas.title(axes, name, f"t={group['t'].iloc[0]:g}")
            _quality_at_one_t(canvas, axes, group)
    return canvas


def _quality_at_one_t(canvas: Canvas, axes: Axes, rows: Rows) -> None:
    """Δ against size, where a curve over t would be a single point."""
    bound = 2 * rows["t"].iloc[0]
    canvas.curves(axes, rows, "size", "delta", mode_style)
    canvas.legend["bound 2t"] = axes.axhline(bound, color=GREY, lw=1.2, ls=DASHES[2])
    axes.set(yscale="linear", ylim=(-0.03 * bound, 1.08 * bound))


def _output_size(rows: Rows) -> Canvas:
    panels = _workloads(where(rows, status="ok"))
    require(panels, "a finished run")
    canvas = Canvas(len(panels))
    for axes, (name, group) in zip(canvas.axes, panels, strict=True):
        canvas.title(axes, name)
        sizes = group["exact_size"].fillna(group["output_size"].where(group["mode"] == "exact"))
        exact = group.assign(exact_size=sizes).dropna(subset="exact_size").drop_duplicates("key")
        approximate = group[group["mode"] != "exact"]
        if len(exact):
            canvas.curve(axes, curve(exact, "size", "exact_size"), _EXACT_SUM)
        if len(approximate):
            _few_settings(canvas, axes, approximate, "output_size", with_mode=True)
        canvas.label(axes, group, "size", "output_size")
    return canvas


GENERAL = (
    Drawing("time", "Running time", "Running time against input size, for every solver.", _time),
    Drawing(
        "quality",
        "Approximation error",
        "The error Δ under its guaranteed bound 2t: against the scaling factor t over instances of "
        "all sizes, or against size if there is one t. Δ and t are in the units of the "
        "coordinates. Algorithms with the same error hide one another.",
        _quality,
    ),
    Drawing(
        "outputSize",
        "Output size",
        "Points in the exact sum and in its approximations, against input size. Algorithms with "
        "the same output hide one another.",
        _output_size,
    ),
)
