"""Two runs side by side: how each setting's time has changed, and what got slower."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from paretobench.algorithms.registry import ALGORITHMS
from paretobench.errors import InputError
from paretobench.formats.sharing import is_shared, sharing_remark
from paretobench.report.intervals import LEAST_INSTANCES, Estimate, paired, typical_ratio
from paretobench.report.loading import load
from paretobench.report.rows import Rows, prepare, split, where
from paretobench.report.selection import Selection
from paretobench.report.wording import counted, duration, joined, listed, number, printable

HEADINGS = ("instances of", "setting", "instances", "old", "new", "new / old", "interval", "")
_VERSION = ["code_version", "solver_version", "cpu"]
_MOST_NAMED = 6
_NEVER_RIGHT = ("wrong", "error")
INSTANCE_MARGIN = 2.5
"""On one instance among many. It is wide, as the slowest of many is an outlier."""
_TELLING_SAMPLES, _TELLING_SECONDS = 3, 0.05


@dataclass(frozen=True)
class Changes:
    """The lines of the table, what has got worse, and what a reader should know."""

    lines: list[list[str]]
    worse: list[str]
    remarks: list[str]


def _ages(table: pd.DataFrame) -> "pd.Series[float]":
    """1 for the rows of the last version of each algorithm on each family, 2 for the one before."""
    kind = [table["algo"], table["family"]]
    places = pd.Series(np.arange(len(table)), table.index)
    ends = places.groupby([*kind, *(table[name] for name in _VERSION)], observed=True)
    return ends.transform("max").groupby(kind, observed=True).rank("dense", ascending=False)


def _sides(old: Path, new: Path | None) -> pd.DataFrame:
    """The rows to compare, with the column `is_new`."""
    first = load([old])
    if new:
        sides = [each[_ages(each) == 1] for each in (first, load([new]))]
    elif (ages := _ages(first)).max() < 2:
        raise InputError(f"{old}: it holds one version of each algorithm; name a second file")
    else:
        has_two = ages.groupby([first["algo"], first["family"]], observed=True).transform("max") > 1
        is_left_behind = ~has_two & (first["code_version"] != first["code_version"].iloc[-1])
        is_new = (ages == 1) & ~is_left_behind & (has_two | first["status"].isin(_NEVER_RIGHT))
        sides = [first[(ages == 2) | is_left_behind], first[is_new]]
    both = [sides[0].assign(is_new=False), sides[1].assign(is_new=True)]
    return pd.concat(both, ignore_index=True)


def _with_undisturbed_times(table: pd.DataFrame) -> pd.DataFrame:
    """The median as `seconds`, but at most the CPU time where a built-in algorithm shared its core.

    An outside solver may be waiting of its own accord, so its wall time stands. Such a row
    is marked `is_disturbed`.
    """
    median, cpu = table["seconds_median"].fillna(table["seconds"]), table["cpu_seconds"]
    shared, is_built_in = is_shared(table["seconds"], cpu), table["algo"].isin(list(ALGORITHMS))
    seconds = median.mask(shared & is_built_in & (cpu < median), cpu)
    return table.assign(seconds=seconds, is_disturbed=shared & ~is_built_in)


def _versions(table: pd.DataFrame) -> str:
    found = table[["code_version", "cpu"]].drop_duplicates().to_numpy()
    own = table[["algo", "solver_version"]].drop_duplicates().to_numpy()
    solvers = [f"{algo} {version}" for algo, version in own if version][:_MOST_NAMED]
    return printable(joined(*(f"code {code} on {cpu}" for code, cpu in found), *solvers))


def _unmatched(rows: Rows, lone: "pd.Series[bool]") -> Iterator[str]:
    """How many rows have no partner, and the settings in which none has."""
    of_new = int(rows["is_new"][lone].sum())
    yield f"Without a partner: {lone.sum() - of_new} old and {of_new} new rows."
    for is_new, side in split(rows[~rows["setting"].isin(rows["setting"][~lone])], "is_new"):
        names = [*map(str, side["setting"].unique())]
        more = "…" * (len(names) > _MOST_NAMED)
        yield f"Only in the {'new' if is_new else 'old'}: {joined(*names[:_MOST_NAMED], more)}."


def _interval(ratio: Estimate) -> str:
    low, high = ratio.interval.low, ratio.interval.high
    is_bound = ratio.value.low < ratio.value.high
    return ratio.interval.text() if is_bound else f"{number(low)} to {number(high)}"


def _slowdowns(old: Rows, new: Rows, threshold: float) -> list[str]:
    """A slowdown over all instances; or else at single sizes; or else on single instances."""
    pairs = paired(new, old[~old["timed_out"]])  # an old time-out has no time to exceed
    if pairs.empty:
        return []
    found = []
    for n, some in [(0, pairs), *split(pairs[pairs["n"] > 0], "n")]:
        ratio = typical_ratio(some)
        if ratio.interval.low > threshold:
            at = f" at n = {number(n)}" if n else ""
            found.append(f"{ratio.value.text()} times as slow{at} ({_interval(ratio)})")
            if not n:
                break
    return found or _slow_instances(pairs, new, threshold)


def _slow_instances(pairs: pd.DataFrame, new: Rows, threshold: float) -> list[str]:
    """Instances that are far slower, on enough evidence to rule out one disturbed sample."""
    samples = pairs["key"].map(new.set_index("key")["repeats"])
    is_telling = (samples >= _TELLING_SAMPLES) | (pairs["above"] >= _TELLING_SECONDS)
    factors = (pairs["above"] / pairs["below"])[is_telling]
    factors = factors[factors > threshold * INSTANCE_MARGIN]
    if factors.empty:
        return []
    slowest = printable(str(pairs.at[factors.idxmax(), "instance"]))
    others = f", and far slower on {len(factors) - 1} more" if len(factors) > 1 else ""
    return [f"{number(factors.max())} times as slow on {slowest}{others}"]


def _failures(old: Rows, new: Rows) -> Iterator[str]:
    """New rows that are wrong or an error, and those that fail where the old row was right."""
    before = new["key"].map(where(old, status="ok").set_index("key")["time"])
    is_lost = before.notna() & (new["status"] != "ok")
    for status, lost in split(new[is_lost], "status"):
        yield f"{counted(len(lost), 'row')} went from ok to {status}"
    for status, failed in split(where(new[~is_lost], status=_NEVER_RIGHT), "status"):
        yield f"{counted(len(failed), 'row')} with the status {status}"


def _omissions(old: Rows, new: Rows) -> list[str]:
    """The sizes at which the old side has right results, and the new side none of them."""
    right = where(old, status="ok")
    is_met = right["key"].isin(new["key"]).groupby(right["n"]).any()
    if is_met.all():
        return []
    sizes = listed(map(number, is_met.index[~is_met]))
    return ["missing from the new rows" + (f" at n = {sizes}" if is_met.any() else "")]


def _line(old: Rows, new: Rows, threshold: float) -> list[str]:
    """The cells of a setting from `instances` on; none if it has no time on both sides."""
    pairs = paired(new, old)
    pairs = pairs[~(pairs["above_cut"] & pairs["below_cut"])]
    if pairs.empty:
        return []
    ratio = typical_ratio(pairs)
    times = (duration(np.exp(np.log(pairs[side]).mean())) for side in ("below", "above"))
    interval = _interval(ratio) + " *" * (ratio.instances < LEAST_INSTANCES)
    verdict = ""
    if ratio.interval.high * threshold < 1:
        verdict = "faster, or the old core was shared" if old["is_disturbed"].any() else "faster"
    return [str(ratio.instances), *times, ratio.value.text(), interval, verdict]


def compare(old: Path, new: Path | None, tolerance: float, selection: Selection) -> Changes:
    """Compare two files, or the last two versions in one. A time is the median of its samples.

    A setting is worse if it is slower beyond `tolerance`, fails, or is missing from the new side.
    """
    both = _sides(old, new)
    before, after = where(both, is_new=False), where(both, is_new=True)
    remarks = [f"Old: {_versions(before)}. New: {_versions(after)}."]
    if set(before["cpu"].unique()) != set(after["cpu"].unique()):
        remarks.append("The CPUs differ, so the ratios compare machines as well as code.")
    for name, side in (("Old", before), ("New", after)):
        if shared := sharing_remark(side["seconds"], side["cpu_seconds"]):
            remarks.append(f"{name}: {shared} There, built-in algorithms count by CPU time.")
    both = _with_undisturbed_times(both)
    rows = prepare(both, ["is_new"]).assign(
        is_disturbed=lambda rows: both["is_disturbed"][rows.index]
    )
    rows = selection.checked(both).of(rows)
    lone = ~rows.duplicated(["key", "setting"], keep=False)
    if lone.all():
        raise InputError("the two sides share no instance and setting; run both on the same ones")
    if lone.any():
        remarks += _unmatched(rows, lone)
    lines, worse = [], []
    for (workload, setting), group in rows.groupby(["workload", "setting"], observed=True):
        sides = where(group, is_new=False), where(group, is_new=True)
        found = [*_failures(*sides), *_omissions(*sides), *_slowdowns(*sides, 1 + tolerance)]
        worse += [f"{setting} on {workload}: {each}" for each in found]
        if cells := _line(*sides, 1 + tolerance):
            lines.append(
                [str(workload), str(setting), *cells[:-1], "worse" if found else cells[-1]]
            )
    return Changes(lines, worse, remarks)
