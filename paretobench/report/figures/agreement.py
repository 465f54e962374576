"""One line for algorithms whose results agree, as several would hide one another."""

from matplotlib.axes import Axes

from paretobench.report import wording
from paretobench.report.comparison import curve
from paretobench.report.figures.canvas import AGREEMENT, Canvas
from paretobench.report.figures.style import (
    DASHES,
    GREY,
    MODE_DASHES,
    Style,
    mode_style,
    setting_style,
)
from paretobench.report.rows import Rows, split, with_quality

MODE_STYLES = {
    "weak": Style("weak", "#332288", "o", dashes=MODE_DASHES["weak"]),
    "strong": Style("strong", "#CC6677", "x"),
}


def shared_curve(canvas: Canvas, axes: Axes, rows: Rows, x: str, value: str, style: Style) -> None:
    """Draw rows of one mode in `style`. An algorithm that strays gets a line of its own."""
    typical = rows.groupby(["key", "t"])[value].transform("median")
    kind = [rows["algo"], rows["options"]]
    own, usual = (
        each.groupby([*kind, rows[x]], observed=True).transform("mean")
        for each in (rows[value], typical)
    )
    strays = ((own - usual).abs() > AGREEMENT * usual).groupby(kind, observed=True).transform("any")
    if len(alike := rows[~strays]):
        canvas.curve(axes, curve(alike.drop_duplicates(["key", "t"]), x, value), style)
        names = (wording.algorithm(algo) for algo, _ in split(alike, "algo"))
        canvas.shared.setdefault(style.label, {}).update(dict.fromkeys(names))
    for _, runs in rows[strays].groupby(["algo", "options"], observed=True):
        canvas.curve(axes, curve(runs, x, value), setting_style(runs, style.label, style.dashes))


def draw_quality(canvas: Canvas, axes: Axes, rows: Rows) -> None:
    """Δ as a share of its bound: against t, or against size if there is one t."""
    canvas.note_failures(rows)
    known = with_quality(rows)
    x = "t" if known["t"].nunique() > 1 else "size"
    for mode, group in split(canvas.comparable(known, x), "mode"):
        if len(group[["algo", "options"]].drop_duplicates()) == 1:
            canvas.curve(axes, curve(group, x, "error"), mode_style(group))
        else:
            shared_curve(canvas, axes, group, x, "error", MODE_STYLES[mode])
    canvas.label(axes, rows, x, "error")
    canvas.legend["bound 2t"] = axes.axhline(1, color=GREY, lw=1, ls=DASHES[2])
