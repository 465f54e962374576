"""The figures that any run feeds."""

import math
from dataclasses import replace

from matplotlib.axes import Axes

from paretobench.report import wording
from paretobench.report.comparison import curve, without_sparse_t
from paretobench.report.figures.agreement import MODE_STYLES, draw_quality, shared_curve
from paretobench.report.figures.canvas import MOST_CURVES, Canvas, Drawing
from paretobench.report.figures.pages import in_pages
from paretobench.report.figures.style import DASHES, MODE_DASHES, SERIES_COLOURS, Style, style_of
from paretobench.report.rows import (
    Rows,
    kept,
    of_outside_solvers,
    require,
    split,
    timed,
    where,
    with_best_params,
    with_quality,
)

_EXACT = Style("exact sum", "#999999", "o", filled=True)
_FEW = "Of many t or parameters a few are drawn; the summary table has all."
_BEST = "Where an outside solver has one line, it is that of its best parameters."


def _workloads(rows: Rows) -> list[tuple[str, Rows]]:
    """The rows of each workload, but for a variant of one size beside a default of several."""
    sizes = timed(rows).groupby(["workload", "setting"], observed=True)["size"].nunique()
    sizes = sizes.groupby("workload", observed=True).max()
    return [
        (name, group)
        for name, group in split(rows, "workload")
        if sizes.get(name, 0) > 1 or (name in sizes and sizes.get(group["family"].iloc[0], 0) <= 1)
    ]


def _detail(rows: Rows) -> str:
    """What tells the setting of these rows from others of its algorithm and mode."""
    algo, mode, t, options = rows[["algo", "mode", "t", "options"]].iloc[0]
    parameters = wording.parameters(algo, options)
    return f"{wording.mode(mode, t).removeprefix(mode)} {parameters}".strip()


def _with_one_of_many_params(rows: Rows) -> Rows:
    """An outside solver with more parameters than there are kinds of line keeps only its best."""
    outside = of_outside_solvers(rows)
    counts = outside.groupby("algo", observed=True)["options"].nunique()
    swept = where(outside, algo=tuple(counts.index[counts > len(DASHES)]))
    worse = set(swept["setting"].unique()) - set(with_best_params(swept)["setting"].unique())
    return kept(rows, ~rows["setting"].isin(worse))


