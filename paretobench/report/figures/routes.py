"""The paper's figures on route instances. Each road network gets panels of its own."""

from paretobench.report import wording
from paretobench.report.figures.agreement import draw_error
from paretobench.report.figures.canvas import Canvas
from paretobench.report.figures.drawing import Drawing, require
from paretobench.report.figures.generated import with_additions
from paretobench.report.figures.over_t import draw_time
from paretobench.report.figures.scales import logarithmic, percentages
from paretobench.report.figures.style import mode_style
from paretobench.report.rows.experiments import APPROXIMATIONS
from paretobench.report.rows.filters import (
    FAILURES,
    on_shared_instances,
    with_known_error,
    without_sparse_t,
)
from paretobench.report.rows.means import means
from paretobench.report.rows.query import Rows, at_defaults, split, subset, timed, where

_UNITS = "Δ and t are in the units of the network's two costs."
_MODES = "A strong approximation reports witnesses, and a weak one does not. "


def _networks(rows: Rows, algos: tuple[str, ...], *, extended: bool = False) -> list[Rows]:
    """For each network, the rows of `algos` on the same routes; if `extended`, with additions."""
    routes = where(rows, family="route", variant="")
    shown = at_defaults(routes, algo=algos)
    shown = with_additions(shown, routes) if extended else shown
    panels = []
    for _, group in split(shown, "network"):
        shared, _ = on_shared_instances(without_sparse_t(timed(group)))
        if shared["t"].notna().any():
            is_shown = group.index.isin(shared.index) | group["status"].isin(FAILURES)
            panels.append(subset(group, is_shown))
    return panels


def _scaling(rows: Rows) -> Canvas:
    panels = _networks(rows, APPROXIMATIONS, extended=True)
    require(panels, "approximations by bsc, cp or cdxz on route instances")
    canvas = Canvas(2 * len(panels))
    for group, left, right in zip(panels, canvas.axes[::2], canvas.axes[1::2], strict=True):
        canvas.heading(left, wording.instances(timed(group)))
        draw_time(canvas, left, group, mode_style)
        approximate = group.dropna(subset="t")
        small = approximate[approximate["t"] <= 10]
        draw_error(canvas, right, small if small["t"].nunique() > 1 else approximate)
        canvas.note_absent(approximate, APPROXIMATIONS)
    return canvas


def _with_cp(rows: Rows) -> list[Rows]:
    panels = [panel for panel in _networks(rows, ("cp",)) if len(with_known_error(panel))]
    require(panels, "approximations by cp on route instances, compared with the exact sum")
    return panels


def _vary_t(rows: Rows) -> Canvas:
    panels = _with_cp(rows)
    canvas = Canvas(2 * len(panels))
    for group, left, right in zip(panels, canvas.axes[::2], canvas.axes[1::2], strict=True):
        canvas.heading(left, wording.instances(timed(group)))
        draw_error(canvas, left, group.dropna(subset="t"))
        draw_time(canvas, right, group, mode_style)
    return canvas


def _output_size(rows: Rows) -> Canvas:
    panels = _with_cp(rows)
    canvas = Canvas(len(panels))
    for axes, group in zip(canvas.axes, panels, strict=True):
        for place, (_, known) in enumerate(split(with_known_error(group), "mode")):
            deltas = known.groupby("t")["delta"].mean()
            shares = means(known, "t", "share")
            canvas.curve(axes, shares.set_axis(deltas.to_list()), mode_style(known))
            axes.update_datalim([(deltas.max() * 3, 0)])
            for t in [] if place else _spaced(list(deltas.index)):
                point = deltas[t], shares["mean"][t]
                axes.annotate(f"t={t:g}", point, (4, 5), textcoords="offset points", fontsize=7)
        canvas.title(axes, wording.instances(timed(group)))
        canvas.note_failures(group)
        axes.set(xlabel="mean error Δ", ylabel="share of the exact output")
        logarithmic(axes, "x")
        percentages(axes)
    return canvas


def _spaced(values: list[float]) -> list[float]:
    """Increasing values thinned out to steps of a factor of four or more, to leave labels room."""
    kept = values[:1]
    for value in values:
        if value >= 4 * kept[-1]:
            kept.append(value)
    return kept


SCALING = Drawing(
    "approxRealScaling",
    "Approximations on routes",
    "Running time against t, with the exact algorithms as level lines (left), and the error Δ "
    "beside its bound 2t, for t up to 10 (right). The paper runs BSC and CP strong, and CDXZ "
    "weak. " + _MODES + _UNITS,
    _scaling,
)
VARY_T = Drawing(
    "approxVaryT",
    "Error and time of CP on routes",
    "The error Δ beside its bound 2t (left) and the running time (right) of the approximation "
    "with CP, which the paper runs strong. " + _MODES + _UNITS,
    _vary_t,
)
OUTPUT_SIZE = Drawing(
    "approxOutputSize",
    "Output size on routes",
    "Size of the approximation with CP as a share of the exact sum, against its mean "
    "error Δ. Each point is one scaling factor t. " + _UNITS,
    _output_size,
)
