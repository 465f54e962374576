"""Every figure in the order of the report, and the writing of its files."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import matplotlib.style

from paretobench.formats.atomic import replacing
from paretobench.report.figures import examples, routes
from paretobench.report.figures.canvas import Canvas, Drawing
from paretobench.report.figures.extensions import EXTENSIONS
from paretobench.report.figures.general import GENERAL
from paretobench.report.figures.generated import GENERATED, TIME_ALL_FIGURE
from paretobench.report.figures.headline import HEADLINE
from paretobench.report.figures.models import ALLOWED_ERROR
from paretobench.report.figures.over_t import OVER_T
from paretobench.report.figures.parameters import CDXZ_MAP, OWN_PARAMETERS
from paretobench.report.figures.questions import QUESTIONS
from paretobench.report.figures.style import RC
from paretobench.report.rows import NothingToDrawError, Rows

SECTIONS = {
    "Overview": (HEADLINE, OVER_T, *GENERAL, OWN_PARAMETERS),
    "The paper's figures": (
        examples.INTRODUCTION,
        examples.VARIANTS,
        TIME_ALL_FIGURE,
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
    """Those that a bare figure lacks."""


@dataclass(frozen=True)
class Outcome:
    """A figure's pages, or else what the rows lack."""

    section: str
    drawing: Drawing
    pages: tuple[Page, ...] = ()
    needs: str = ""


def write_figures(
    rows: Rows, measured: Rows, folder: Path, warning: str, on_overview: str, bare: bool
) -> list[Outcome]:
    """Draw what the rows allow, with `warning` under each unless they are `bare` of notes.

    `measured` lacks the examples.
    """
    footers = dict.fromkeys(SECTIONS, warning) | {"Overview": f"{warning} {on_overview}"}
    with matplotlib.style.context(["default", RC]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        outcomes = [
            _write(
                section,
                drawing,
                rows if drawing.example else measured,
                folder,
                footers[section],
                bare,
            )
            for section, drawings in SECTIONS.items()
            for drawing in drawings
        ]
    return [each for each in outcomes if each.pages or not each.drawing.is_optional]


def _write(
    section: str, drawing: Drawing, rows: Rows, folder: Path, warning: str, bare: bool
) -> Outcome:
    try:
        pages = tuple(
            _save(drawing.draw(part), folder / f"{drawing.name}{suffix}.png", warning, bare)
            for suffix, part in (drawing.pages(rows) or {"": rows}).items()
        )
        outcome = Outcome(section, drawing, pages)
    except NothingToDrawError as lack:
        outcome = Outcome(section, drawing, needs=str(lack))
    _remove_earlier(outcome, folder)
    return outcome


def _save(canvas: Canvas, png: Path, warning: str, bare: bool) -> Page:
    notes = f"{warning.strip()} {canvas.footnotes()}".strip()
    figure = canvas.finish("" if bare else notes)
    for kind, metadata in _UNDATED.items():
        with replacing(png.with_suffix(f".{kind}")) as draft:
            figure.savefig(draft, format=kind, metadata=metadata)
    return Page(png, figure.get_figwidth(), notes if bare else "")


def _remove_earlier(outcome: Outcome, folder: Path) -> None:
    """A page that an earlier report left would pass for one of these rows."""
    name, written = outcome.drawing.name, {page.png.stem for page in outcome.pages}
    for path in [path for kind in _UNDATED for path in folder.glob(f"{name}*.{kind}")]:
        if path.stem not in written and (
            path.stem == name or outcome.drawing.suffixes.fullmatch(path.stem, len(name))
        ):
            path.unlink()
