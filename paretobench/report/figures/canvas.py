"""A figure being drawn: its panels, its one legend, and notes on what it leaves out."""

import math
import textwrap
from collections.abc import Callable, Collection, Iterable
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from paretobench.report import wording
from paretobench.report.figures.scales import logarithmic, percentages, tick_values_of_t
from paretobench.report.figures.style import DASHES, GREY, Style, style_of, wrapped
from paretobench.report.rows.filters import FAILURES, on_shared_instances
from paretobench.report.rows.means import FEW_INSTANCES, means
from paretobench.report.rows.query import Rows, groups, subset, timed, where

_LABELS = {
    "size": "input size n",
    "t": "scaling factor t",
    "prime": "prime p",
    "time": "running time",
    "delta": "error Δ",
    "constant": "",
    "gamma": "convexity gap Γ",
    "output_size": "output size",
    "pruned_ratio": "share of pairs pruned",
}
_TIMED_OUT = "time-out: at least"
_ARROW: dict[str, Any] = {
    "marker": Path([(0, 0.2), (0, 0.7), (-0.14, 0.7), (0, 1), (0.14, 0.7), (0, 0.7)]),
    "markersize": 24,
    "linestyle": "",
    "clip_on": False,
    "in_layout": False,
}
_MOST_NOTES, _MOST_NAMES = 8, 3
_SPARE_LETTERS = 30
"""The letters that fit across a legend that stands in the place of a panel."""
_SPREADS = {
    FEW_INSTANCES + 1: "the 10th to 90th percentile of the instances",
    2: "the range over the instances",
    1: "one standard deviation of the repeats",
}
"""What a bar shows, by the least number of instances behind it."""
_FAILED = {"wrong": "wrong result", "error": "error", "memory": "memory failure"}
COLUMN_WIDTH, TEXT_WIDTH = 3.5, 5.8
"""In inches: a figure of one panel fits a journal's column, and any other its page."""
AGREEMENT = 0.03
"""Curves that differ by less than this share are drawn as one."""


