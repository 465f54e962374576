"""Every figure in the order of the report, and the writing of its files."""

import warnings
from dataclasses import dataclass, field
from pathlib import Path

import matplotlib.style

from paretobench.formats.atomic import replacing
from paretobench.report.figures import examples, routes
from paretobench.report.figures.canvas import Canvas
from paretobench.report.figures.drawing import Drawing, NothingToDrawError
from paretobench.report.figures.extensions import EXTENSIONS
from paretobench.report.figures.general import GENERAL
from paretobench.report.figures.generated import GENERATED, TIME_ALL
from paretobench.report.figures.headline import HEADLINE
from paretobench.report.figures.models import ALLOWED_ERROR
from paretobench.report.figures.over_t import OVER_T
from paretobench.report.figures.parameters import CDXZ_MAP, OWN_PARAMETERS
from paretobench.report.figures.questions import QUESTIONS
from paretobench.report.figures.style import RC
from paretobench.report.rows.query import Rows

SECTIONS = {
    "Overview": (HEADLINE, OVER_T, *GENERAL, OWN_PARAMETERS),
    "The paper's figures": (
        examples.INTRODUCTION,
        examples.VARIANTS,
        TIME_ALL,
        CDXZ_MAP,
        *GENERATED,
        routes.SCALING,
        examples.APPROXIMATIONS,
        routes.VARY_T,
        routes.OUTPUT_SIZE,
    ),
    "Beyond the paper": (*EXTENSIONS, *QUESTIONS, ALLOWED_ERROR),
}
_UNDATED = {"png": {}, "pdf": {"CreationDate": None}}


@dataclass(frozen=True)
class Page:
    """A PNG file, beside which lies its PDF, and its width in inches."""

    png: Path
    inches: float
    notes: str
    """The notes that were left out of a bare figure."""


@dataclass
class FigureFiles:
    """A figure's pages, or else what the rows lack."""

    section: str
    drawing: Drawing
    pages: list[Page] = field(default_factory=list)
    needs: str = ""


def write_figures(
    rows: Rows, measured: Rows, folder: Path, warning: str, on_overview: str, *, bare: bool
) -> list[FigureFiles]:
    """Draw what the rows allow, with `warning` under each figure unless they are `bare` of notes.

    `measured` lacks the examples. `on_overview` is a further warning for that section.
    """
    found = []
    with matplotlib.style.context(["default", RC]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        for section, drawings in SECTIONS.items():
            footer = f"{warning} {on_overview}" if section == "Overview" else warning
            for drawing in drawings:
                files, own = FigureFiles(section, drawing), rows if drawing.is_example else measured
                try:
                    for suffix, part in (drawing.pages(own) or {"": own}).items():
                        png = folder / f"{drawing.name}{suffix}.png"
                        files.pages.append(_save(drawing.draw(part), png, footer, bare))
                except NothingToDrawError as lack:
                    files.needs = str(lack)
                _remove_earlier(files, folder)
                found.append(files)
    return [each for each in found if each.pages or not each.drawing.is_optional]


def _save(canvas: Canvas, png: Path, warning: str, bare: bool) -> Page:
    notes = f"{warning.strip()} {canvas.footnotes()}".strip()
    figure = canvas.finish("" if bare else notes)
    for kind, metadata in _UNDATED.items():
        with replacing(png.with_suffix(f".{kind}")) as draft:
            figure.savefig(draft, format=kind, metadata=metadata)
    return Page(png, figure.get_figwidth(), notes if bare else "")


def _remove_earlier(files: FigureFiles, folder: Path) -> None:
    """Delete the figure's pages from an earlier report, which would pass for pages of this one."""
    name, written = files.drawing.name, {page.png.stem for page in files.pages}
    for path in [path for kind in _UNDATED for path in folder.glob(f"{name}*.{kind}")]:
        if path.stem not in written and (
            path.stem == name or files.drawing.suffixes.fullmatch(path.stem, len(name))
        ):
            path.unlink()
