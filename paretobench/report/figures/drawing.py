"""What the catalog knows of a figure, and how one with too many panels is split into pages."""

import re
from collections.abc import Callable, Sized
from dataclasses import dataclass

import pandas as pd

from paretobench.report.figures.canvas import Canvas
from paretobench.report.rows.experiments import PAPERS_FAMILIES
from paretobench.report.rows.query import Rows

MOST_PANELS = 4
_KINDS = ("generated", "routes", "other")


class NothingToDrawError(Exception):
    """The rows lack what a figure shows. The message says what it needs."""


def require(found: Sized, what: str) -> None:
    """Give up on a figure for which nothing was `found`."""
    if not len(found):
        raise NothingToDrawError(what)


@dataclass(frozen=True)
class Drawing:
    """A figure of the report. `draw` raises NothingToDrawError if the rows do not feed it."""

    name: str
    title: str
    caption: str
    draw: Callable[[Rows], Canvas]
    is_example: bool = False
    """Whether it pictures an instance. Other figures get the rows `without_examples`."""
    pages: Callable[[Rows], dict[str, Rows]] = lambda _: {}
    """The rows of each page by the suffix of its name, if one page cannot hold them all."""
    suffixes: re.Pattern[str] = re.compile(rf"-({'|'.join(_KINDS)})(-exact|-weak|-strong)?(-\d+)?")
    """Matches those suffixes, so that an earlier report's pages can be told from other files."""
    is_optional: bool = False
    """Whether it needs rows that no shipped config has, and so is never listed as missing."""


def pages_by(panels: list[Rows], suffix_of: Callable[[Rows], str]) -> dict[str, Rows]:
    """The rows of each page, on which panels share their suffix. The first page has none."""
    by_suffix: dict[str, list[Rows]] = {}
    for panel in panels:
        by_suffix.setdefault(suffix_of(panel), []).append(panel)
    pages: dict[str, Rows] = {}
    for suffix, group in by_suffix.items():
        for page, start in enumerate(range(0, len(group), MOST_PANELS), start=1):
            name = suffix if page == 1 else f"{suffix}-{page}"
            pages[name if pages else ""] = pd.concat(group[start : start + MOST_PANELS])
    return pages


def pages_by_kind(
    panels: list[Rows], *, by_mode: bool = False, routes_apart: bool = True
) -> dict[str, Rows]:
    """Pages for generated families, routes and the others; none if one page holds all panels."""

    def kind(panel: Rows) -> str:
        family = panel["family"].iloc[0]
        if family == "route":
            return "routes" if routes_apart else "generated"
        return "generated" if family in PAPERS_FAMILIES else "other"

    def suffix(panel: Rows) -> str:
        return f"-{kind(panel)}-{panel['mode'].iloc[0]}" if by_mode else f"-{kind(panel)}"

    if len(panels) <= MOST_PANELS:
        return {}
    return pages_by(sorted(panels, key=lambda panel: _KINDS.index(kind(panel))), suffix)