class Canvas:
    """A grid of panels. Curves enter the legend by themselves."""

    def __init__(
        self, panels: int = 1, panel: tuple[float, float] | None = None, columns: int = 2
    ) -> None:
        """Panels fill the columns. `panel` is their width and height, if not the usual."""
        columns, lines = min(panels, columns), math.ceil(panels / columns)
        width, height = panel or ((COLUMN_WIDTH, 2.4) if panels == 1 else (TEXT_WIDTH / 2, 2.15))
        self.figure = Figure(figsize=(columns * width, lines * height))
        FigureCanvasAgg(self.figure)
        grid = self.figure.add_gridspec(lines, columns)
        self.axes = [self.figure.add_subplot(grid[place]) for place in range(panels)]
        self._spare = grid[panels] if panels < lines * columns else None
        self.legend: dict[str, Artist] = {}
        self.notes: list[str] = []
        self.shared: dict[str, dict[str, None]] = {}
        """For a label of the legend, the algorithms that its line stands for."""
        self._spreads: set[int] = set()
        self.title_width = int(width * 12.5)
        self._headings: list[Text] = []
        self._is_narrow = width < TEXT_WIDTH / 2

    @classmethod
    def titled(cls, titles: Collection[str], panel: tuple[float, float] | None = None) -> "Canvas":
        """A canvas with one panel for each title. `panel` counts only if there are several."""
        canvas = cls(len(titles), panel if len(titles) > 1 else None)
        for axes, title in zip(canvas.axes, titles, strict=True):
            canvas.title(axes, title)
        return canvas

    def title(self, axes: Axes, *parts: str) -> None:
        """Name a panel."""
        axes.set_title(wrapped(wording.joined(*parts), self.title_width))

    def heading(self, axes: Axes, *parts: str) -> None:
        """Name a whole line of panels, above its first."""
        width = int(self.figure.get_figwidth() * 11)
        self._headings.append(axes.set_title(wrapped(wording.joined(*parts), width), weight="bold"))

    def curves(
        self, axes: Axes, rows: Rows, x: str, value: str, style: Callable[[Rows], Style] = style_of
    ) -> Rows:
        """Draw each setting's mean `value` against `x`, and return the rows behind the curves."""
        self.note_failures(rows)
        usable = timed(rows if value == "time" else where(rows, status="ok"))
        shown = self.comparable(subset(usable, usable[x].notna() & usable[value].notna()), x)
        series = ["algo", "mode", "options"] + ([] if x == "t" else ["t"])
        for group in groups(shown, *series):
            self.curve(axes, means(group, x, value), style(group))
        self.label(axes, rows, x, value)
        return shown

    def comparable(self, rows: Rows, x: str) -> Rows:
        """For each x, the rows of the instances that all settings have. Notes name exceptions."""
        shown, same = on_shared_instances(rows, x)
        if sparse := sorted(set(rows["setting"].unique()) - set(shown["setting"].unique())):
            self.notes.append(f"Not drawn, for too few instances: {wording.joined(*sparse)}.")
        if not same:
            self.notes.append("Some points compare different instances: the settings share none.")
        return shown

    def label(self, axes: Axes, rows: Rows, x: str, value: str) -> None:
        """Name and scale both axes of a panel whose curves are drawn."""
        routes = x == "size" and not rows["n"].any()
        axes.set_xlabel("input size √(|P|·|Q|)" if routes else _LABELS[x])
        axes.set_ylabel(_LABELS[value])
        logarithmic(axes, "x")
        if x == "t" and rows["t"].nunique() > 1:
            tick_values_of_t(axes, sorted(rows["t"].dropna().unique()))
        if value == "pruned_ratio":
            percentages(axes)
        else:
            logarithmic(axes, "y", wording.duration if value == "time" else wording.tick)

    def explain_marker(self, label: str, marker: str, *, filled: bool = True) -> None:
        """Put a grey marker in the legend, for a shape that means the same in every colour."""
        face = GREY if filled else "white"
        self.legend.setdefault(label, Line2D([], [], color=GREY, ls="", marker=marker, mfc=face))

    def curve(self, axes: Axes, points: pd.DataFrame, style: Style) -> None:
        """Draw the result of `means`: a line, bars for the spread, arrows for bounds."""
        look = style.line()
        if self._is_narrow:
            look["markersize"] *= 0.75
        axes.plot(points.index, points["mean"], **look)
        self.legend.setdefault(style.label, Line2D([], [], **style.line()))
        finished, bounds = points[~points["timed_out"]], points[points["timed_out"]]
        axes.vlines(
            finished.index, finished["low"], finished["high"], style.colour, lw=0.8, alpha=0.35
        )
        counts = finished["instances"][finished["low"] < finished["high"]]
        self._spreads |= {max(least for least in _SPREADS if least <= count) for count in counts}
        if len(bounds):
            axes.plot(bounds["mean"], color=style.colour, **_ARROW)
            axes.update_datalim(list(zip(bounds.index, 2.5 * bounds["mean"], strict=True)))
            centred = _ARROW["marker"].transformed(Affine2D().translate(0, -0.6))
            self.legend[_TIMED_OUT] = Line2D([], [], color=GREY, ls="", marker=centred, ms=10)

    def level(self, axes: Axes, label: str, height: float, colour: str) -> None:
        """Draw a dotted line across a panel, for a value of the exact sum."""
        self.legend[label] = axes.axhline(height, color=colour, lw=1.4, ls=DASHES[2])
        axes.update_datalim([(1, height)], updatex=False)

    def note_absent(self, rows: Rows, algos: Iterable[str]) -> None:
        """Name those of a figure's algorithms that have no rows."""
        if absent := [wording.algorithm(algo) for algo in algos if where(rows, algo=algo).empty]:
            self.notes.append(f"Not run: {wording.joined(*absent)}.")

    def note_failures(self, rows: Rows) -> None:
        """Count the failed rows, which no curve can show."""
        for failed in groups(where(rows, status=FAILURES), "status", "algo"):
            status, algo, workload = failed[["status", "algo", "workload"]].iloc[0]
            what = wording.counted(len(failed), _FAILED[status])
            self.notes.append(f"Not drawn: {what} of {wording.algorithm(algo)} on {workload}.")

    def footnotes(self) -> str:
        """What the bars are, which algorithms share a line, and what is left out."""
        spreads = ", or ".join(_SPREADS[kind] for kind in sorted(self._spreads, reverse=True))
        notes = [f"Markers are means, and bars {spreads}."] if spreads else []
        if any(len(names) > 1 for names in self.shared.values()):
            notes.append(f"Algorithms whose results agree within {AGREEMENT:.0%} share a line.")
        notes = list(dict.fromkeys(notes + self.notes))
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES:] = [f"And {len(notes) - _MOST_NOTES} more: see the report's tables."]
        return wording.printable(" ".join(notes))

    def _with_names(self, label: str) -> str:
        """A label of the legend, with the algorithms that its line stands for."""
        if not (names := self.shared.get(label)):
            return label
        who = wording.joined(*names) if len(names) <= _MOST_NAMES else f"{len(names)} algorithms"
        return f"{label}: {who}"

    def _add_legend(self) -> int:
        """Put the legend in a spare place of the grid, or else on top. Return its lines on top."""
        labels = sorted(self.legend, key=lambda label: label == _TIMED_OUT)
        handles = [self.legend[label] for label in labels]
        labels = [*map(self._with_names, labels)]
        columns = 2 if len(labels) > 12 else 1
        if self._spare and len(labels) <= 20 and columns * _longest(labels) <= _SPARE_LETTERS:
            axes = self.figure.add_subplot(self._spare)
            axes.set_axis_off()
            look: dict[str, Any] = {"ncols": 2, "fontsize": 7} if columns == 2 else {}
            legend = axes.legend(handles, labels, loc="center", **look)
            legend.set_in_layout(False)
            return 0
        columns = _columns(labels, self.figure.get_figwidth())
        self.figure.legend(handles, labels, loc="outside upper center", ncols=columns)
        return 1 + math.ceil(len(labels) / columns)

    def _lay_out(self) -> None:
        """Lay out with headings of no width, as they would push the panels of their line apart."""
        texts = [heading.get_text() for heading in self._headings]
        for heading, text in zip(self._headings, texts, strict=True):
            heading.set_text("\n".join("|" for _ in text.splitlines()))
        self.figure.set_layout_engine("constrained")
        if engine := self.figure.get_layout_engine():
            engine.execute(self.figure)
        self.figure.set_layout_engine(None)
        for heading, text in zip(self._headings, texts, strict=True):
            heading.set_text(text)

    def finish(self, footer: str) -> Figure:
        """Add the legend and the footer, and lay the figure out once for all file types."""
        width, height = self.figure.get_size_inches()
        if self.legend:
            height += 0.14 * self._add_legend()
        if footer:
            lines = textwrap.wrap(footer, int(width * 18.5), break_on_hyphens=False)
            self.figure.supxlabel(
                "\n".join(lines), x=0.01, ha="left", fontsize=6.8, color="#444444"
            )
            height += 0.12 * len(lines)
        self.figure.set_figheight(height)
        self._lay_out()
        return self.figure


def _columns(labels: list[str], inches: float) -> int:
    """The number of legend columns that fits the width in the fewest, evenly filled lines."""
    for lines in range(1, len(labels)):
        columns = [labels[start : start + lines] for start in range(0, len(labels), lines)]
        widths = [0.5 + 0.063 * _longest(column) for column in columns]
        if sum(widths) <= inches:
            return len(columns)
    return 1


def _longest(labels: Iterable[str]) -> int:
    return max(len(line) for label in labels for line in label.split("\n"))
