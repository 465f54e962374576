"""The rows of the paper's experiments, which its claims and its figures share."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from paretobench.formats.families import ALL_OPTIONS
from paretobench.report.rows.filters import PAPERS_T
from paretobench.report.rows.preparation import number_in
from paretobench.report.rows.query import Rows, at_defaults, split, where

APPROXIMATIONS = ("bsc", "cp", "cdxz")
CONSTANTS = ("spread", "noise", "perturbed", "shift")
"""The options that the paper leaves open in its generators."""


@dataclass(frozen=True)
class Scaling:
    """An experiment of the paper on time against n, named by the label of its figure."""

    figure: str
    family: str
    algos: tuple[str, ...] = APPROXIMATIONS
    mode: str = "weak"
    t: float = PAPERS_T

    def rows(self, rows: Rows) -> Rows:
        rows = at_defaults(rows, family=self.family, algo=self.algos, mode=self.mode, t=self.t)
        return _on_one_grid(rows, self.figure)


EXACT = Scaling("timeAll", "range", ("sc", "sss", "bsc", "naive", "cp", "cdxz"), "exact", math.nan)
RANGE = Scaling("approxRangeGen", "range")
LINEAR = Scaling("approxNearLinear", "near-linear")
CURVED = Scaling("approxNearCurve", "near-curved")
WEAK = (RANGE, LINEAR, CURVED)
PAPERS_FAMILIES = tuple(experiment.family for experiment in WEAK)
"""The families that the paper generates, as opposed to routes."""


def pruning_rows(rows: Rows) -> Rows:
    """CP on near-curved instances, exact or at t = 10."""
    rows = at_defaults(rows, family="near-curved", algo="cp", t=(math.nan, PAPERS_T))
    return _on_one_grid(rows, "deltaNear")


def on_instances_of(rows: Rows, experiment: str) -> Rows:
    """Without the instances that only other experiments asked for, unless no row names this one."""
    names = rows["experiment"].astype(str)
    is_named = (" " + names + " ").str.contains(f" {experiment} ", regex=False)
    if not is_named.any():
        return rows
    return rows[rows["key"].isin(rows["key"][is_named | (names == "")])]


def _on_one_grid(rows: Rows, experiment: str) -> Rows:
    """The rows of an experiment's instances at the sizes that all settings have, if there are any.

    Wrong rows stay, so that they can discredit their setting.
    """
    if rows.empty:
        return rows
    own = on_instances_of(rows, experiment)
    is_complete = own.groupby("n")["setting"].transform("nunique") == own["setting"].nunique()
    own = own[is_complete] if is_complete.any() else own
    return rows[rows.index.isin(own.index) | (rows["status"] == "wrong")]


def varied_constants(rows: Rows) -> Iterator[tuple[str, str, Rows]]:
    """Each family and constant that was varied alone, with rows whose `constant` is its value.

    The rows include those of the default value at the same sizes and settings.
    """
    for family, own in split(where(rows, family=PAPERS_FAMILIES), "family"):
        for name in (name for name in CONSTANTS if name in ALL_OPTIONS[family]):
            values = number_in(own["variant"], rf"^{name}=(\S+)$")
            if values.notna().any():
                is_varied = values.notna().groupby([own["n"], own["setting"]], observed=True)
                is_default = (own["variant"] == "") & is_varied.transform("any")
                values = values.mask(is_default, ALL_OPTIONS[family][name])
                yield family, name, own.assign(constant=values).dropna(subset="constant")
