"""One line for algorithms whose results agree, as several would hide one another."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from paretobench.report import wording
from paretobench.report.figures.canvas import AGREEMENT, Canvas
from paretobench.report.figures.style import MODE_DASHES, Style, mode_style, name_of, setting_style
from paretobench.report.rows.filters import with_known_error
from paretobench.report.rows.means import means
from paretobench.report.rows.query import Rows, groups, split

MODE_STYLES = {
    "weak": Style("weak", "#332288", "+", dashes=MODE_DASHES["weak"]),
    "strong": Style("strong", "#CC6677", "x"),
}


def shared_curve(
    canvas: Canvas,
    axes: Axes,
    rows: Rows,
    x: str,
    value: str,
    style: Style,
    own_style: Callable[[Rows], Style] | None = None,
) -> None:
    """Draw rows of one mode in `style`. An algorithm that deviates gets a line of its own."""
    typical = rows.groupby(["key", "t"])[value].transform("median")
    by_point = rows.assign(typical=typical).groupby(["algo", "options", x], observed=True)
    own, usual = by_point[value].transform("mean"), by_point["typical"].transform("mean")
    is_off = (own - usual).abs() > AGREEMENT * usual
    deviates = is_off.groupby([rows["algo"], rows["options"]], observed=True).transform("any")
    if len(alike := rows[~deviates]):
        canvas.curve(axes, means(alike.drop_duplicates(["key", "t"]), x, value), style)
        names = map(name_of, groups(alike, "algo", "terms"))
        canvas.shared.setdefault(style.label, {}).update(dict.fromkeys(names))
    for runs in groups(rows[deviates], "algo", "options"):
        look = own_style(runs) if own_style else setting_style(runs, style.label, style.dashes)
        canvas.curve(axes, means(runs, x, value), look)


def draw_agreeing(
    canvas: Canvas, axes: Axes, rows: Rows, x: str, value: str, style: Callable[[Rows], Style]
) -> None:
    """A line for each mode. Where a mode has only one algorithm, the line has its `style`."""
    for mode, group in split(canvas.comparable(rows, x), "mode"):
        if len(group[["algo", "options"]].drop_duplicates()) == 1:
            canvas.curve(axes, means(group, x, value), style(group))
        else:
            shared_curve(canvas, axes, group, x, value, MODE_STYLES[mode], style)


def draw_error(
    canvas: Canvas, axes: Axes, rows: Rows, style: Callable[[Rows], Style] = mode_style
) -> None:
    """Δ against t, or against size if there is one t, beside its bound: m·t for sums of m sets.

    The axes are linear if t spans at most a factor of ten.
    """
    canvas.note_failures(rows)
    known = with_known_error(rows)
    if known.empty:
        axes.set_axis_off()
        return
    ends = np.array([known["t"].min(), known["t"].max()])
    x = "t" if ends[0] < ends[1] else "size"
    draw_agreeing(canvas, axes, known, x, "delta", style)
    if known["sets"].isna().any() or known["sets"].nunique() > 1:
        canvas.notes.append("The bound on Δ for a sum of m sets is m·t.")
        canvas.label(axes, rows, x, "delta")
        return
    m = known["sets"].iloc[0]
    look: dict[str, Any] = {"color": "black", "lw": 0.7, "zorder": 1.5}
    bound = axes.plot(ends, m * ends, **look)[0] if x == "t" else axes.axhline(m * ends[0], **look)
    canvas.legend[f"bound {wording.bound(known['sets'])}"] = bound
    if sum(label.startswith("bound") for label in canvas.legend) > 1:
        del canvas.legend["bound 2t"]  # a case of m·t, and drawn alike
    canvas.label(axes, rows, x, "delta")
    if ends[1] <= 10 * ends[0]:
        axes.set(yscale="linear", ylim=(-0.025 * m * ends[1], 1.075 * m * ends[1]))
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        if x == "t":
            axes.set(xscale="linear", xlim=(0, 1.05 * ends[1]))
            axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    else:
        below = [tick for tick in axes.get_yticks() if axes.get_ylim()[0] <= tick < m * ends[0] / 4]
        ticks = [*below, *(m * axes.get_xticks())]
        axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
