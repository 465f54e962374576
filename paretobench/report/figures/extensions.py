"""Measurements of what the paper describes but does not run."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from paretobench.algorithms.parameters import DEFAULTS
from paretobench.formats.families import ALL_OPTIONS
from paretobench.report import exponents
from paretobench.report.claims.generated import APPROXIMATIONS
from paretobench.report.figures.canvas import Canvas, Drawing
from paretobench.report.figures.style import (
    DASHES,
    GREY,
    Style,
    built_in_style,
    mode_style,
    style_of,
)
from paretobench.report.intervals import ratios
from paretobench.report.rows import Rows, plain, require, split, sweeps, timed, where

_CONSTANTS = {
    "spread": "spread W / n",
    "noise": "noise",
    "perturbed": "share of points perturbed",
    "shift": "shift of the hyperbola, over n",
}


def _witness_cost(rows: Rows) -> Canvas:
    panels = []
    for name, group in split(plain(rows[rows["n"] > 0], algo="cdxz"), "workload"):
        pairs = ratios(where(group, mode="strong"), where(group, mode="weak"), "t")
        if pairs:
            t = max(pairs, key=lambda t: pairs[t].instances)
            sizes = tuple(where(group, t=t, mode="strong")["n"])
            panels.append((f"{name}, t={t:g}", where(group, t=t, n=sizes)))
    require(panels, "cdxz, weak and strong at the same t, on generated instances")
    canvas = Canvas(len(panels))
    for axes, (title, group) in zip(canvas.axes, panels, strict=True):
        canvas.title(axes, title)
        shown = canvas.curves(axes, group, "size", "time", mode_style)
        strong = where(shown, mode="strong")
        for n, ratio in ratios(strong, where(shown, mode="weak"), "n").items():
            if ratio.value.low > 0:
                place = n, where(strong, n=n)["time"].mean()
                text = f"{ratio.value.text('{:.1f}'.format)}×"
                axes.annotate(
                    text, place, (-4, 4), textcoords="offset points", ha="right", fontsize=7
                )
        axes.set_xlim(left=axes.get_xlim()[0] / 1.5)
    return canvas


def _constants(rows: Rows) -> Canvas:
    weak = where(rows, algo=APPROXIMATIONS, mode="weak", t=10, options="")
    panels = []
    for family, name, group in sweeps(weak):
        values = timed(group).groupby("n")["constant"].nunique()
        if values.max() > 1:
            panels.append((family, name, where(group, n=values[::-1].idxmax())))
    require(panels, "bsc, cp or cdxz, weak at t = 10, at several --noise, --perturbed or --shift")
    canvas = Canvas(len(panels), panel=(2.9, 1.85) if len(panels) > 1 else None)
    for axes, (family, name, group) in zip(canvas.axes, panels, strict=True):
        canvas.title(axes, f"{family} by {name}", f"n = {group['n'].iloc[0]:,.0f}")
        canvas.curves(axes, group, "constant", "time")
        axes.set_xlabel(_CONSTANTS[name])
        if (default := ALL_OPTIONS[family][name]) in set(group["constant"]):
            canvas.legend["the default"] = axes.axvline(default, color=GREY, lw=1, ls=DASHES[2])
    return canvas


def _inner_style(rows: Rows) -> Style:
    """The look of CP with the paper's inner solver, and otherwise that of the inner solver."""
    inner = rows["inner"].iloc[0] or DEFAULTS["inner"]
    return built_in_style("cp" if inner == DEFAULTS["inner"] else inner, f"CP, inner={inner}")


def _inner_solvers(rows: Rows) -> Canvas:
    rows = where(rows, family="near-linear", algo="cp", mode="exact")
    rows = rows[rows["variant"].astype(str).str.fullmatch(r"(noise=\S+)?")]
    compared = timed(rows[rows["options"] != ""])
    require(compared, "exact cp with other inner solvers on near-linear instances")
    sized = where(rows, variant="", n=tuple(where(compared, variant="")["n"]))
    panels = [("near-linear", "size", sized)] if len(sized) else []
    variants = compared.groupby("n")["variant"].nunique()
    if variants.max() > 1:
        n = variants[::-1].idxmax()
        noisy = where(rows, n=n)
        # Γ belongs to the instance, so a row that timed out takes that of the others.
        noisy = noisy.assign(
            gamma=noisy.groupby("variant", observed=True)["gamma"].transform("mean")
        )
        panels.append((f"near-linear, n = {n:,.0f}, by noise", "gamma", noisy))
    require(panels, "exact cp with other inner solvers at the default noise, or at several")
    canvas = Canvas(len(panels))
    for axes, (title, x, group) in zip(canvas.axes, panels, strict=True):
        canvas.title(axes, title)
        canvas.curves(axes, group, x, "time", _inner_style)
    return canvas


def _exponents(rows: Rows) -> Canvas:
    panels = exponents.exponent_rows(rows)
    require(panels, "exact cdxz on near-linear or range instances")
    canvas = Canvas(len(panels), panel=(2.9, 2.9) if len(panels) > 1 else None)
    every = sorted({"", *(options for _, group in panels for options in group["options"])})

    def style(runs: Rows) -> Style:
        dashes = DASHES[every.index(runs["options"].iloc[0]) % len(DASHES)]
        return style_of(runs, exponents.parameters(runs), dashes)

    for axes, (family, group) in zip(canvas.axes, panels, strict=True):
        canvas.title(axes, family, "exact")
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
