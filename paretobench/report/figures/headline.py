"""The headline figure: one line for each algorithm, measured from the time of exact `auto`."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from paretobench.report import wording
from paretobench.report.comparison import Span, curve, mean_time
from paretobench.report.contests import Contest, contests
from paretobench.report.figures.canvas import Canvas, Drawing, logarithmic
from paretobench.report.figures.style import GREY, style_of
from paretobench.report.rows import PAPERS, Rows, plain, require, split

_OPACITY = {"exact": 0.75, "approximate": 0.22}
_GAP = 0.45
"""Between the groups of a panel, in lines."""


def _headline(rows: Rows) -> Canvas:
    found = contests(rows)
    require(found, "exact auto beside one of the paper's algorithms")
    canvas = Canvas(len(found), 2, panel=(4.7 if len(found) > 1 else 5.8, 2.25))
    canvas.title_width -= 14  # the names of the lines take that much of a panel
    canvas.enter(style_of(found[0].ours, "exact", dashes=""))
    for axes, contest in zip(canvas.axes, found, strict=True):
        _panel(canvas, axes, contest)
    canvas.note_failures(plain(rows, algo=(*PAPERS, "auto")))
    if absent := [_absent(contest) for contest in found if len(contest.absent)]:
        canvas.notes.append(f"Skipped, failed or not run on these instances: {'; '.join(absent)}.")
    return canvas


def _absent(contest: Contest) -> str:
    names = (
        f"{mode} {wording.joined(*(wording.algorithm(algo) for algo, _ in split(runs, 'algo')))}"
        for mode, runs in split(contest.absent, "mode")
    )
    return f"{' and '.join(names)} on {contest.workload}"


def _panel(canvas: Canvas, axes: Axes, contest: Contest) -> None:
    ours = mean_time(contest.ours)
    lines = {0.0: (contest.ours, ours.text(wording.duration))}
    for kind, rivals in (("exact", contest.exact), ("approximate", contest.approximate)):
        first = max(lines) + 1 + _GAP
        for place, runs in ((first + rank, runs) for rank, runs in enumerate(rivals)):
            time = mean_time(runs)
            lines[place] = runs, f"{time.text(wording.duration)}, {against(contest.ratio(runs))}"
            look: dict[str, Any] = {"alpha": _OPACITY[kind], "linewidth": 0}
            axes.barh(place, time.low - ours.low, 0.62, ours.low, fc=style_of(runs).colour, **look)
            canvas.legend[f"the paper's {kind} algorithms"] = Patch(fc=GREY, **look)
    for place, (runs, _) in lines.items():
        _mark(axes, place, runs)
    axes.axvline(ours.low, color="black", lw=0.9)
    logarithmic(axes, "x", wording.duration, most_ticks=3)
    axes.set(ylim=(max(lines) + 0.7, -0.7), xlabel="running time (log scale)")
    axes.set_yticks(list(lines), [_name(runs) for runs, _ in lines.values()])
    figures = axes.secondary_yaxis("right")
    figures.set_yticks(list(lines), [text for _, text in lines.values()])
    for side in (axes, figures):
        side.tick_params(axis="y", length=0)
        side.spines[["left", "right"]].set_visible(False)
        side.get_yticklabels()[0].set_fontweight("bold")
    axes.grid(visible=False, axis="y")
    n, count = contest.ours["n"].iloc[0], len(contest.ours)
    if network := contest.ours["network"].iloc[0]:
        canvas.title(axes, wording.routes(network, count))
    else:
        size = f"n = {n:,.0f}" if n else wording.counted(count, "instance")
        canvas.title(axes, contest.workload, size)


def _mark(axes: Axes, place: float, runs: Rows) -> None:
    """The mean with its spread, or with an arrow if it is only a lower bound."""
    point, style = curve(runs, "n", "time").iloc[0], style_of(runs, dashes="")
    if point["timed_out"]:
        arrow = {"arrowstyle": "<-", "color": style.colour, "shrinkA": 0, "shrinkB": 3}
        axes.annotate("", (point["mean"], place), (16, 0), "data", "offset points", arrow)
        axes.update_datalim([(3 * point["mean"], place)])
    else:
        axes.hlines(place, point["low"], point["high"], "#333333", lw=0.7)
    (marker,) = axes.plot(point["mean"], place, **style.line())
    marker.set_markerfacecolor(style.colour if style.filled else "white")


def _name(runs: Rows) -> str:
    algo, mode, t = runs[["algo", "mode", "t"]].iloc[0]
    return f"{wording.algorithm(algo)} {wording.mode(mode, t)}"


def against(ratio: Span) -> str:
    """A rival's time over ours, in words.

    >>> [against(Span(*ends)) for ends in [(1234, 1234), (0.4, 0.4), (30, float("inf")), (0, 0.5)]]
    ['1,234× slower', '2.5× faster', '≥ 30× slower', '≥ 2× faster']
    """
    if ratio.low >= 1:
        return f"{ratio.text(_factor)} slower"
    if ratio.high < 1:
        return f"{ratio.inverse().text(_factor)} faster"
    return "undecided"


def _factor(value: float) -> str:
    return f"{value:,.0f}×" if value >= 10 else f"{value:.2g}×"


HEADLINE = Drawing(
    "headline",
    "Exact auto against the paper's algorithms",
    "Running time of our exact algorithm and of the paper's exact and approximate ones, as "
    "implemented here, on the same instances at the largest n that they share. Each bar starts "
    "at the time of auto. An approximation at scaling factor t may be off by 2t. Thin lines show "
    "the spread, and an arrow a time-out.",
    _headline,
)