def _few_settings(canvas: Canvas, axes: Axes, rows: Rows) -> None:
    """Time against size, for as many t and parameters as there are kinds of line.

    The legend names the parameters of an outside solver that has only one set of them.
    """

    def details(rows: Rows) -> dict[str, str]:
        settings = rows.drop_duplicates("setting").sort_values(["t", "options"])
        return {name: _detail(settings[at : at + 1]) for at, name in enumerate(settings["setting"])}

    every = details(rows)
    if len(set(every.values())) > len(DASHES):
        has_default = (rows["options"] == "").groupby(rows["algo"], observed=True).transform("any")
        rows = without_sparse_t(
            with_best_params(kept(rows, (rows["options"] == "") | ~has_default))
        )
    outside = of_outside_solvers(rows).drop_duplicates("setting")
    outside = outside[~outside.duplicated(["algo", "t"], keep=False)]
    in_legend = {*outside["setting"]}
    for at, name in enumerate(outside["setting"]):
        every[name] = _detail(outside[at : at + 1].assign(options=""))
    kinds = list(dict.fromkeys(every[name] for name in details(rows)))
    if len(kinds) > len(DASHES):
        kinds = [kinds[0], kinds[len(kinds) // 2], kinds[-1]]
    dashes = dict(zip(kinds, DASHES, strict=False))
    drawn = tuple(name for name in details(rows) if every[name] in dashes)
    if len(drawn) < len(every):
        canvas.notes.append(_FEW)

    def style(group: Rows) -> Style:
        name, options = group[["setting", "options"]].iloc[0]
        detail = options if name in in_legend else ""
        canvas.enter(style_of(group, detail))
        return style_of(group, detail, dashes[every[name]])

    canvas.curves(axes, where(rows, setting=drawn), "size", "time", style)
    if len(kinds) == 1:
        canvas.title(axes, axes.get_title("left"), kinds[0])
    else:
        canvas.key_for_dashes(axes, {kind or "defaults": dash for kind, dash in dashes.items()})


def _reference_time(canvas: Canvas, axes: Axes, rows: Rows, page: Rows) -> None:
    """The time of the exact sums that the rows were checked against, unless it is drawn already."""
    known = rows[rows["reference_seconds"] > 0]
    if known.empty:
        return
    algo = known["reference"].value_counts().idxmax()
    if where(page, workload=rows["workload"].iloc[0], algo=algo, mode="exact").empty:
        known = where(known, reference=algo).drop_duplicates("key")
        style = replace(_EXACT, label=f"exact reference ({wording.algorithm(str(algo))})")
        canvas.curve(axes, curve(known, "size", "reference_seconds"), style)


def _legible(panel: Rows) -> list[Rows]:
    """The algorithms of a panel, dealt out so that each part has room for a reference too."""
    parts: list[list[str]] = [[]]
    curves = 0
    is_timed = panel["time"] > 0
    counts = panel["setting"].where(is_timed).groupby(panel["algo"], observed=True).nunique()
    for algo, count in counts.clip(upper=len(DASHES)).items():
        curves += count
        if curves >= MOST_CURVES:
            parts.append([])
            curves = count
        parts[-1].append(str(algo))
    return [where(panel, algo=tuple(algos)) for algos in parts]


def _time_panels(rows: Rows) -> list[Rows]:
    workloads = _workloads(_with_one_of_many_params(rows))
    panels = (where(group, mode=mode) for mode in MODE_DASHES for _, group in workloads)
    return [part for panel in panels if (panel["time"] > 0).any() for part in _legible(panel)]


def _time(rows: Rows) -> Canvas:
    panels = _time_panels(rows)
    require(panels, "a finished or timed-out run")
    canvas = Canvas(len(panels))
    if (of_outside_solvers(rows)["options"] != "").any():
        canvas.notes.append(_BEST)
    for axes, group in zip(canvas.axes, panels, strict=True):
        canvas.title(axes, *group[["workload", "mode"]].iloc[0])
        _reference_time(canvas, axes, group, rows)
        _few_settings(canvas, axes, group)
    return canvas


def _quality_panels(rows: Rows) -> list[Rows]:
    panels = (group for _, group in _workloads(where(rows, mode=tuple(MODE_STYLES))))
    return [panel for panel in panels if len(with_quality(panel))]


def _quality(rows: Rows) -> Canvas:
    panels = _quality_panels(rows)
    require(panels, "an approximation (--t) that was compared with the exact sum")
    canvas = Canvas(len(panels))
    for axes, group in zip(canvas.axes, panels, strict=True):
        values = with_quality(group)["t"].unique()
        canvas.title(axes, group["workload"].iloc[0], f"t={values[0]:g}" * (len(values) == 1))
        draw_quality(canvas, axes, group)
    return canvas


def _size_panels(rows: Rows) -> list[Rows]:
    return [group for _, group in _workloads(where(rows, status="ok"))]


def _size_styles(canvas: Canvas, rows: Rows) -> dict[tuple[str, float], Style]:
    """A colour for each t, or for the least, the greatest and the one nearest to 10."""
    values = sorted(where(rows, mode=tuple(MODE_STYLES))["t"].dropna().unique())
    if len(values) > len(SERIES_COLOURS):
        values = sorted({values[0], min(values, key=lambda t: abs(math.log(t / 10))), values[-1]})
        canvas.notes.append(_FEW)
    return {
        (mode, t): replace(style, label=wording.mode(mode, t), colour=colour)
        for t, colour in zip(values, SERIES_COLOURS, strict=False)
        for mode, style in MODE_STYLES.items()
    }


def _output_size(rows: Rows) -> Canvas:
    panels = _size_panels(rows)
    require(panels, "a finished run")
    canvas = Canvas(len(panels))
    styles = _size_styles(canvas, rows)
    for axes, group in zip(canvas.axes, panels, strict=True):
        canvas.title(axes, group["workload"].iloc[0])
        sizes = group["exact_size"].fillna(group["output_size"].where(group["mode"] == "exact"))
        exact = group.assign(exact_size=sizes).dropna(subset="exact_size").drop_duplicates("key")
        if len(exact):
            canvas.curve(axes, curve(exact, "size", "exact_size"), _EXACT)
        for (mode, t), style in styles.items():
            if len(runs := where(group, mode=mode, t=t).dropna(subset="output_size")):
                shared_curve(canvas, axes, runs, "size", "output_size", style)
        canvas.label(axes, group, "size", "output_size")
    return canvas


GENERAL = (
    Drawing(
        "time",
        "Running time",
        "Running time against input size, for every algorithm that ran. A line named “exact "
        "reference” is the exact sum that the results were checked against.",
        _time,
        pages=lambda rows: in_pages(_time_panels(rows), by_mode=True),
    ),
    Drawing(
        "quality",
        "Approximation error",
        "The error Δ as a share of its guaranteed bound 2t: against the scaling factor t, over "
        "instances of all sizes, or against size if there is one t.",
        _quality,
        pages=lambda rows: in_pages(_quality_panels(rows)),
    ),
    Drawing(
        "outputSize",
        "Output size",
        "Points in the exact sum and in its approximations, against input size.",
        _output_size,
        pages=lambda rows: in_pages(_size_panels(rows)),
    ),
)
