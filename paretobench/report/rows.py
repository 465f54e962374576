"""Result rows made ready for figures and claims, and the selection of some by content.

`prepare` adds these columns to those of a result file:

key        a number for the instance
workload   family, variant and road network in words
options    the parameters that differ from the defaults, or ""
setting    algorithm, mode, t and options in words
size       n; for routes and users' files the geometric mean of the two sizes, binned if many
time       the seconds measured, the limit after a time-out, and otherwise NaN
nodes      of the road network, or NaN
timed_out  whether `time` is only a lower bound
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence, Sized
from typing import Any

import numpy as np
import pandas as pd

from paretobench.algorithms.parameters import EXPONENT_OF, defaults_of
from paretobench.algorithms.registry import ALGORITHMS
from paretobench.formats.families import ALL_FAMILIES, ALL_OPTIONS
from paretobench.formats.solvers import params_in_words
from paretobench.report import wording

Rows = pd.DataFrame

PAPERS = tuple(name for name, algorithm in ALGORITHMS.items() if not algorithm.ours)
SYNTHETIC = ("range", "near-linear", "near-curved")
OUR_TERMS = "corners"
FAILURES = ("wrong", "error", "memory")

CONSTANTS = ("spread", "noise", "perturbed", "shift")
"""What the paper leaves open in its generators."""

_PARAMETERS = ["scale", "alpha", "prime", "beta", "inner", "terms", "params"]
_TEXTS = ["instance", "family", "variant", "network", "algo", "mode", "inner", "status"]
_TEXTS += ["message", "checked", "points", "instance_digest", "experiment", "reference", "params"]
_TEXTS += ["terms"]
_NUMBERS = ["n", "n_p", "n_q", "t", "scale", "alpha", "prime", "beta", "timeout", "unfinished"]
_NUMBERS += ["seconds", "seconds_std", "output_size", "exact_size", "delta", "gamma"]
_NUMBERS += ["pruned_ratio", "peak_bytes", "optimum_error", "reference_seconds", "nodes", "repeats"]
_PRECEDENCE = ("skipped", "unsupported", "error", "memory", "timeout", "ok", "wrong")
"""Of two rows for one instance and setting, the one whose status stands later here counts."""
_MOST_SIZES = 8


class NothingToDrawError(Exception):
    """The rows lack what a figure shows. The message says what it needs."""


def prepare(table: pd.DataFrame, apart: Sequence[str] = ()) -> Rows:
    """One row per instance, setting and value of the columns `apart`. The index stays.

    It has the columns that this module's docstring lists.
    """
    rows = table[[*_NUMBERS, *apart]].copy(deep=False)
    for name in _TEXTS:
        rows[name] = pd.Categorical(table[name]).remove_unused_categories()
    rows["n"] = rows["n"].fillna(0)
    rows["algo"] = _known_first(rows["algo"], list(ALGORITHMS))
    rows["family"] = _known_first(rows["family"], list(ALL_FAMILIES))
    rows["params"] = rows["params"].cat.reorder_categories(
        sorted(rows["params"].cat.categories, key=_by_numbers)
    )
    rows["workload"] = _in_words(rows, ["family", "variant", "network"], wording.joined)
    rows["options"] = _in_words(rows, ["algo", *_PARAMETERS], _options)
    rows["setting"] = _in_words(rows, ["algo", "mode", "t", "options"], _setting)
    rows["key"] = (
        rows.groupby(["workload", "n", "instance_digest"], observed=True).ngroup().astype(np.int32)
    )
    rows["timed_out"] = rows["status"] == "timeout"
    measured = rows["seconds"].where(rows["status"] == "ok")
    rows["time"] = rows["timeout"].where(rows["timed_out"], measured)
    rows["size"] = _sizes(rows)
    named = rows["network"].cat.categories.astype(str).str.extract(r"^synthetic \((\d+) nodes")[0]
    rows["nodes"] = rows["nodes"].where(
        rows["nodes"].notna(), named.to_numpy(np.float32)[rows["network"].cat.codes]
    )
    spent = ["n_p", "n_q", "timeout", "seconds", "instance_digest", "unfinished"]
    return _without_repeats(rows, ["key", "setting", *apart]).drop(columns=spent)


def _known_first(column: "pd.Series[Any]", known: list[str]) -> "pd.Series[Any]":
    return column.cat.set_categories(known + sorted(set(column.cat.categories) - set(known)))


def _by_numbers(text: str) -> list[str | float]:
    """A key that sorts block=8 before block=16."""
    parts = re.split(r"(\d+(?:\.\d+)?)", text)
    return [float(part) if at % 2 else part for at, part in enumerate(parts)]


def _in_words(rows: Rows, columns: list[str], words: Callable[..., str]) -> pd.Categorical:
    """`words` of each row's values, called once per distinct value and ordered as those."""
    group = rows.groupby(columns, observed=True, dropna=False).ngroup().to_numpy()
    firsts = rows[columns].iloc[np.unique(group, return_index=True)[1]]
    labels = [wording.printable(words(*values)) for values in firsts.itertuples(index=False)]
    codes, distinct = pd.factorize(pd.Index(labels))
    return pd.Categorical.from_codes(codes[group], distinct, ordered=True)


