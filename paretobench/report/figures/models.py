"""Whole models within an allowed error, beside the paper's rounding."""

from collections.abc import Callable

from paretobench.report import wording
from paretobench.report.figures.canvas import TEXT_WIDTH, Canvas
from paretobench.report.figures.drawing import Drawing, require
from paretobench.report.figures.scales import logarithmic
from paretobench.report.figures.style import DASHES, GREY, VERMILION, Style
from paretobench.report.rows.means import means
from paretobench.report.rows.query import Rows, split, timed, where

_STYLES = {
    "additive": Style("solve with delta (ours)", "#000000", "*", filled=True),
    "rounded": Style("the paper's rounding", VERMILION, "D"),
}
_PANELS = {"time": "running time", "delta": "true error", "output_size": "points"}
_EXACT = {"time": "reference_seconds", "output_size": "exact_size"}
_SPELLING: dict[str, Callable[[float], str]] = {
    "time": wording.duration,
    "delta": wording.percent,
    "output_size": wording.tick,
}
_MOST_MODELS = 5


def _allowed_error(rows: Rows) -> Canvas:
    rows = where(rows, algo="auto", mode=tuple(_STYLES))
    models = [(name, where(own, n=own["n"].max())) for name, own in split(timed(rows), "workload")]
    require(models, "auto on whole models, with --mode additive or rounded")
    canvas = Canvas(3 * len(models[:_MOST_MODELS]), panel=(TEXT_WIDTH / 3, 1.8), columns=3)
    canvas.notes += [f"Not drawn, for want of room: {name}." for name, _ in models[_MOST_MODELS:]]
    canvas.note_failures(rows)
    for place, axes in enumerate(canvas.axes):
        (name, group), value = models[place // 3], [*_PANELS][place % 3]
        if value == "time":
            canvas.heading(axes, name, wording.size(group) if group["n"].any() else "")
        for mode, runs in split(group if value == "time" else where(group, status="ok"), "mode"):
            if len(known := runs.dropna(subset=value)):
                canvas.curve(axes, means(known, "t", value), _STYLES[mode])
        ends = [group["t"].min(), group["t"].max()]
        if value == "delta":
            (canvas.legend["the allowed error"],) = axes.plot(ends, ends, color=GREY, ls=DASHES[2])
        elif (exact := group[_EXACT[value]].mean()) > 0:
            (canvas.legend["exact"],) = axes.plot(ends, [exact] * 2, color=GREY, ls=DASHES[1])
        axes.set(xlabel="allowed error", ylabel=_PANELS[value])
        logarithmic(axes, "x", wording.percent, most_ticks=4)
        logarithmic(axes, "y", _SPELLING[value], most_ticks=5)
    return canvas


ALLOWED_ERROR = Drawing(
    "allowedError",
    "Whole models within an error",
    "Time, true error and output size against the allowed error. Errors are shares of each "
    "objective's range over all solutions. The paper's method rounds every set to a grid that is "
    "as much finer as a solution has sets; the rounded model is then solved by auto. The true "
    "error is known only where the exact front could be had.",
    _allowed_error,
)
