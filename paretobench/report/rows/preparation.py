"""Result rows made ready for figures, tables and claims.

`prepare` adds these columns to those of a result file:

key          a number for the instance
workload     family, variant and road network in words
options      the parameters that differ from the defaults, or ""
setting      algorithm, mode, t and options in words
size         n; for routes and users' files the geometric mean of the two sizes, binned if many
sets         the number of sets in the sum, or NaN if the row does not tell
nodes        of the road network, or NaN
time         the seconds measured, the limit after a time-out, and otherwise NaN
timed_out    whether `time` is only a lower bound
discredited  whether the setting gave a wrong result on some instance of the workload
"""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from paretobench.algorithms.parameters import EXPONENT_OF, defaults_of
from paretobench.algorithms.registry import ALGORITHMS
from paretobench.formats.families import ALL_FAMILIES, COLLECTED
from paretobench.formats.solvers import params_in_words
from paretobench.report import wording
from paretobench.report.rows.query import Rows

_PARAMETERS = ["scale", "alpha", "prime", "beta", "inner", "terms"]
_TEXTS = ["instance", "family", "variant", "network", "algo", "mode", "inner", "terms", "status"]
_TEXTS += ["message", "checked", "points", "instance_digest", "experiment", "reference", "params"]
_NUMBERS = ["n", "n_p", "n_q", "t", "scale", "alpha", "prime", "beta", "timeout", "unfinished"]
_NUMBERS += ["seconds", "seconds_std", "output_size", "exact_size", "delta", "gamma"]
_NUMBERS += ["pruned_ratio", "peak_bytes", "optimum_error", "reference_seconds", "nodes", "repeats"]
_PRECEDENCE = ("skipped", "unsupported", "error", "memory", "timeout", "ok", "wrong")
"""Of two rows for one instance and setting, the one whose status stands later here counts."""
_MOST_SIZES = 8


def prepare(table: pd.DataFrame, apart: Sequence[str] = ()) -> Rows:
    """One row per instance, setting and value of the columns `apart`, with the table's index."""
    rows = table[[*_NUMBERS, *apart]].copy(deep=False)
    for name in _TEXTS:
        rows[name] = pd.Categorical(table[name]).remove_unused_categories()
    rows["n"] = rows["n"].fillna(0)
    rows["algo"] = _known_first(rows["algo"], list(ALGORITHMS))
    rows["family"] = _known_first(rows["family"], list(ALL_FAMILIES))
    rows["params"] = rows["params"].cat.reorder_categories(
        sorted(rows["params"].cat.categories, key=_natural_order)
    )
    rows["workload"] = _in_words(rows, ["family", "variant", "network"], wording.joined)
    rows["options"] = _in_words(rows, ["algo", *_PARAMETERS, "params"], _options)
    rows["setting"] = _in_words(rows, ["algo", "mode", "t", "options"], _setting)
    rows["key"] = (
        rows.groupby(["workload", "n", "instance_digest"], observed=True).ngroup().astype(np.int32)
    )
    rows["timed_out"] = rows["status"] == "timeout"
    measured = rows["seconds"].where(rows["status"] == "ok")
    rows["time"] = rows["timeout"].where(rows["timed_out"], measured)
    rows["size"] = _sizes(rows)
    rows["sets"] = _set_counts(rows)
    rows["nodes"] = rows["nodes"].fillna(number_in(rows["network"], r"^synthetic \((\d+) nodes"))
    is_wrong = (rows["status"] == "wrong").groupby(
        [rows["workload"], rows["setting"]], observed=True
    )
    rows["discredited"] = is_wrong.transform("any")
    unneeded = ["n_p", "n_q", "timeout", "seconds", "instance_digest", "unfinished"]
    return _without_duplicates(rows, ["key", "setting", *apart]).drop(columns=unneeded)


def number_in(column: "pd.Series[Any]", pattern: str) -> "pd.Series[float]":
    """The number that the pattern's group matches in each cell of a categorical column, or NaN."""
    matches = column.cat.categories.astype(str).str.extract(pattern)[0]
    numbers = pd.to_numeric(matches, errors="coerce").to_numpy(float)
    return pd.Series(numbers[column.cat.codes], column.index)


def _set_counts(rows: Rows) -> "pd.Series[float]":
    """The column `sets`. An instance of a user's fronts is named after up to four of them."""
    counts = number_in(rows["variant"], r"\bterms=(\d+)").fillna(2)
    counts = counts.mask(rows["family"] == "items", rows["n"]).mask(rows["family"] == COLLECTED)
    names = rows["instance"][rows["family"] == "own"].astype(str)
    own = (names.str.count(r" \+ ") + 1).astype(float).mask(names.str.endswith(" + ..."))
    return counts.mask(rows["family"] == "own", own)


def _known_first(column: "pd.Series[Any]", known: list[str]) -> "pd.Series[Any]":
    return column.cat.set_categories(known + sorted(set(column.cat.categories) - set(known)))


def _natural_order(text: str) -> list[str | float]:
    """A key that sorts block=8 before block=16."""
    parts = re.split(r"(\d+(?:\.\d+)?)", text)
    return [float(part) if at % 2 else part for at, part in enumerate(parts)]


def _in_words(rows: Rows, columns: list[str], words: Callable[..., str]) -> pd.Categorical:
    """A column of labels, sorted like `columns`. `words` is called once per distinct value."""
    group = rows.groupby(columns, observed=True, dropna=False).ngroup().to_numpy()
    firsts = rows[columns].iloc[np.unique(group, return_index=True)[1]]
    labels = [wording.printable(words(*values)) for values in firsts.itertuples(index=False)]
    codes, distinct = pd.factorize(pd.Index(labels))
    return pd.Categorical.from_codes(codes[group], distinct, ordered=True)


def _options(algo: str, *cells: Any) -> str:
    """An outside solver's `params`, or the values of _PARAMETERS that are not the default."""
    *values, params = cells
    if params:
        return params_in_words(params)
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


def _without_duplicates(rows: Rows, identity: list[str]) -> Rows:
    """Of rows that agree in `identity`, keep the most informative, and otherwise the last."""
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
