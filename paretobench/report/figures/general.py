"""The figures that any run feeds."""

from dataclasses import replace

from paretobench.report import wording
from paretobench.report.figures.agreement import MODE_STYLES, draw_error, shared_curve
from paretobench.report.figures.canvas import Canvas
from paretobench.report.figures.drawing import Drawing, pages_by_kind, require
from paretobench.report.figures.over_t import FEW_PARAMETERS
from paretobench.report.figures.style import MODE_DASHES, SERIES_COLOURS, Style, styles_for
from paretobench.report.rows.filters import (
    nearest_to_papers_t,
    with_best_parameters,
    with_known_error,
    without_sparse_t,
)
from paretobench.report.rows.means import means
from paretobench.report.rows.query import Rows, split, timed, where

_EXACT = Style("exact sum", "#999999", "o", filled=True)


def _workloads(rows: Rows) -> list[Rows]:
    """The rows of each workload. A variant of one size is left out if its default has several."""
    sizes = timed(rows).groupby(["workload", "setting"], observed=True)["size"].nunique()
    sizes = sizes.groupby("workload", observed=True).max()
    found = []
    for name, group in split(rows, "workload"):
        default_has_several = sizes.get(group["family"].iloc[0], 0) > 1
        if sizes.get(name, 0) >= (2 if default_has_several else 1):
            found.append(group)
    return found


def _at_one_t(rows: Rows) -> Rows:
    """Of the t at which the most algorithms ran, the rows of the one nearest to 10."""
    algos = timed(without_sparse_t(rows)).groupby("t")["algo"].nunique()
    if algos.empty:
        return rows
    return where(rows, t=nearest_to_papers_t(algos.index[algos == algos.max()]))


def _time_panels(rows: Rows) -> list[Rows]:
    panels = (where(group, mode=mode) for mode in MODE_DASHES for group in _workloads(rows))
    return [panel for panel in panels if (panel["time"] > 0).any()]


def _time(rows: Rows) -> Canvas:
    few = with_best_parameters(rows, and_defaults=True)
    panels = _time_panels(few)
    require(panels, "a finished or timed-out run")
    canvas = Canvas(len(panels))
    if len(few) < len(rows):
        canvas.notes.append(FEW_PARAMETERS)
    style = styles_for(few, by_mode=False)  # the titles name the modes
    for axes, group in zip(canvas.axes, panels, strict=True):
        shown = _at_one_t(group)
        if len(shown) < len(group):
            canvas.notes.append("For the other values of t, see overT, or give plot a --t.")
        workload, mode, t = shown[["workload", "mode", "t"]].iloc[0]
        canvas.title(axes, workload, wording.mode(mode, t))
        canvas.curves(axes, shown, "size", "time", style)
    return canvas


def _quality_panels(rows: Rows) -> list[Rows]:
    panels = _workloads(where(rows, mode=tuple(MODE_STYLES)))
    return [panel for panel in panels if len(with_known_error(panel))]


def _quality(rows: Rows) -> Canvas:
    panels = _quality_panels(rows)
    require(panels, "an approximation (--t) that was compared with the exact sum")
    canvas = Canvas(len(panels))
    for axes, group in zip(canvas.axes, panels, strict=True):
        values = with_known_error(group)["t"].unique()
        canvas.title(
            axes, group["workload"].iloc[0], f"t={values[0]:g}" if len(values) == 1 else ""
        )
        draw_error(canvas, axes, group)
    return canvas


def _size_panels(rows: Rows) -> list[Rows]:
    return _workloads(where(rows, status="ok"))


def _size_styles(canvas: Canvas, rows: Rows) -> dict[tuple[str, float], Style]:
    """A colour for each t, or for the least, the greatest and the one nearest to 10."""
    values = sorted(where(rows, mode=tuple(MODE_STYLES))["t"].dropna().unique())
    if len(values) > len(SERIES_COLOURS):
        values = sorted({values[0], nearest_to_papers_t(values), values[-1]})
        canvas.notes.append("Of many values of t a few are drawn; overT has all.")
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
            canvas.curve(axes, means(exact, "size", "exact_size"), _EXACT)
        for (mode, t), style in styles.items():
            if len(runs := where(group, mode=mode, t=t).dropna(subset="output_size")):
                shared_curve(canvas, axes, runs, "size", "output_size", style)
        canvas.label(axes, group, "size", "output_size")
    return canvas


GENERAL = (
    Drawing(
        "time",
        "Running time",
        "Running time against input size, for every algorithm that ran. Approximations are "
        "shown at one t, the nearest to 10.",
        _time,
        pages=lambda rows: pages_by_kind(_time_panels(rows), by_mode=True),
    ),
    Drawing(
        "quality",
        "Approximation error",
        "The error Δ beside its guaranteed bound 2t, or m·t for m sets: against the scaling "
        "factor t, over instances of all sizes, or against size if there is one t.",
        _quality,
        pages=lambda rows: pages_by_kind(_quality_panels(rows)),
    ),
    Drawing(
        "outputSize",
        "Output size",
        "Points in the exact sum and in its approximations, against input size.",
        _output_size,
        pages=lambda rows: pages_by_kind(_size_panels(rows)),
    ),
)
