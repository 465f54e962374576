"""The paper's open questions: the Õ(n^1.5) algorithm, its two cited baselines, and applications."""

import math

from matplotlib.axes import Axes

from paretobench.report import wording
from paretobench.report.figures.canvas import Canvas
from paretobench.report.figures.drawing import Drawing, require
from paretobench.report.figures.scales import logarithmic
from paretobench.report.figures.style import GREY, MODE_DASHES, style_of
from paretobench.report.rows.filters import at_fullest_n, nearest_to_papers_t, on_shared_instances
from paretobench.report.rows.means import means
from paretobench.report.rows.query import Rows, at_defaults, groups, split, timed, where
from paretobench.report.tables import exponents

_BASELINES = ("merge", "ks")
_APPLICATIONS = ("knapsack", "tree-sparsity")
_MOST_PANELS = 6


def _primes(rows: Rows) -> Canvas:
    rows = where(rows, algo="cdxz15", mode="exact", variant="")
    families = groups(rows[rows["beta"].isna() & (rows["n"] > 0)], "family")
    sweeps = (at_fullest_n(each, "prime", least=2) for each in families)
    panels = {wording.instances(each): each for each in sweeps if len(each)}
    require(panels, "exact cdxz15 on generated instances at several --prime")
    canvas = Canvas.titled(panels)
    for axes, group in zip(canvas.axes, panels.values(), strict=True):
        canvas.note_failures(group)
        canvas.curve(axes, means(timed(group), "prime", "time"), style_of(group))
        canvas.label(axes, group, "prime", "time")
    return canvas


def _baselines(rows: Rows) -> Canvas:
    rows = at_defaults(rows[rows["n"] > 0], mode="exact", algo=(*_BASELINES, "sc", "sss", "bsc"))
    rows = rows[~rows["family"].isin(_APPLICATIONS)]
    rows = where(rows, key=tuple(where(rows, algo=_BASELINES)["key"]))
    require(timed(where(rows, algo=_BASELINES)), "exact merge or ks on generated instances")
    panels = {f"{family}, exact": group for family, group in split(rows, "family")}
    canvas = Canvas.titled(panels)
    for axes, group in zip(canvas.axes, panels.values(), strict=True):
        canvas.curves(axes, group, "size", "time")
    return canvas


def _ranking(canvas: Canvas, axes: Axes, rows: Rows, t: float) -> None:
    """Draw each algorithm's exact and weak time on one line, the fastest exact one on top."""
    rows = on_shared_instances(timed(rows))[0]
    averages = rows.groupby(["algo", "mode"], observed=True)["time"].mean().unstack()
    order = list(averages.sort_values([m for m in ("exact", "weak") if m in averages]).index)
    for place, algo in enumerate(order):
        own = where(rows, algo=algo)
        colour = style_of(own).colour
        axes.plot(
            averages.loc[algo].dropna(), [place] * averages.loc[algo].count(), color=colour, lw=1
        )
        for mode, runs in split(own, "mode"):
            marker = ">" if runs["timed_out"].any() else "o"
            face = colour if mode == "exact" else "white"
            axes.plot(runs["time"].mean(), place, marker, color=colour, mfc=face, ms=4.5)
    axes.set_yticks(range(len(order)), map(wording.algorithm, order))
    axes.set(ylim=(len(order) - 0.4, -0.6), xlabel="running time")
    logarithmic(axes, "x", wording.duration, most_ticks=4)
    canvas.explain_marker("exact", "o")
    canvas.explain_marker(f"weak, t = {t:g}", "o", filled=False)
    if rows["timed_out"].any():
        canvas.explain_marker("timed out", ">")


def _losses(canvas: Canvas, axes: Axes, rows: Rows, t: float) -> None:
    """Draw the share of the optimum that is lost, in one line for each mode: algorithms agree."""
    rows = where(rows, status="ok", t=t).dropna(subset="optimum_error")
    for mode, runs in split(rows, "mode"):
        averages = runs.groupby(["n", "key"])["optimum_error"].mean().groupby("n").mean()
        face = "white" if mode == "weak" else GREY
        (line,) = axes.plot(
            averages, color=GREY, ls=MODE_DASHES[mode], marker="s", mfc=face, ms=4.5, lw=1.2
        )
        canvas.legend.setdefault(f"loss, {mode}", line)
    axes.set(xlabel="n", ylabel=f"optimum lost at t = {t:g}")
    logarithmic(axes, "x")
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:.3g}%")


def _applications(rows: Rows) -> Canvas:
    rows = where(rows, family=_APPLICATIONS, options="")
    t = nearest_to_papers_t(rows["t"].dropna().unique())
    rows = where(rows, t=(math.nan, t))
    ranked = groups(timed(where(rows, mode=("exact", "weak"))), "workload")
    require(ranked, "knapsack or tree-sparsity instances, exact or weak")
    columns = 2 if rows["t"].notna().any() else 1
    canvas = Canvas(columns * len(ranked[:_MOST_PANELS]), panel=(2.9, 2.4))
    for own in ranked[_MOST_PANELS:]:
        canvas.notes.append(f"Not drawn, for want of room: {own['workload'].iloc[0]}.")
    for place, own in enumerate(ranked[:_MOST_PANELS]):
        axes, own = canvas.axes[columns * place], at_fullest_n(own, "algo")
        name, n = own[["workload", "n"]].iloc[0]
        canvas.title(axes, name, f"n = {n:,.0f}")
        canvas.note_failures(where(rows, workload=name, n=n))
        _ranking(canvas, axes, own, t)
        if columns == 2:
            _losses(canvas, canvas.axes[2 * place + 1], where(rows, workload=name), t)
    return canvas


QUESTIONS = (
    Drawing(
        "parameterPrime",
        f"The prime of the Õ(n^{exponents.THEORY['cdxz15']}) algorithm",
        "Exact cdxz15 against its prime p. Small primes leave many false segments, and large ones "
        "make large products.",
        _primes,
    ),
    Drawing(
        "baselines",
        "The two baselines that the paper cites",
        "NonDomDC (merge) and Kirkpatrick and Seidel's maxima (ks), beside the paper's exact "
        "algorithms on the same instances.",
        _baselines,
    ),
    Drawing(
        "applications",
        "Knapsack and tree sparsity",
        "Left, the time of each algorithm for the last sum of the computation, exact and weak at "
        "the t nearest to 10. Right, the share of the optimum under the budget that approximating "
        "loses.",
        _applications,
    ),
)
