"""The headline figure: the fastest published algorithms, as multiples of exact `auto`'s time."""

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from paretobench.report import wording
from paretobench.report.comparison import Span, mean_time
from paretobench.report.contests import Contest, contests
from paretobench.report.figures.canvas import TEXT_WIDTH, Canvas, Drawing, logarithmic
from paretobench.report.figures.pages import in_pages
from paretobench.report.figures.style import GREY, style_of
from paretobench.report.intervals import CONFIDENCE, LONE_MARGIN, Estimate
from paretobench.report.rows import PAPERS, Rows, plain, require, where

_MOST_EXACT, _MOST_APPROXIMATE = 3, 1
_LINE_INCHES = 0.17
_GAP = 0.5
"""Above each heading, in lines."""


def _headline(rows: Rows) -> Canvas:
    found = contests(rows)
    require(found, "exact auto beside one of the paper's algorithms")
    shown = [(each.exact[:_MOST_EXACT] + each.approximate[:_MOST_APPROXIMATE]) for each in found]
    height = sum(len(rivals) + 1 + _GAP for rivals in shown)
    canvas = Canvas(panel=(TEXT_WIDTH, 0.5 + _LINE_INCHES * height))
    (axes,), place = canvas.axes, 0.0
    canvas.legend["exact auto (ours)"] = axes.axvline(1, color="black", lw=0.9)
    lines: dict[float, tuple[str, str]] = {}
    for contest, rivals in zip(found, shown, strict=True):
        _heading(axes, place, contest)
        for runs in rivals:
            place += 1
            ratio = contest.ratio(runs)
            _mark(canvas, place, runs, ratio)
            words = f"{mean_time(runs).text(wording.duration)}, {against(ratio.value)}"
            lines[place] = _name(runs), words + " *" * (len(runs) == 1)
            canvas.notes += ["* One instance, against auto's time on it."] * (len(runs) == 1)
        place += 1 + _GAP
    axes.update_datalim([(0.7, 0)])
    logarithmic(axes, "x", lambda value: f"{wording.tick(value)}×", most_ticks=6)
    axes.set(ylim=(place - 0.8, -0.7), xlabel="time, as a multiple of exact auto's")
    _label_lines(axes, lines)
    canvas.note_failures(plain(rows, algo=(*PAPERS, "auto")))
    canvas.notes.append("The fastest of the published algorithms that ran on these instances.")
    return canvas


def _heading(axes: Axes, place: float, contest: Contest) -> None:
    text = f"{contest.title}: auto takes {mean_time(contest.ours).text(wording.duration)}"
    clear = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
    heading = axes.text(0, place, text, va="center", weight="bold", bbox=clear, clip_on=False)
    heading.set(transform=axes.get_yaxis_transform(), in_layout=False)


def _label_lines(axes: Axes, lines: dict[float, tuple[str, str]]) -> None:
    sides = axes, axes.secondary_yaxis("right")
    for side, labels in zip(sides, zip(*lines.values(), strict=True), strict=True):
        side.set_yticks(list(lines), labels)
        side.tick_params(axis="y", length=0)
        side.spines[["left", "right"]].set_visible(False)


def _mark(canvas: Canvas, place: float, runs: Rows, ratio: Estimate) -> None:
    """The ratio with its interval, or an arrowhead if a time-out makes it a bound."""
    (axes,), (low, high) = canvas.axes, (ratio.value.low, ratio.value.high)
    if ratio.value.text() == "unknown":
        return
    colour, exact = style_of(runs).colour, runs["mode"].iloc[0] == "exact"
    marker = "o" if low == high else ">" if low else "<"
    axes.plot(low or high, place, marker, color=colour, mfc=colour if exact else "white", ms=5)
    keys = {"exact": ("o", GREY)} if exact else {"approximate": ("o", "white")}
    if low < high:
        keys["timed out: a bound"] = (">", GREY)
    elif ratio.suffices:
        axes.hlines(place, ratio.interval.low, ratio.interval.high, colour, lw=1, zorder=1.5)
        canvas.notes.append(
            f"Lines: {CONFIDENCE:.0%} intervals, or {LONE_MARGIN}× for one long call."
        )
    for label, (shape, face) in keys.items():
        canvas.legend.setdefault(label, Line2D([], [], color=GREY, ls="", marker=shape, mfc=face))


def _name(runs: Rows) -> str:
    algo, mode, t = runs[["algo", "mode", "t"]].iloc[0]
    return f"{wording.algorithm(algo)} {wording.mode(mode, t)}"


def against(ratio: Span) -> str:
    """A rival's time over ours, in words.

    >>> [against(Span(*ends)) for ends in [(1234, 1234), (0.4, 0.4), (30, float("inf")), (0, 0.5)]]
    ['1,200× slower', '2.5× faster', '≥ 30× slower', '≥ 2× faster']
    >>> against(Span(0.97, 0.97))
    'as fast'
    """
    if 0.96 <= ratio.low <= ratio.high < 1.05:
        return "as fast"
    if ratio.low >= 1:
        return f"{ratio.text(wording.factor)} slower"
    if ratio.high < 1:
        return f"{ratio.inverse().text(wording.factor)} faster"
    return "undecided"


HEADLINE = Drawing(
    "headline",
    "Exact auto against the published algorithms",
    "The time of the three fastest published exact algorithms and of the fastest published "
    "approximation, as implemented here, over that of our exact algorithm on the same instances. "
    "An approximation at scaling factor t may be off by 2t.",
    _headline,
    pages=lambda rows: in_pages(
        [where(rows, workload=each.workload) for each in contests(rows)], routes_apart=False
    ),
)
