"""One look for all figures, and one colour and marker for each algorithm."""

import re
import textwrap
from dataclasses import dataclass
from typing import Any

from paretobench.algorithms.registry import ALGORITHMS
from paretobench.formats.config import MODES
from paretobench.report import wording
from paretobench.report.rows import Rows

GREY = "#666666"
BLUE, VERMILION, GREEN = "#0072B2", "#D55E00", "#009E73"
SERIES_COLOURS = ("#332288", "#44AA99", "#DDAA33", "#CC6677")
"""For lines that differ in something other than the algorithm."""
DASHES: tuple[Any, ...] = ("-", (0, (5, 2)), (0, (1, 1.5)), (0, (5, 1.5, 1, 1.5)))
MODE_DASHES = dict(zip(MODES[:3], DASHES, strict=False))

# The colour-blind-safe palettes of Okabe and Ito and of Paul Tol. Markers differ too, for print.
_LOOKS = {
    "sc": ("#E69F00", "v"),
    "sss": ("#CC79A7", "p"),
    "bsc": (BLUE, "o"),
    "naive": ("#56B4E9", "<"),
    "enhanced": ("#888888", ">"),
    "cp": (GREEN, "s"),
    "cdxz": (VERMILION, "D"),
    "cdxz15": ("#661100", "d"),
    "merge": ("#6699CC", "^"),
    "ks": ("#EE3377", "8"),
    "simd": ("#332288", "h"),
    "bnb": ("#882255", "X"),
    "band": ("#999933", "P"),
    "auto": ("#000000", "*"),
}
_SPARE_COLOURS = ("#AA4499", "#117733", "#663300", "#44AA99", "#CC6677")
_SPARE_MARKERS = ("x", "+", "1", "2")

RC: dict[Any, Any] = {
    "text.parse_math": False,  # names from users stay text
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E6E6E6",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.handlelength": 2.4,
    "legend.columnspacing": 1.2,
    "legend.labelspacing": 0.35,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,
}


@dataclass(frozen=True)
class Style:
    """How a curve looks. The paper's algorithms have hollow markers and ours filled ones."""

    label: str
    colour: str
    marker: str
    filled: bool = False
    dashes: Any = "-"

    def line(self) -> dict[str, Any]:
        """Keyword arguments for a matplotlib line."""
        return {
            "color": self.colour,
            "linestyle": self.dashes,
            "linewidth": 1.5 if self.filled else 1.1,
            "marker": self.marker,
            "markersize": {"*": 7.5, "D": 3.8}.get(self.marker, 4.5),
            "markerfacecolor": self.colour if self.filled else "none",
            "markeredgewidth": 0.6 if self.filled else 0.9,
        }


def built_in_style(algo: str, label: str) -> Style:
    """The look of a built-in algorithm under another label."""
    return Style(label, *_LOOKS[algo], filled=ALGORITHMS[algo].ours)


def style_of(rows: Rows, detail: str = "", dashes: Any = "-") -> Style:
    """The style of the algorithm of these rows. Those not listed above take spare ones."""
    name = rows["algo"].iloc[0]
    if name in _LOOKS:
        colour, marker = _LOOKS[name]
    else:
        place = [other for other in rows["algo"].cat.categories if other not in _LOOKS].index(name)
        colour = _SPARE_COLOURS[place % len(_SPARE_COLOURS)]
        marker = _SPARE_MARKERS[place % len(_SPARE_MARKERS)]
    ours = name in ALGORITHMS and ALGORITHMS[name].ours
    origin = " (ours)" if ours else "" if name in ALGORITHMS else " (external)"
    label = wording.joined(
        wrapped(wording.algorithm(name), 30) + origin, detail.replace("n^α", "nᵅ")
    )
    return Style(label, colour, marker, ours, dashes)


def setting_style(rows: Rows, detail: str, dashes: Any) -> Style:
    """`style_of`, with the parameters that are not the default in the label."""
    parameters = wording.parameters(*rows[["algo", "options"]].iloc[0])
    return style_of(rows, f"{detail} {parameters}".strip(), dashes)


def mode_style(rows: Rows) -> Style:
    """Weak approximations are dashed, and every curve names its mode."""
    mode = rows["mode"].iloc[0]
    return setting_style(rows, mode, DASHES[mode == "weak"])


def wrapped(text: str, width: int) -> str:
    """A name broken into at most three lines, so that a long one cannot crowd out the plot."""
    glued = re.sub(
        r" = |(?<=\d) (?=[a-z])", lambda gap: gap[0].replace(" ", "\0"), wording.printable(text)
    )
    return textwrap.fill(glued, width, max_lines=3, placeholder=" …").replace("\0", " ")
