"""Which code and which machine the rows come from. Several are never pooled in silence."""

from dataclasses import dataclass

import pandas as pd

from paretobench.report.wording import counted, joined, listed, printable

_SOURCE = ["code_version", "cpu"]
_APART = "The families differ in code or CPU, so times compare only within one."


@dataclass(frozen=True)
class Choice:
    """The rows to report on, and what the reader must know about that choice."""

    rows: pd.DataFrame
    remarks: list[str]
    pooled: str
    """The warning on every figure, table and claim when the times are in doubt."""
    apart: str = ""
    """The warning on figures of several families, where those have different sources."""


def _is_latest(table: pd.DataFrame, columns: list[str], within: list[str]) -> "pd.Series[bool]":
    source = table.groupby(columns, observed=True).ngroup()
    groups = [table[name] for name in within]
    return source == source.groupby(groups, observed=True).transform("last")


def choose(table: pd.DataFrame, *, mix: bool) -> Choice:
    """All rows if `mix`; otherwise, in each family, those of its last code, solvers and CPU."""
    if mix:
        return Choice(table, [], _pooled(table))
    names = table[[*_SOURCE, "family", "algo", "solver_version", "host", "fast_fft"]]
    current = _is_latest(names, _SOURCE, ["family"])
    latest = _is_latest(names[current], ["solver_version"], ["family", "algo"])
    current, remarks = latest.reindex(table.index, fill_value=False), []
    if not current.all():
        remarks.append(
            f"Left out {_describe(names[~current])}. Kept the version and CPU of each family's "
            f"last rows: {_describe(names[current])}. Pass --mix to pool them, or see "
            "`paretobench compare`."
        )
        table, names = table[current], names[current]
    families = names.drop_duplicates([*_SOURCE, "family"]).groupby(_SOURCE, observed=True)
    if apart := _APART * (families.ngroups > 1):
        each = (
            f"{listed(own['family'])} with code {code} on {cpu}" for (code, cpu), own in families
        )
        remarks.append(printable(f"{apart} Measured were {'; '.join(each)}."))
    pooled = (_pooled(own) for _, own in names.groupby("family", observed=True))
    return Choice(table, remarks, next(filter(None, pooled), ""), apart)


def left_out(table: pd.DataFrame, used: "pd.Index[int]") -> tuple[str, str]:
    """What gave way to a row of its instance and setting: of another source, and of its own."""
    if len(used) == len(table):
        return "", ""
    names = table[[*_SOURCE, "solver_version", "algo", "instance_digest", "mode"]]
    is_used = pd.Series(table.index.isin(used), table.index)
    has_kin = is_used.groupby([names[each] for each in names], observed=True).transform("any")
    is_lost = ~is_used & table["unfinished"].isna()
    reason = "for an instance and setting that another row has too."
    return (
        f"Left out {_describe(names[is_lost & ~has_kin])}, {reason} `paretobench compare` sets "
        "them side by side." * bool((is_lost & ~has_kin).any()),
        f"Left out {counted(same, 'row')} {reason}"
        if (same := int((is_lost & has_kin).sum()))
        else "",
    )


def _describe(rows: pd.DataFrame) -> str:
    outside = rows.loc[rows["solver_version"] != "", ["algo", "solver_version"]].drop_duplicates()
    sources = [f"code {code} on {cpu}" for code, cpu in rows[_SOURCE].drop_duplicates().to_numpy()]
    solvers = [f"solver {name} {version}" for name, version in outside.to_numpy()]
    return printable(f"{counted(len(rows), 'row')} of {joined(*sources, *solvers)}")


def _pooled(rows: pd.DataFrame) -> str:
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
