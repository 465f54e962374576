"""Which code and which machine the rows come from. Several are never pooled in silence."""

from dataclasses import dataclass

import pandas as pd

from paretobench.report.wording import counted, joined, printable

_SOURCE = ["code_version", "cpu"]


@dataclass(frozen=True)
class Choice:
    """The rows to report on, and what the reader must know about that choice."""

    rows: pd.DataFrame
    remarks: list[str]
    pooled: str
    """The warning on every figure, table and claim when the rows have several sources."""


def choose(table: pd.DataFrame, *, mix: bool) -> Choice:
    """All rows if `mix`; otherwise those of the code, solvers and CPU model of the last rows."""
    remarks = []
    if not mix:
        current = (table[_SOURCE] == table[_SOURCE].iloc[-1]).all(axis="columns")
        versions = table[current].groupby("algo", observed=True)["solver_version"]
        current &= table["solver_version"] == versions.transform("last").reindex(table.index)
        if not current.all():
            remarks.append(
                f"Left out {_describe(table[~current])}. Kept the version and CPU of the last "
                f"rows: {_describe(table[current])}. Pass --mix to pool them."
            )
            table = table[current]
    pooled = _pooled(table)
    return Choice(table, [*remarks, pooled] if pooled else remarks, pooled)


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
    }
    for name, count in rows.groupby("algo", observed=True)["solver_version"].nunique().items():
        counts[f"{printable(str(name))} version"] = count
    several = joined(*(counted(count, thing) for thing, count in counts.items() if count > 1))
    return f"Mixes rows from {several}." if several else ""
