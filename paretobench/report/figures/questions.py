"""The paper's open questions: the Õ(n^1.5) algorithm, its two cited baselines, and two uses."""

import math

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from paretobench.report import exponents, wording
from paretobench.report.comparison import curve, on_shared_instances
from paretobench.report.figures.canvas import Canvas, Drawing, logarithmic
from paretobench.report.figures.style import GREY, MODE_DASHES, style_of
from paretobench.report.rows import Rows, plain, require, split, timed, where

_BASELINES = ("merge", "ks")
_USES = ("knapsack", "tree-sparsity")
_T = 10
_MOST_PANELS = 6


def _primes(rows: Rows) -> Canvas:
    rows = where(rows, algo="cdxz15", mode="exact", variant="")
    panels = []
    for family, group in split(rows[rows["beta"].isna() & (rows["n"] > 0)], "family"):
        primes = timed(group).groupby("n")["prime"].nunique()
        if primes.max() > 1:
            panels.append((family, where(group, n=primes[::-1].idxmax())))
    require(panels, "exact cdxz15 on generated instances at several --prime")
    canvas = Canvas(len(panels))
    for axes, (family, group) in zip(canvas.axes, panels, strict=True):
        canvas.title(axes, family, f"n = {group['n'].iloc[0]:,.0f}")
        canvas.note_failures(group)
        canvas.curve(axes, curve(timed(group), "prime", "time"), style_of(group))
        canvas.label(axes, group, "prime", "time")
    return canvas


def _baselines(rows: Rows) -> Canvas:
    rows = plain(rows[rows["n"] > 0], mode="exact", algo=(*_BASELINES, "sc", "sss", "bsc"))
    rows = rows[~rows["family"].isin(_USES)]
    rows = where(rows, key=tuple(where(rows, algo=_BASELINES)["key"]))
    require(timed(where(rows, algo=_BASELINES)), "exact merge or ks on generated instances")
    panels = list(split(rows, "family"))
    canvas = Canvas(len(panels))
    for axes, (family, group) in zip(canvas.axes, panels, strict=True):
        canvas.title(axes, family, "exact")
        canvas.curves(axes, group, "size", "time")
    return canvas


def _ranking(canvas: Canvas, axes: Axes, rows: Rows, t: float) -> None:
    """A line for each algorithm, the fastest exact one on top."""
    rows = on_shared_instances(timed(rows), "n")[0]
    means = rows.groupby(["algo", "mode"], observed=True)["time"].mean().unstack()
    order = list(means.sort_values([m for m in ("exact", "weak") if m in means]).index)
    for place, algo in enumerate(order):
        own = where(rows, algo=algo)
        colour = style_of(own).colour
        axes.plot(means.loc[algo].dropna(), [place] * means.loc[algo].count(), color=colour, lw=1)
        for mode, runs in split(own, "mode"):
            marker = ">" if runs["timed_out"].any() else "o"
            face = colour if mode == "exact" else "white"
            axes.plot(runs["time"].mean(), place, marker, color=colour, mfc=face, ms=4.5)
    axes.set_yticks(range(len(order)), map(wording.algorithm, order))
    axes.set(ylim=(len(order) - 0.4, -0.6), xlabel="running time")
    logarithmic(axes, "x", wording.duration, most_ticks=4)
    keys = {"exact": ("o", GREY), f"weak, t = {t:g}": ("o", "white")}
    keys |= {"timed out": (">", GREY)} if rows["timed_out"].any() else {}
    for label, (marker, face) in keys.items():
        canvas.legend.setdefault(label, Line2D([], [], color=GREY, ls="", marker=marker, mfc=face))


def _losses(canvas: Canvas, axes: Axes, rows: Rows, t: float) -> None:
    """Weak results are the same by every algorithm, and strong ones differ only in their ties."""
    rows = where(rows, status="ok", t=t).dropna(subset="optimum_error")
    for mode, runs in split(rows, "mode"):
        means = runs.groupby(["n", "key"])["optimum_error"].mean().groupby("n").mean()
        face = "white" if mode == "weak" else GREY
        (line,) = axes.plot(
            means, color=GREY, ls=MODE_DASHES[mode], marker="s", mfc=face, ms=4.5, lw=1.2
        )
        canvas.legend.setdefault(f"loss, {mode}", line)
    axes.set(xlabel="n", ylabel=f"optimum lost at t = {t:g}")
    logarithmic(axes, "x")
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(lambda share, _: f"{100 * share:.3g}%")


def _applications(rows: Rows) -> Canvas:
    rows = where(rows, family=_USES, options="")
    t = min(rows["t"].dropna(), key=lambda each: abs(math.log(each / _T)), default=_T)
    rows = rows[(rows["mode"] == "exact") | (rows["t"] == t)]
    contest = timed(where(rows, mode=("exact", "weak")))
    groups = [(name, where(rows, workload=name)) for name, _ in split(contest, "workload")]
    require(groups, "knapsack or tree-sparsity instances, exact or weak")
    groups, left_out = groups[:_MOST_PANELS], groups[_MOST_PANELS:]
    approximate = bool(rows["t"].notna().any())
    canvas = Canvas((1 + approximate) * len(groups), panel=(2.9, 2.4))
    canvas.notes += [f"Not drawn, for want of room: {name}." for name, _ in left_out]
    for place, (name, group) in enumerate(groups):
        ranking = canvas.axes[(1 + approximate) * place]
        own = where(contest, workload=name)
        n = own.groupby("n")["algo"].nunique()[::-1].idxmax()
        canvas.title(ranking, name, f"n = {n:,.0f}")
        canvas.note_failures(where(group, n=n))
        _ranking(canvas, ranking, where(own, n=n), t)
        if approximate:
            _losses(canvas, canvas.axes[2 * place + 1], group, t)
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
