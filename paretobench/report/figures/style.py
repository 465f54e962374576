"""One look for all figures, and one colour and marker for each algorithm."""

import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from paretobench.algorithms.registry import ALGORITHMS
from paretobench.formats.config import MODES
from paretobench.report import wording
from paretobench.report.rows.filters import OUR_TERMS
from paretobench.report.rows.query import Rows

GREY = "#666666"
BLUE, VERMILION, GREEN = "#0072B2", "#D55E00", "#009E73"
SERIES_COLOURS = ("#332288", "#44AA99", "#DDAA33", "#CC6677")
"""For lines that differ in something other than the algorithm."""
DASHES: tuple[Any, ...] = ("-", (0, (5, 2)), (0, (1, 1.5)), (0, (5, 1.5, 1, 1.5)))
_SETTING_DASHES = (*DASHES[:2], DASHES[3], (0, (2, 1)), (0, (8, 1.5, 1, 1.5, 1, 1.5)), (0, (9, 3)))
"""Without the dotted line, which marks exact times and bounds."""
MODE_DASHES = dict(zip(MODES[:3], DASHES, strict=False))

# The colour-blind-safe palettes of Okabe and Ito and of Paul Tol. Markers differ too, for print.
LOOKS = {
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
_CORNERS_LOOK = ("#994455", "D")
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


def name_of(rows: Rows) -> str:
    """The algorithm of these rows as a figure names it."""
    algo, terms = rows[["algo", "terms"]].iloc[0]
    return wording.algorithm(algo) + (f" {terms}" if terms == OUR_TERMS else "")


def style_of(rows: Rows, detail: str = "", dashes: Any = "-") -> Style:
    """The style of the algorithm of these rows. Outside solvers take spare colours."""
    name, is_variant = rows["algo"].iloc[0], rows["terms"].iloc[0] == OUR_TERMS
    if is_variant:
        colour, marker = _CORNERS_LOOK
    elif name in LOOKS:
        colour, marker = LOOKS[name]
    else:
        place = [other for other in rows["algo"].cat.categories if other not in LOOKS].index(name)
        colour = _SPARE_COLOURS[place % len(_SPARE_COLOURS)]
        marker = _SPARE_MARKERS[place % len(_SPARE_MARKERS)]
    ours = is_variant or (name in ALGORITHMS and ALGORITHMS[name].ours)
    origin = "" if name in ALGORITHMS else " (external)"
    label = wording.joined(wrapped(name_of(rows), 30) + (" (ours)" if ours else origin), detail)
    return Style(label.replace("n^α", "nᵅ"), colour, marker, ours, dashes)


def setting_style(rows: Rows, detail: str = "", dashes: Any = "-") -> Style:
    """`style_of`, with the parameters that are not the default in the label."""
    parameters = wording.parameters(*rows[["algo", "options"]].iloc[0])
    if rows["terms"].iloc[0] == OUR_TERMS:  # it is part of the name
        parameters = parameters.replace(f"terms={OUR_TERMS}", "")
    return style_of(rows, f"{detail} {parameters}".strip(), dashes)


def mode_style(rows: Rows) -> Style:
    """`setting_style`, with the mode in the label and weak approximations dashed."""
    mode = rows["mode"].iloc[0]
    return setting_style(rows, mode, MODE_DASHES["weak"] if mode == "weak" else "-")


def styles_for(rows: Rows, *, by_mode: bool = True) -> Callable[[Rows], Style]:
    """Styles that tell apart the modes and parameters of each algorithm in `rows`, by dashes."""
    modes = [mode for mode in ("exact", "strong", "weak") if (rows["mode"] == mode).any()]
    settings = rows[["algo", "terms", "options"]].drop_duplicates()
    settings = settings.sort_values("options", key=lambda options: options.str.count("="))

    def style(runs: Rows) -> Style:
        algo, terms, mode, options = runs[["algo", "terms", "mode", "options"]].iloc[0]
        is_same_variant = (settings["terms"] == OUR_TERMS) == (terms == OUR_TERMS)
        choices = [
            *dict.fromkeys(settings["options"][(settings["algo"] == algo) & is_same_variant])
        ]
        place, detail = choices.index(options), ""
        if by_mode and len(modes) > 1:
            place, detail = place * len(modes) + modes.index(mode), mode
        return setting_style(runs, detail, _SETTING_DASHES[place % len(_SETTING_DASHES)])

    return style


def wrapped(text: str, width: int) -> str:
    """A name broken into at most three lines, so that a long one cannot crowd out the plot."""
    glued = re.sub(
        r" = |(?<=\d) (?=[a-z])", lambda gap: gap[0].replace(" ", "\0"), wording.printable(text)
    )
    return textwrap.fill(glued, width, max_lines=3, placeholder=" …").replace("\0", " ")
