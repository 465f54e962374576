"""The one command that would add the most to a report."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from paretobench.formats.families import FAMILIES
from paretobench.report.claims.verdicts import Verdict
from paretobench.report.figures.catalog import FigureFiles
from paretobench.report.rows.experiments import APPROXIMATIONS, EXACT
from paretobench.report.rows.query import Rows, where

INSTANCES, RESULTS = Path("instances"), Path("results/results.csv")
"""The defaults of `run`."""
_SWEEP = (2, 5, 10, 25, 100)
_FEWEST_T = 3


class Suggestion(NamedTuple):
    """What a command would add, and the command."""

    gain: str
    command: str


def _missing_run(rows: Rows) -> tuple[str, list[str]] | None:
    """The most useful measurement that the rows lack, and the options of `run` that make it."""
    approximate = where(rows, algo=APPROXIMATIONS).dropna(subset="t")
    exact = {*where(rows, mode="exact")["algo"].unique()}
    trio = ["--algo", ",".join(APPROXIMATIONS)]
    counts = approximate.groupby("algo", observed=True)["t"].nunique()
    if len(counts) < len(APPROXIMATIONS) or counts.min() < _FEWEST_T:
        factors = sorted({*approximate["t"].unique()})
        factors = factors if len(factors) >= _FEWEST_T else sorted({*factors, *_SWEEP})
        modes = ["exact", *(approximate["mode"].unique() if len(approximate) else ["weak"])]
        options = [*trio, "--t", ",".join(f"{t:.12g}" for t in factors), "--mode", ",".join(modes)]
        return "the paper's three approximations over t, beside their exact times", options
    if not exact >= {*APPROXIMATIONS}:
        return "what approximating saves", [*trio, "--mode", "exact"]
    if lacking := [algo for algo in (*EXACT.algos, "auto") if algo not in exact]:
        return "all the paper's exact algorithms, beside ours", ["--algo", ",".join(lacking)]
    if len(where(rows, algo="cdxz")[["scale", "prime"]].dropna().drop_duplicates()) < 2:
        options = ["--algo", "cdxz", "--t", "10", "--scale", "5,10,25,50", "--prime", "2,3,5"]
        return "the best n^α and p of CDXZ", options
    return None


def _instance_arguments(rows: Rows, results: Path) -> list[str] | None:
    """The arguments with which `run` takes the rows' instances; None if their files are unknown."""
    stems = {name.rpartition("-")[0] for name in rows["instance"].unique()}
    for folder in (INSTANCES, results.parent, results.parent / INSTANCES):
        held = {path.stem for path in folder.glob("*.npz")}
        if stems <= held:
            arguments = [] if folder == INSTANCES else [str(folder)]
            if stems < held:
                arguments += ["--family", ",".join(rows["family"].unique())]
                sizes = ",".join(f"{n:.0f}" for n in sorted(rows["n"].unique()) if n)
                arguments += ["--n", sizes] if sizes else []
            return arguments
    return None


def more_rows(rows: Rows, configs: "pd.Series[str]", files: Sequence[Path]) -> Suggestion | None:
    """A `run` that extends a plain result file, if its rows come from options and not a config."""
    rows, results = where(rows, family=FAMILIES), files[-1]
    if rows.empty or (configs != "").any() or results.suffix != ".csv":
        return None
    missing, instances = _missing_run(rows), _instance_arguments(rows, results)
    if not missing or instances is None:
        return None
    gain, options = missing
    out = [] if results == RESULTS else ["--out", str(results)]
    return Suggestion(gain, shlex.join(["paretobench", "run", *instances, *options, *out]))


def larger_config(figures: Sequence[FigureFiles], verdicts: Sequence[Verdict]) -> Suggestion | None:
    """The shipped config that gives what is missing; None once every claim is judged."""
    judged = [verdict.outcome.is_measured for verdict in verdicts]
    if all(judged):
        return None
    if not any(judged) and not all(figure.pages for figure in figures):
        count = sum(not figure.drawing.is_optional for figure in figures)
        return Suggestion(f"all {count} figures", "paretobench reproduce --config quick")
    return Suggestion("the claims, in about three hours", "paretobench reproduce --config standard")
