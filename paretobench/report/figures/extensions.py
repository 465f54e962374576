"""Measurements of what the paper describes but does not run."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from paretobench.algorithms.parameters import DEFAULTS
from paretobench.algorithms.registry import ALGORITHMS
from paretobench.formats.families import ALL_OPTIONS
from paretobench.report import wording
from paretobench.report.figures.canvas import Canvas
from paretobench.report.figures.drawing import Drawing, require
from paretobench.report.figures.style import DASHES, GREY, LOOKS, Style, mode_style, style_of
from paretobench.report.rows.experiments import APPROXIMATIONS, varied_constants
from paretobench.report.rows.filters import PAPERS_T, at_fullest_n
from paretobench.report.rows.query import Rows, at_defaults, split, timed, where
from paretobench.report.tables import exponents
from paretobench.report.tables.ratios import pair, ratios

_CONSTANTS = {
    "spread": "spread W / n",
    "noise": "noise",
    "perturbed": "share of points perturbed",
    "shift": "shift of the hyperbola, over n",
}


def _witness_cost(rows: Rows) -> Canvas:
    panels = {}
    for name, group in split(at_defaults(rows[rows["n"] > 0], algo="cdxz"), "workload"):
        if len(pairs := pair(where(group, mode="strong"), where(group, mode="weak"), same=["t"])):
            t = pairs.groupby("t").size().idxmax()
            sizes = tuple(where(group, t=t, mode="strong")["n"])
            panels[f"{name}, t={t:g}"] = where(group, t=t, n=sizes)
    require(panels, "cdxz, weak and strong at the same t, on generated instances")
    canvas = Canvas.titled(panels)
    for axes, group in zip(canvas.axes, panels.values(), strict=True):
        shown = canvas.curves(axes, group, "size", "time", mode_style)
        for ratio in ratios(pair(where(shown, mode="strong"), where(shown, mode="weak"))):
            if (value := ratio.estimate.value).low > 0:
                text, place = f"{value.text('{:.1f}'.format)}×", (ratio.n, ratio.time.low)
                axes.annotate(
                    text, place, (-4, 4), textcoords="offset points", ha="right", fontsize=7
                )
        axes.set_xlim(left=axes.get_xlim()[0] / 1.5)
    return canvas


def _constants(rows: Rows) -> Canvas:
    weak = where(rows, algo=APPROXIMATIONS, mode="weak", t=PAPERS_T, options="")
    panels = {}
    for family, name, group in varied_constants(weak):
        if len(group := at_fullest_n(group, "constant", least=2)):
            panels[f"{family} by {name}, {wording.size(group)}"] = family, name, group
    require(panels, "bsc, cp or cdxz, weak at t = 10, at several --noise, --perturbed or --shift")
    canvas = Canvas.titled(panels, panel=(2.9, 1.85))
    for axes, (family, name, group) in zip(canvas.axes, panels.values(), strict=True):
        canvas.curves(axes, group, "constant", "time")
        axes.set_xlabel(_CONSTANTS[name])
        if (default := ALL_OPTIONS[family][name]) in set(group["constant"]):
            canvas.legend["the default"] = axes.axvline(default, color=GREY, lw=1, ls=DASHES[2])
    return canvas


def _inner_style(rows: Rows) -> Style:
    """The look of CP with the paper's inner solver, and otherwise that of the inner solver."""
    inner = rows["inner"].iloc[0] or DEFAULTS["inner"]
    algo = "cp" if inner == DEFAULTS["inner"] else inner
    return Style(f"CP, inner={inner}", *LOOKS[algo], filled=ALGORITHMS[algo].ours)