def _options(algo: str, *values: Any) -> str:
    if values[-1]:
        return params_in_words(values[-1])
    given = {
        name: value
        for name, value in zip(_PARAMETERS, values, strict=True)
        if (value if isinstance(value, str) else not math.isnan(value))
    }
    return " ".join(
        f"{name}={value if isinstance(value, str) else format(value, '.12g')}"
        for name, value in given.items()
        if value != defaults_of(algo).get(name) and EXPONENT_OF.get(name) not in given
    )


def _setting(algo: str, mode: str, t: float, options: str) -> str:
    return f"{algo} {wording.mode(mode, t)} {options}".rstrip()


def _sizes(rows: Rows) -> "pd.Series[float]":
    mean = ((rows["n_p"] * rows["n_q"]) ** 0.5).clip(lower=1).round()
    many = mean.groupby(rows["workload"], observed=True).transform("nunique") > _MOST_SIZES
    return rows["n"].where(rows["n"] > 0, mean.mask(many, 2 ** np.log2(mean).round()))


def _without_repeats(rows: Rows, identity: list[str]) -> Rows:
    repeated = rows[rows.duplicated(identity, keep=False)]
    if repeated.empty:
        return rows
    ranked = repeated.assign(
        finished=repeated["unfinished"].isna(),
        rank=pd.Categorical(repeated["status"], _PRECEDENCE).codes,
        drawn=repeated["points"] != "",
        bound=repeated["time"].where(repeated["timed_out"]),
    ).sort_values(["finished", "rank", "drawn", "bound"], kind="stable")
    return rows.drop(ranked.index[ranked.duplicated(identity, keep="last")])


def without_examples(rows: Rows) -> Rows:
    """Without the instances that were run only to be pictured, as all their rows keep points.

    They would add a stray size or a road network to the curves and the claims. Where they are
    half of a family's rows or more, they are the measurement, and stay.
    """
    example = (rows["points"] != "").groupby(rows["key"]).transform("all")
    share = example.groupby(rows["family"], observed=True).transform("mean")
    return kept(rows, ~example | (share >= 0.5))


def kept(rows: Rows, keep: Any) -> Rows:
    """The rows for which `keep` is true. If that is all of them, nothing is copied."""
    return rows if keep.all() else rows[keep]


def where(rows: Rows, **wanted: object) -> Rows:
    """The rows that hold the given value, or one of a tuple of values, in each named column."""
    keep = np.ones(len(rows), dtype=bool)
    for column, value in wanted.items():
        keep &= rows[column].isin(value if isinstance(value, tuple) else [value]).to_numpy()
    return kept(rows, keep)


def plain(rows: Rows, **wanted: object) -> Rows:
    """`where`, among the rows with their family's and their algorithm's defaults."""
    return where(rows, variant="", options="", **wanted)


def timed(rows: Rows) -> Rows:
    """The rows that say something about time: right results and time-outs."""
    return kept(rows, rows["time"] > 0)


def unchecked(rows: Rows) -> Rows:
    """The results that could not be checked."""
    return _checked_as(rows, "^no")


def weakly_checked(rows: Rows) -> Rows:
    """The results that were checked on a sample, or against related code."""
    return _checked_as(rows, "against itself|shares kernels|sample|not traced")


def _checked_as(rows: Rows, pattern: str) -> Rows:
    matching = tuple(each for each in rows["checked"].cat.categories if re.search(pattern, each))
    return where(rows, status="ok", checked=matching)


