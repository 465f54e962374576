"""A table for each experiment of a config: its first algorithm against all the others."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from paretobench.algorithms.registry import ALGORITHMS
from paretobench.errors import InputError
from paretobench.formats.atomic import replacing
from paretobench.formats.config import MODEL_MODES, Experiment
from paretobench.formats.results import read_results
from paretobench.report import sources
from paretobench.report.comparison import Span, mean_time
from paretobench.report.documents import as_markdown
from paretobench.report.rows import PAPERS, Rows, prepare, split, timed, where
from paretobench.report.wording import duration, number

_BEST_PUBLISHED, _BEST_SINGLE = "the paper's best", "best single algorithm"
MANY_INSTANCES = 20


def _fastest(rows: Rows, ours: Rows) -> Rows:
    """The rows of the algorithm with the least time, of those that met all of our instances."""
    met = [runs for _, runs in split(rows, "algo") if set(runs["key"]) == set(ours["key"])]
    return min(met, key=lambda r: (r["timed_out"].any(), mean_time(r).low), default=rows[:0])


def _ratio(above: Rows, below: Rows) -> Span:
    return mean_time(above) / mean_time(below)


def _against(rival: Rows, ours: Rows, named: bool) -> str:
    if rival.empty:
        return ""
    name = f"{rival['algo'].iloc[0]}, " if named else ""
    text = f"{name}{mean_time(rival).text(duration)} ({_ratio(rival, ours).text()}×"
    if len(ours) >= MANY_INSTANCES and not rival["timed_out"].any():
        leads = rival.set_index("key")["time"] / ours.set_index("key")["time"]
        text += f"; median {leads.median():.2f}×; wins {(leads < 1 / 1.1).mean():.1%}"
    return text + ")"


def _check(ours: Rows) -> str:
    if ours["checked"].str.startswith("no").any() or ours["timed_out"].any():
        return "no"
    return "sample" if ours["checked"].str.contains("sample").any() else "full"


def _megabytes(rows: Rows) -> str:
    peak = rows["peak_bytes"].max() / 1e6
    return "" if math.isnan(peak) else f"{number(peak)} MB"


def _lines(rows: Rows, algos: Sequence[str]) -> Iterator[tuple[dict[str, str], float]]:
    """The cells for each input, and the first algorithm's time over the best built-in one's."""
    first, *others = algos
    published = tuple(algo for algo in others if algo in PAPERS)
    built_in = tuple(algo for algo in others if algo in ALGORITHMS)
    earlier: dict[tuple[object, ...], Rows] = {}
    kind = ["workload", "mode", "t", "n"]
    for _, group in rows.groupby(kind, observed=True, dropna=False):
        workload, mode, t, n = group[kind].iloc[0]
        if (ours := where(group, algo=first)).empty:
            continue
        cells = {"input": f"{workload}" + (f", {mode} t={t:g}" if mode != "exact" else "")}
        cells |= {"n": number(n) if n else "", first: mean_time(ours).text(duration)}
        for algo in (algo for algo in others if algo not in ALGORITHMS):
            cells[algo] = _against(rival := _fastest(where(group, algo=algo), ours), ours, False)
            if mode in MODEL_MODES and rival["output_size"].notna().any():
                cells[algo] += f", {number(rival['output_size'].mean())} points"
        if published:
            rival = _fastest(where(group, algo=published), ours)
            cells[_BEST_PUBLISHED if published[1:] else published[0]] = _against(
                rival, ours, named=bool(published[1:])
            )
        best = _fastest(where(group, algo=built_in if built_in != published else ()), ours)
        cells[_BEST_SINGLE] = _against(best, ours, True)
        smaller = earlier.get((workload, mode, str(t), n / 10)) if n else None
        cells["growth"] = "" if smaller is None else f"{_ratio(ours, smaller).text()}×"
        earlier[workload, mode, str(t), n] = ours
        cells["points"] = number(ours["output_size"].mean())
        cells |= {"peak memory": _megabytes(ours), "check": _check(ours)}
        yield cells, 0 if best.empty else _ratio(ours, best).low


def _table(name: str, rows: Rows, algos: Sequence[str]) -> str:
    lines = list(_lines(rows, algos))
    if not lines:
        return ""
    headings = [each for each in lines[0][0] if any(cells[each] for cells, _ in lines)]
    table = [headings, ["---", *["---:"] * len(headings[1:])]]
    table += [[cells[each] for each in headings] for cells, _ in lines]
    text = f"## {as_markdown(name)}\n\n"
    text += "".join(f"| {' | '.join(map(as_markdown, line))} |\n" for line in table)
    cells, worst = max(lines, key=lambda line: line[1])
    if worst:
        text += (
            f"\nAt worst, {as_markdown(algos[0])} takes {worst:.2f} times the time of the best "
            f"single algorithm: on {as_markdown(cells['input'])}, n = {cells['n'] or 'mixed'}.\n"
        )
    return text


def write_tables(results: Path, experiments: Sequence[Experiment], target: Path) -> str:
    """Write the tables as Markdown, and return them. A time is the median of its samples."""
    table = read_results([results])
    if table.empty:
        raise InputError(f"{results}: there are no rows to compare")
    table = sources.choose(table, mix=False).rows
    table = table.assign(seconds=table["seconds_median"])
    last = table.iloc[-1]
    parts = [
        f"# Speed\n\n{last['cpu']}, one core; code {last['code_version']}, "
        f"Python {last['python']}, NumPy {last['numpy']}, numba {last['numba']}.\n"
        "Brackets hold a rival's time over that of the first algorithm, and ≥ marks a time-out.\n"
        "On many instances they add the median ratio, and how often the rival wins by over 10%.\n"
        "Growth is the time over that for a tenth of the points.\n"
    ]
    for name in dict.fromkeys(each.name for each in experiments):
        listed = [algo for each in experiments if each.name == name for algo in each.algo]
        own = table[[f" {name} " in f" {names} " for names in table["experiment"]]]
        if len(own):
            algos = list(dict.fromkeys(listed or ["auto", *own["algo"]]))
            parts.append(_table(name, timed(prepare(own)), algos))
    text = "\n".join(filter(None, parts))
    with replacing(target) as draft:
        draft.write_text(text, encoding="utf-8")
    return text
