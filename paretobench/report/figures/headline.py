"""The headline figure: the fastest published algorithms, as multiples of exact `auto`'s time."""

from matplotlib.axes import Axes

from paretobench.report import wording
from paretobench.report.figures.canvas import TEXT_WIDTH, Canvas
from paretobench.report.figures.drawing import Drawing, pages_by_kind, require
from paretobench.report.figures.scales import logarithmic
from paretobench.report.figures.style import style_of
from paretobench.report.rows.filters import PUBLISHED
from paretobench.report.rows.means import Bounds
from paretobench.report.rows.query import Rows, at_defaults, where
from paretobench.report.tables.intervals import CONFIDENCE, LONE_MARGIN
from paretobench.report.tables.ratios import Ratio
from paretobench.report.tables.speedups import speedups

_MOST_EXACT, _MOST_APPROXIMATE = 3, 1
_LINE_INCHES = 0.17
_GAP = 0.5
"""Above each heading, in lines."""


def _headline(rows: Rows) -> Canvas:
    found = speedups(rows).values()
    require(found, "exact auto beside one of the paper's algorithms")
    shown = [(each.exact[:_MOST_EXACT] + each.approximate[:_MOST_APPROXIMATE]) for each in found]
    height = sum(len(rivals) + 1 + _GAP for rivals in shown)
    canvas = Canvas(panel=(TEXT_WIDTH, 0.5 + _LINE_INCHES * height))
    (axes,), place = canvas.axes, 0.0
    canvas.legend["exact auto (ours)"] = axes.axvline(1, color="black", lw=0.9)
    lines: dict[float, tuple[str, str]] = {}
    for speedup, rivals in zip(found, shown, strict=True):
        _heading(axes, place, f"{speedup.title}: auto takes {speedup.time.text(wording.duration)}")
        for rival in rivals:
            place += 1
            _mark(canvas, place, rival)
            words = f"{rival.time.text(wording.duration)}, {against(rival.estimate.value)}"
            if rival.estimate.instances == 1:
                words += " *"
                canvas.notes.append("* One instance, against auto's time on it.")
            mode = wording.mode(rival.mode, rival.pairs["t"].iloc[0])
            lines[place] = f"{wording.algorithm(rival.algo)} {mode}", words
        place += 1 + _GAP
    axes.update_datalim([(0.7, 0)])
    logarithmic(axes, "x", lambda value: f"{wording.tick(value)}×", most_ticks=6)
    axes.set(ylim=(place - 0.8, -0.7), xlabel="time, as a multiple of exact auto's")
    _label_lines(axes, lines)
    canvas.note_failures(at_defaults(rows, algo=(*PUBLISHED, "auto")))
    canvas.notes.append("The fastest of the published algorithms that ran on these instances.")
    return canvas


def _heading(axes: Axes, place: float, text: str) -> None:
    clear = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
    heading = axes.text(0, place, text, va="center", weight="bold", bbox=clear, clip_on=False)
    heading.set(transform=axes.get_yaxis_transform(), in_layout=False)


def _label_lines(axes: Axes, lines: dict[float, tuple[str, str]]) -> None:
    sides = axes, axes.secondary_yaxis("right")
    for side, labels in zip(sides, zip(*lines.values(), strict=True), strict=True):
        side.set_yticks(list(lines), labels)
        side.tick_params(axis="y", length=0)
        side.spines[["left", "right"]].set_visible(False)


def _mark(canvas: Canvas, place: float, rival: Ratio) -> None:
    """Draw the ratio with its interval, or an arrowhead if a time-out makes it a bound."""
    (axes,), value, interval = canvas.axes, rival.estimate.value, rival.estimate.interval
    if value.text() == "unknown":
        return
    colour, is_exact = style_of(rival.pairs).colour, rival.mode == "exact"
    arrowhead = ">" if value.low else "<"
    marker, face = "o" if value.is_exact else arrowhead, colour if is_exact else "white"
    axes.plot(value.low or value.high, place, marker, color=colour, mfc=face, ms=5)
    canvas.explain_marker("exact" if is_exact else "approximate", "o", filled=is_exact)
    if not value.is_exact:
        canvas.explain_marker("timed out: a bound", ">")
    elif rival.estimate.can_decide:
        axes.hlines(place, interval.low, interval.high, colour, lw=1, zorder=1.5)
        note = f"Lines: {CONFIDENCE:.0%} intervals, or {LONE_MARGIN}× for one long call."
        canvas.notes.append(note)


def against(ratio: Bounds) -> str:
    """A rival's time over ours, in words.

    >>> [against(Bounds(*ends)) for ends in [(1234, 1234), (0.4, 0.4), (30, 1e999), (0, 0.5)]]
    ['1,200× slower', '2.5× faster', '≥ 30× slower', '≥ 2× faster']
    >>> against(Bounds(0.97, 0.97))
    'as fast'
    """
    if 0.96 <= ratio.low <= ratio.high < 1.05:
        return "as fast"
    if ratio.low >= 1:
        return f"{ratio.text(wording.factor)} slower"
    if ratio.high < 1:
        return f"{(Bounds(1, 1) / ratio).text(wording.factor)} faster"
    return "undecided"


HEADLINE = Drawing(
    "headline",
    "Exact auto against the published algorithms",
    "The time of the three fastest published exact algorithms and of the fastest published "
    "approximation, as implemented here, over that of our exact algorithm on the same instances. "
    "An approximation at scaling factor t may be off by 2t.",
    _headline,
    pages=lambda rows: pages_by_kind(
        [where(rows, workload=each) for each in speedups(rows)], routes_apart=False
    ),
)
