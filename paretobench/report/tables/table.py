"""A table of text cells, which HTML, LaTeX, Markdown and CSV share."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from paretobench.formats.results import csv_line, escape_cell
from paretobench.report.wording import printable


@dataclass(frozen=True)
class PrintedTable:
    """`alignment` has an l or an r for each column, as in LaTeX."""

    name: str
    caption: str
    headings: Sequence[str]
    alignment: str
    lines: list[list[str]]

    def as_csv(self) -> str:
        """The table with every cell escaped, so that a spreadsheet runs none as a formula."""
        return "".join(csv_line(map(escape_cell, line)) for line in [self.headings, *self.lines])


def as_markdown(text: str) -> str:
    """The text with Markdown's special characters escaped. An underscore inside a word is none."""
    return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))