def _inner_solvers(rows: Rows) -> Canvas:
    rows = where(rows, family="near-linear", algo="cp", mode="exact")
    rows = rows[rows["variant"].astype(str).str.fullmatch(r"(noise=\S+)?")]
    compared = timed(rows[rows["options"] != ""])
    require(compared, "exact cp with other inner solvers on near-linear instances")
    sized = where(rows, variant="", n=tuple(where(compared, variant="")["n"]))
    panels = {"near-linear": ("size", sized)} if len(sized) else {}
    if len(fullest := at_fullest_n(compared, "variant", least=2)):
        noisy = where(rows, n=fullest["n"].iloc[0])
        # Γ belongs to the instance, so a row that timed out takes that of the others.
        gamma = noisy.groupby("variant", observed=True)["gamma"].transform("mean")
        panels[f"near-linear, {wording.size(noisy)}, by noise"] = "gamma", noisy.assign(gamma=gamma)
    require(panels, "exact cp with other inner solvers at the default noise, or at several")
    canvas = Canvas.titled(panels)
    for axes, (x, group) in zip(canvas.axes, panels.values(), strict=True):
        canvas.curves(axes, group, x, "time", _inner_style)
    return canvas


def _exponents(rows: Rows) -> Canvas:
    panels = exponents.exponent_rows(rows)
    require(panels, "exact cdxz on near-linear or range instances")
    canvas = Canvas.titled([f"{family}, exact" for family, _ in panels], panel=(2.9, 2.9))
    every = sorted({"", *(options for _, group in panels for options in group["options"])})

    def style(runs: Rows) -> Style:
        dashes = DASHES[every.index(runs["options"].iloc[0]) % len(DASHES)]
        return style_of(runs, exponents.parameters_with_defaults(runs), dashes)

    for axes, (_, group) in zip(canvas.axes, panels, strict=True):
        shown = canvas.curves(axes, group, "size", "time", style)
        lines, labels = [_slope(axes)], [f"{exponents.THEORY['cdxz']} (theory)"]
        for _, runs in split(shown, "setting"):
            if line := exponents.fit(runs):
                lines.append(Line2D([], [], **style(runs).line()))
                labels.append(f"{line.exponent:.2f} ± {line.error:.2f}")
        axes.set_ylim(bottom=axes.get_ylim()[0] / 10)
        axes.legend(
            lines, labels, title="exponent", loc="lower right", fontsize=7, title_fontsize=7
        )
    if every == [""]:
        canvas.notes.append("Not run: CDXZ at α=0.2 β=0.4.")
    return canvas


def _slope(axes: Axes) -> Line2D:
    """A line of the theoretical slope through the middle of the panel."""
    ends = np.array(axes.get_xlim())
    middle_n, middle_time = np.sqrt(ends.prod()), np.sqrt(np.prod(axes.get_ylim()))
    times = middle_time * (ends / middle_n) ** exponents.THEORY["cdxz"]
    return axes.plot(ends, times, color=GREY, lw=1, ls=DASHES[2], zorder=1)[0]


EXTENSIONS = (
    Drawing(
        "constants",
        "The constants of the generators",
        "Running time of the weak approximation at t = 10 as one constant of a generator varies. "
        "The paper leaves them open, but for W / n = 2.",
        _constants,
    ),
    Drawing(
        "witnessCost",
        "The cost of witnesses",
        "CDXZ with witnesses (strong) and without (weak) at the same t. The labels give the "
        "ratio of the two times.",
        _witness_cost,
    ),
    Drawing(
        "innerSolvers",
        "Inner solvers of convex pruning",
        "Exact CP with each inner solver on near-linear instances: against n, and at one n "
        "against the convexity gap Γ, which grows with the noise. The paper uses enhanced.",
        _inner_solvers,
    ),
    Drawing(
        "exponents",
        "Exponents of CDXZ",
        "Exact CDXZ beside BSC. If they ran, also CDXZ at its theoretical parameters and the "
        "Õ(n^1.5) algorithm CDXZ15. "
        "Each exponent is fitted to the five largest sizes that finished, or to at least three, "
        "and given with its standard error. The dotted line only shows the slope 1.6.",
        _exponents,
    ),
)
