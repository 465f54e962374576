"""The report as HTML, Markdown, LaTeX and CSV. Each escapes names in its own way."""

import base64
import re
from pathlib import Path

import jinja2

from paretobench.formats.results import csv_line, escape_cell
from paretobench.report.latex import as_latex
from paretobench.report.tables import PrintedTable
from paretobench.report.wording import printable


def as_markdown(text: str) -> str:
    """The text with Markdown's special characters escaped. An underscore inside a word is none."""
    return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))


def _embedded(png: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(png.read_bytes()).decode()


def render(template: str, **values: object) -> str:
    """Fill in a file of the templates folder. HTML is escaped without being asked."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("paretobench.report"),
        autoescape=jinja2.select_autoescape(["html"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(latex=as_latex, markdown=as_markdown, embedded=_embedded)
    return environment.get_template(template).render(values)


def as_csv(table: PrintedTable) -> str:
    """A table that a spreadsheet opens as text."""
    lines = [list(table.columns), *table.lines]
    return "".join(csv_line(map(escape_cell, line)) for line in lines)
