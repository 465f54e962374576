"""Which code and which machine the rows come from. Several are never pooled in silence."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from paretobench.report.wording import counted, joined, listed, printable

_SOURCE = ["code_version", "cpu"]
_FAMILIES_DIFFER = "The families differ in code or CPU, so times compare only within one."


@dataclass(frozen=True)
class Choice:
    """The rows to report on, and what the reader must know about that choice."""

    rows: pd.DataFrame
    remarks: list[str]
    warning: str
    """The warning on every figure, table and claim when the times are in doubt."""
    across_families: str = ""
    """The warning on figures of several families, where those have different sources."""


def ages(table: pd.DataFrame, version: list[str], within: list[str]) -> "pd.Series[float]":
    """In each group `within`: 1 for the rows of its last row's version, 2 for the one before."""
    places = pd.Series(np.arange(len(table)), table.index)
    kind = [table[name] for name in within]
    by_version = places.groupby([*kind, *(table[name] for name in version)], observed=True)
    return by_version.transform("max").groupby(kind, observed=True).rank("dense", ascending=False)


def choose(table: pd.DataFrame, *, mix: bool) -> Choice:
    """All rows if `mix`; otherwise, in each family, those of its last code, solvers and CPU."""
    if mix:
        return Choice(table, [], _mixing_warning(table))
    names = table[[*_SOURCE, "family", "algo", "solver_version", "host", "fast_fft"]]
    current = ages(names, _SOURCE, ["family"]) == 1
    latest = ages(names[current], ["solver_version"], ["family", "algo"]) == 1
    current, remarks = latest.reindex(table.index, fill_value=False), []
    if not current.all():
        remarks.append(
            f"Left out {_describe(names[~current])}. Kept the version and CPU of each family's "
            f"last rows: {_describe(names[current])}. Pass --mix to pool them, or see "
            "`paretobench compare`."
        )
        table, names = table[current], names[current]
    families = names.drop_duplicates([*_SOURCE, "family"]).groupby(_SOURCE, observed=True)
    differ = _FAMILIES_DIFFER if families.ngroups > 1 else ""
    if differ:
        each = (
            f"{listed(own['family'])} with code {code} on {cpu}" for (code, cpu), own in families
        )
        remarks.append(printable(f"{differ} Measured were {'; '.join(each)}."))
    warnings = (_mixing_warning(own) for _, own in names.groupby("family", observed=True))
    return Choice(table, remarks, next(filter(None, warnings), ""), differ)


def left_out(table: pd.DataFrame, used: "pd.Index[int]") -> tuple[str, str]:
    """Two sentences on the duplicates that `prepare` dropped: of other sources, and the rest."""
    if len(used) == len(table):
        return "", ""
    names = table[[*_SOURCE, "solver_version", "algo", "instance_digest", "mode"]]
    is_used = pd.Series(table.index.isin(used), table.index)
    same_source = is_used.groupby([names[each] for each in names], observed=True).transform("any")
    is_lost = ~is_used & table["unfinished"].isna()
    foreign, own = names[is_lost & ~same_source], names[is_lost & same_source]
    reason = "for an instance and setting that another row has too."
    advice = "`paretobench compare` sets them side by side."
    return (
        f"Left out {_describe(foreign)}, {reason} {advice}" if len(foreign) else "",
        f"Left out {counted(len(own), 'row')} {reason}" if len(own) else "",
    )


def _describe(rows: pd.DataFrame) -> str:
    outside = rows.loc[rows["solver_version"] != "", ["algo", "solver_version"]].drop_duplicates()
    sources = [f"code {code} on {cpu}" for code, cpu in rows[_SOURCE].drop_duplicates().to_numpy()]
    solvers = [f"solver {name} {version}" for name, version in outside.to_numpy()]
    return printable(f"{counted(len(rows), 'row')} of {joined(*sources, *solvers)}")


def _mixing_warning(rows: pd.DataFrame) -> str:
    counts = {
        "code version": rows["code_version"].nunique(),
        "CPU model": rows["cpu"].nunique(),
        "host": rows["host"].nunique(),
        "FLINT build": rows["fast_fft"].nunique(),
    }
    for name, count in rows.groupby("algo", observed=True)["solver_version"].nunique().items():
        counts[f"{printable(str(name))} version"] = count
    several = joined(*(counted(count, thing) for thing, count in counts.items() if count > 1))
    return f"Mixes rows from {several}." if several else ""
