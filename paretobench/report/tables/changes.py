"""Two runs side by side: how each setting's time has changed, and what got worse."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from paretobench.algorithms.registry import ALGORITHMS
from paretobench.errors import InputError
from paretobench.formats.sharing import is_shared, sharing_remark
from paretobench.report.rows import sources
from paretobench.report.rows.loading import load
from paretobench.report.rows.preparation import prepare
from paretobench.report.rows.query import Rows, split, where
from paretobench.report.rows.selection import Selection
from paretobench.report.tables.intervals import mean_of_ratios
from paretobench.report.tables.ratios import pair
from paretobench.report.wording import counted, duration, joined, listed, number, printable

HEADINGS = ("instances of", "setting", "instances", "old", "new", "new / old", "interval", "")
_VERSION = ["code_version", "solver_version", "cpu"]
_MOST_NAMED = 6
_NEVER_RIGHT = ("wrong", "error")
_INSTANCE_MARGIN = 2.5
"""How far one instance must exceed the threshold. The slowest of many is always an outlier."""
_LEAST_SAMPLES, _LEAST_SECONDS = 3, 0.05
"""One instance counts as slower only with this many samples, or with a call of this length."""


@dataclass(frozen=True)
class Changes:
    """The lines of the table, what has got worse, and what a reader should know."""

    lines: list[list[str]]
    worse: list[str]
    remarks: list[str]


def compare(old: Path, new: Path | None, tolerance: float, selection: Selection) -> Changes:
    """Compare two files, or the last two versions in one. A time is the median of its samples.

    A setting is worse if it is slower beyond `tolerance`, fails, or is missing from the new side.
    """
    sides = [_last_version(old), _last_version(new)] if new else _last_two_versions(old)
    remarks = [*_remarks_on_sources(*sides)]
    both = [sides[0].assign(is_new=False), sides[1].assign(is_new=True)]
    table = _with_undisturbed_times(pd.concat(both, ignore_index=True))
    rows = prepare(table, ["is_new"]).assign(is_disturbed=table["is_disturbed"])
    rows = selection.checked(table).of(rows)
    remarks += _remarks_on_unpaired(rows)
    lines, worse, threshold = [], [], 1 + tolerance
    for (workload, setting), group in rows.groupby(["workload", "setting"], observed=True):
        before, after = where(group, is_new=False), where(group, is_new=True)
        pairs = pair(after, before)
        found = [*_failures(before, after), *_slowdowns(pairs, threshold)]
        worse += [f"{setting} on {workload}: {each}" for each in found]
        pairs = pairs[~(pairs["timed_out"] & pairs["base_timed_out"])]
        if pairs.empty:
            continue
        ratio, verdict = mean_of_ratios(pairs), ""
        if found:
            verdict = "worse"
        elif ratio.interval.high * threshold < 1:
            was_shared = before["is_disturbed"].any()
            verdict = "faster, or the old core was shared" if was_shared else "faster"
        times = (duration(np.exp(np.log(pairs[side]).mean())) for side in ("base_time", "time"))
        interval = ratio.ends() + (" *" if ratio.has_few_instances else "")
        cells = [str(ratio.instances), *times, ratio.value.text(), interval, verdict]
        lines.append([str(workload), str(setting), *cells])
    return Changes(lines, worse, remarks)


def _last_version(path: Path) -> pd.DataFrame:
    table = load([path])
    return table[sources.ages(table, _VERSION, ["algo", "family"]) == 1]


def _last_two_versions(path: Path) -> list[pd.DataFrame]:
    """The old and the new rows of one file.

    Of an algorithm with only one version, the rows are old if the code has changed since, so
    that they count as missing. Otherwise only its failures matter, and they are new.
    """
    table = load([path])
    ages = sources.ages(table, _VERSION, ["algo", "family"])
    has_two = ages.groupby([table["algo"], table["family"]], observed=True).transform("max") > 1
    if not has_two.any():
        raise InputError(f"{path}: it holds one version of each algorithm; name a second file")
    is_outdated = table["code_version"] != table["code_version"].iloc[-1]
    is_old = (ages == 2).where(has_two, is_outdated)
    is_new = (ages == 1).where(has_two, ~is_outdated & table["status"].isin(_NEVER_RIGHT))
    return [table[is_old], table[is_new]]


def _with_undisturbed_times(table: pd.DataFrame) -> pd.DataFrame:
    """The median as `seconds`, but at most the CPU time where a built-in algorithm shared its core.

    An outside solver may be waiting of its own accord, so its wall time stands. Such a row
    is marked `is_disturbed`.
    """
    median, cpu = table["seconds_median"].fillna(table["seconds"]), table["cpu_seconds"]
    shared, is_built_in = is_shared(table["seconds"], cpu), table["algo"].isin(list(ALGORITHMS))
    seconds = median.mask(shared & is_built_in & (cpu < median), cpu)
    return table.assign(seconds=seconds, is_disturbed=shared & ~is_built_in)


def _remarks_on_sources(old: pd.DataFrame, new: pd.DataFrame) -> Iterator[str]:
    yield f"Old: {_versions(old)}. New: {_versions(new)}."
    if set(old["cpu"].unique()) != set(new["cpu"].unique()):
        yield "The CPUs differ, so the ratios compare machines as well as code."
    for name, side in (("Old", old), ("New", new)):
        if shared := sharing_remark(side["seconds"], side["cpu_seconds"]):
            yield f"{name}: {shared} There, built-in algorithms count by CPU time."


def _versions(table: pd.DataFrame) -> str:
    found = table[["code_version", "cpu"]].drop_duplicates().to_numpy()
    own = table[["algo", "solver_version"]].drop_duplicates().to_numpy()
    solvers = [f"{algo} {version}" for algo, version in own if version][:_MOST_NAMED]
    return printable(joined(*(f"code {code} on {cpu}" for code, cpu in found), *solvers))


def _remarks_on_unpaired(rows: Rows) -> Iterator[str]:
    """The number of rows that have no partner on the other side, and the settings with none."""
    is_paired = rows.duplicated(["key", "setting"], keep=False)
    if not is_paired.any():
        raise InputError("the two sides share no instance and setting; run both on the same ones")
    if len(is_new := rows["is_new"][~is_paired]):
        yield f"Without a partner: {(~is_new).sum()} old and {is_new.sum()} new rows."
    for of_new, side in split(rows[~rows["setting"].isin(rows["setting"][is_paired])], "is_new"):
        names = [*map(str, side["setting"].unique())]
        more = "…" if len(names) > _MOST_NAMED else ""
        yield f"Only in the {'new' if of_new else 'old'}: {joined(*names[:_MOST_NAMED], more)}."


def _failures(old: Rows, new: Rows) -> Iterator[str]:
    """New rows that fail, and sizes at which the new side has none of the old right results."""
    right = where(old, status="ok")
    is_lost = new["key"].isin(right["key"]) & (new["status"] != "ok")
    for status, lost in split(new[is_lost], "status"):
        yield f"{counted(len(lost), 'row')} went from ok to {status}"
    for status, failed in split(where(new[~is_lost], status=_NEVER_RIGHT), "status"):
        yield f"{counted(len(failed), 'row')} with the status {status}"
    is_rerun = right["key"].isin(new["key"]).groupby(right["n"]).any()
    if not is_rerun.all():
        sizes = listed(map(number, is_rerun.index[~is_rerun]))
        yield "missing from the new rows" + (f" at n = {sizes}" if is_rerun.any() else "")


def _slowdowns(pairs: Rows, threshold: float) -> list[str]:
    """A slowdown over all instances; or else at single sizes; or else on single instances."""

    def slowdown(some: Rows, place: str = "") -> list[str]:
        if len(some) and (ratio := mean_of_ratios(some)).interval.low > threshold:
            return [f"{ratio.value.text()} times as slow{place} ({ratio.ends()})"]
        return []

    pairs = pairs[~pairs["base_timed_out"]]  # an old time-out has no time to exceed
    by_n = split(pairs[pairs["n"] > 0], "n")
    return (
        slowdown(pairs)
        or [text for n, some in by_n for text in slowdown(some, f" at n = {number(n)}")]
        or _slow_instances(pairs, threshold)
    )


def _slow_instances(pairs: Rows, threshold: float) -> list[str]:
    """Instances that are far slower, on enough evidence to rule out one disturbed sample."""
    is_reliable = (pairs["repeats"] >= _LEAST_SAMPLES) | (pairs["time"] >= _LEAST_SECONDS)
    factors = (pairs["time"] / pairs["base_time"])[is_reliable]
    factors = factors[factors > threshold * _INSTANCE_MARGIN]
    if factors.empty:
        return []
    slowest = printable(str(pairs.at[factors.idxmax(), "instance"]))
    others = f", and far slower on {len(factors) - 1} more" if len(factors) > 1 else ""
    return [f"{number(factors.max())} times as slow on {slowest}{others}"]
