"""Splitting a figure with too many panels to be read into several."""

import re

import pandas as pd

from paretobench.report.rows import SYNTHETIC, Rows

MOST_PANELS = 4
_KINDS = ("generated", "routes", "other")
SUFFIX = re.compile(rf"-({'|'.join(_KINDS)})(-exact|-weak|-strong)?(-\d+)?")
"""What follows a figure's name in the files of its further pages."""


def _kind(panel: Rows, routes_apart: bool) -> str:
    family = panel["family"].iloc[0]
    return _KINDS[0 if family in SYNTHETIC else int(routes_apart) if family == "route" else 2]


def in_pages(
    panels: list[Rows], *, by_mode: bool = False, routes_apart: bool = True
) -> dict[str, Rows]:
    """The rows of each page by its suffix, which is "" for the first. Nothing if one will do."""
    if len(panels) <= MOST_PANELS:
        return {}
    groups: dict[str, list[Rows]] = {}
    for kind in _KINDS:
        for panel in (panel for panel in panels if _kind(panel, routes_apart) == kind):
            groups.setdefault(f"-{kind}" + f"-{panel['mode'].iloc[0]}" * by_mode, []).append(panel)
    pages: dict[str, Rows] = {}
    for suffix, group in groups.items():
        for page, start in enumerate(range(0, len(group), MOST_PANELS), start=1):
            name = suffix + f"-{page}" * (page > 1) if pages else ""
            pages[name] = pd.concat(group[start : start + MOST_PANELS])
    return pages
