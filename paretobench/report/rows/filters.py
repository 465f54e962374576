"""The rules by which figures, tables and claims leave rows out."""

import math
import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from paretobench.algorithms.registry import ALGORITHMS
from paretobench.report.rows.query import Rows, subset, timed, where

PUBLISHED = tuple(name for name, algorithm in ALGORITHMS.items() if not algorithm.ours)
PAPERS_T = 10
OUR_TERMS = "corners"
FAILURES = ("wrong", "error", "memory")


def unchecked(rows: Rows) -> Rows:
    """The results that could not be checked."""
    return _checked_as(rows, "^no")


def weakly_checked(rows: Rows) -> Rows:
    """The results that were checked on a sample, or against related code."""
    return _checked_as(rows, "against itself|shares kernels|sample|not traced")


def _checked_as(rows: Rows, pattern: str) -> Rows:
    matching = tuple(each for each in rows["checked"].cat.categories if re.search(pattern, each))
    return where(rows, status="ok", checked=matching)


def with_known_error(rows: Rows) -> Rows:
    """The right approximations whose Δ is known. `share` is their size over the exact sum's."""
    rows = timed(where(rows, status="ok", mode=("weak", "strong")))
    rows = rows.dropna(subset=["t", "delta", "exact_size"])
    return rows.assign(share=rows["output_size"] / rows["exact_size"])


def of_outside_solvers(rows: Rows) -> Rows:
    return subset(rows, ~rows["algo"].isin(list(ALGORITHMS)))


def without_our_variant(rows: Rows) -> Rows:
    """Without CDXZ with terms=corners, which is shown beside the paper's but decides nothing."""
    return subset(rows, rows["terms"] != OUR_TERMS)


def without_examples(rows: Rows) -> Rows:
    """Without the instances that were run only to be pictured: all their rows keep points.

    Such instances would add a stray size or road network to the curves and the claims. They stay
    if they make up half of their family's rows or more.
    """
    is_example = (rows["points"] != "").groupby(rows["key"]).transform("all")
    share = is_example.groupby(rows["family"], observed=True).transform("mean")
    return subset(rows, ~is_example | (share >= 0.5))


def nearest_to_papers_t(values: Iterable[float]) -> float:
    """The scaling factor nearest to 10 on a logarithmic scale; 10 if there is none."""
    return min(sorted(values), key=lambda t: abs(math.log(t / PAPERS_T)), default=PAPERS_T)


def at_fullest_n(rows: Rows, column: str, least: int = 1) -> Rows:
    """The rows of the largest n among those with the most timed values of `column`.

    The result is empty if no n has `least` values.
    """
    counts = timed(rows).groupby("n")[column].nunique()
    return where(rows, n=counts[::-1].idxmax()) if counts.max() >= least else rows[:0]


def on_shared_instances(rows: Rows, within: str = "n") -> tuple[Rows, bool]:
    """For each value of `within`, the rows of the instances that all its settings have.

    Where the settings share none, all rows stay, and the second result is False. A setting with
    under a twentieth of another's instances is dropped, or it would shrink the whole comparison.
    """
    instances = rows.groupby(["n", "setting"], observed=True)["key"].transform("size")
    rows = subset(rows, 20 * instances >= instances.groupby(rows["n"]).transform("max"))
    settings = rows.groupby(within)["setting"].transform("nunique")
    is_shared = rows.groupby([within, "key"])["key"].transform("size") == settings
    has_shared = is_shared.groupby(rows[within]).transform("any")
    return subset(rows, is_shared | ~has_shared), bool(has_shared.all())


def without_sparse_t(rows: Rows) -> Rows:
    """Without each t that an algorithm ran on under half as many instances as another t."""
    instances = rows.groupby("setting", observed=True)["key"].transform("size")
    most = instances.groupby([rows["algo"], rows["mode"]], observed=True).transform("max")
    return subset(rows, 2 * instances >= most)


def with_best_parameters(rows: Rows, *, and_defaults: bool = False) -> Rows:
    """Of each algorithm's parameters, only the best for each workload and mode.

    The best finish the most rows, with the least geometric mean of their times.
    """
    is_default = rows["options"].isin(["", f"terms={OUR_TERMS}"])
    if is_default.all():
        return rows
    kind = [rows["workload"], rows["algo"], rows["mode"], rows["terms"] == OUR_TERMS]
    is_right = (rows["status"] == "ok") & (rows["time"] > 0)
    scores = pd.DataFrame({"finished": is_right, "log": np.log(rows["time"][is_right])})
    totals = scores.groupby([*kind, rows["options"]], observed=True).transform("sum")
    order = totals.sort_values(["finished", "log"], ascending=[False, True]).index
    best = rows["options"].loc[order].groupby(kind, observed=True).transform("first")
    is_best = rows["options"] == best.reindex(rows.index)
    return subset(rows, is_best | (is_default & and_defaults))