def with_quality(rows: Rows) -> Rows:
    """The right approximations whose Δ is known.

    `share` is their size over that of the exact sum, and `error` is Δ over its bound 2t.
    """
    is_right = (rows["time"] > 0) & (rows["status"] == "ok") & rows["mode"].isin(["weak", "strong"])
    rows = kept(
        rows, is_right & rows["t"].notna() & rows["delta"].notna() & rows["exact_size"].notna()
    )
    share, error = rows["output_size"] / rows["exact_size"], rows["delta"] / (2 * rows["t"])
    return rows.assign(share=share, error=error)


def of_outside_solvers(rows: Rows) -> Rows:
    return where(rows, algo=tuple(set(rows["algo"].cat.categories) - set(ALGORITHMS)))


def as_printed(rows: Rows) -> Rows:
    """Without our own variant of CDXZ, which is shown beside the paper's but decides nothing."""
    return kept(rows, rows["terms"] != OUR_TERMS)


def guests(rows: Rows, hosts: Rows) -> Rows:
    """What joins a figure of the paper on the instances of its `hosts`.

    These are outside solvers at their best parameters, and our variant of CDXZ at its defaults.
    """
    rows = rows[rows["key"].isin(hosts["key"].unique())]
    variant = where(rows, algo="cdxz", options=f"terms={OUR_TERMS}")
    return pd.concat([variant, with_best_params(of_outside_solvers(rows))])


def with_best_params(rows: Rows) -> Rows:
    """Of an outside solver's parameters, only those that finish most rows, in the least time."""
    outside = of_outside_solvers(rows)
    ranked = (
        outside.assign(failed=outside["status"] != "ok")
        .groupby(["algo", "mode", "t", "setting"], observed=True, dropna=False)
        .agg(failed=("failed", "sum"), rows=("failed", "size"), time=("time", "mean"))
        .reset_index()
    )
    ranked = ranked.assign(lacking=ranked["failed"] - ranked["rows"]).sort_values(
        ["lacking", "time"]
    )
    return kept(
        rows, ~rows["setting"].isin(ranked["setting"][ranked.duplicated(["algo", "mode", "t"])])
    )


def own_instances(rows: Rows, name: str) -> Rows:
    """Without the instances that only other experiments asked for, unless no row names this one."""
    names = rows["experiment"].astype(str)
    named = (" " + names + " ").str.contains(f" {name} ", regex=False)
    return rows[rows["key"].isin(rows["key"][named | (names == "")])] if named.any() else rows


def of_experiment(rows: Rows, name: str) -> Rows:
    """Of the rows that suit an experiment, those on its own instances and one grid of sizes.

    A size that some setting lacks is left out, unless the settings share none. Wrong rows stay.
    """
    own = own_instances(rows, name)
    complete = own.groupby("n")["setting"].transform("nunique") == own["setting"].nunique()
    own = own[complete] if complete.any() else own
    return rows[rows.index.isin(own.index) | (rows["status"] == "wrong")]


def sweeps(rows: Rows) -> Iterator[tuple[str, str, Rows]]:
    """Each family and constant that was varied alone, with rows whose `constant` is its value.

    They include the default's rows of the same sizes and settings.
    """
    for family, own in split(where(rows, family=SYNTHETIC), "family"):
        for name in (name for name in CONSTANTS if name in ALL_OPTIONS[family]):
            given = own["variant"].astype(str).str.extract(rf"^{name}=(\S+)$", expand=False)
            values = pd.to_numeric(given, errors="coerce")
            if values.notna().any():
                varied = values.notna().groupby([own["n"], own["setting"]], observed=True)
                alike = (own["variant"] == "") & varied.transform("any")
                values = values.mask(alike, ALL_OPTIONS[family][name])
                yield family, name, own.assign(constant=values).dropna(subset="constant")


def split(rows: Rows, column: str) -> Iterator[tuple[Any, Rows]]:
    """Each value of a column, in order, with its rows."""
    return iter(rows.groupby(column, observed=True))


def instances_in_words(rows: Rows) -> str:
    """The workload of rows that share one, with their n or else the number of their instances."""
    workload, family, network, n = rows[["workload", "family", "network", "n"]].iloc[0]
    count = rows["key"].nunique()
    if network and family == "route":
        return wording.routes(network, count)
    return f"{workload}, " + (f"n = {n:,.0f}" if n else wording.counted(count, "instance"))


def require(found: Sized, what: str) -> None:
    """Give up on a figure for which nothing was `found`."""
    if not len(found):
        raise NothingToDrawError(what)
