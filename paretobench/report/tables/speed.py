"""A table for each experiment of a config: its first algorithm against all the others."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from paretobench.algorithms.registry import ALGORITHMS
from paretobench.errors import InputError
from paretobench.formats.atomic import replacing
from paretobench.formats.config import MODEL_MODES, Experiment
from paretobench.formats.results import read_results
from paretobench.report.rows import sources
from paretobench.report.rows.filters import PUBLISHED
from paretobench.report.rows.means import Bounds, fastest_first, mean_time
from paretobench.report.rows.preparation import prepare
from paretobench.report.rows.query import Rows, groups, timed, where
from paretobench.report.tables.ratios import Ratio, pair, ratios
from paretobench.report.tables.table import as_markdown
from paretobench.report.wording import duration, number

_MANY_INSTANCES = 20


def _fastest(rivals: list[Ratio], algos: Sequence[str]) -> Ratio | None:
    own = (each for each in rivals if each.algo in algos)
    return min(own, key=lambda each: each.time, default=None)


def _cell(rival: Ratio | None, *, named: bool) -> str:
    if rival is None:
        return ""
    details = "wrong" if rival.is_discredited else f"{rival.estimate.value.text()}×"
    if rival.estimate.instances >= _MANY_INSTANCES and rival.time.is_exact:
        factors = rival.pairs["time"] / rival.pairs["base_time"]
        details += f"; median {factors.median():.2f}×; wins {(factors < 1 / 1.1).mean():.1%}"
    text = f"{rival.time.text(duration)} ({details})"
    return f"{rival.algo}, {text}" if named else text


def _check(ours: Rows) -> str:
    if ours["discredited"].any():
        return "wrong"
    if ours["checked"].str.startswith("no").any() or ours["timed_out"].any():
        return "no"
    return "sample" if ours["checked"].str.contains("sample").any() else "full"


def _lines(rows: Rows, algos: Sequence[str]) -> Iterator[tuple[dict[str, str], float]]:
    """The cells for each input, and the first algorithm's time over the best built-in one's.

    An algorithm counts with its fastest parameters, and a rival only if it ran on all the
    instances of the first algorithm.
    """
    first, *others = algos
    published = [algo for algo in others if algo in PUBLISHED]
    built_in = [algo for algo in others if algo in ALGORITHMS]
    times: dict[tuple[str, float], Bounds] = {}
    own, by_input = where(rows, algo=first), defaultdict(list)
    for each in ratios(pair(where(rows, algo=tuple(others)), own, same=("mode", "t"))):
        by_input[each.workload, each.n, each.base_setting].append(each)
    for group in groups(own, "workload", "mode", "t", "n"):
        ours = fastest_first(group)[0] if group["setting"].nunique() > 1 else group
        workload, setting, mode, t, n = ours.iloc[0][["workload", "setting", "mode", "t", "n"]]
        rivals = [each for each in by_input[workload, n, setting] if len(each.pairs) == len(ours)]
        name = workload if mode == "exact" else f"{workload}, {mode} t={t:g}"
        time = times[name, n] = mean_time(ours)
        cells = {"input": name, "n": number(n) if n else "", first: time.text(duration)}
        for solver in (algo for algo in others if algo not in ALGORITHMS):
            cells[solver] = _cell(rival := _fastest(rivals, [solver]), named=False)
            if rival and mode in MODEL_MODES and rival.pairs["output_size"].notna().any():
                cells[solver] += f", {number(rival.pairs['output_size'].mean())} points"
        heading = published[0] if len(published) == 1 else "the paper's best"
        cells[heading] = _cell(_fastest(rivals, published), named=len(published) > 1)
        best = None if built_in == published else _fastest(rivals, built_in)
        cells["best single algorithm"] = _cell(best, named=True)
        smaller, peak = times.get((name, n / 10)), ours["peak_bytes"].max() / 1e6
        cells["growth"] = f"{(time / smaller).text()}×" if n and smaller else ""
        cells["points"] = number(ours["output_size"].mean())
        cells["peak memory"] = "" if math.isnan(peak) else f"{number(peak)} MB"
        cells["check"] = _check(ours)
        yield cells, (time / best.time).low if best else 0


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
