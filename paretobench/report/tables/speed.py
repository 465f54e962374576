"""A table for each experiment of a config: its first algorithm against all the others."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from paretobench.errors import InputError
from paretobench.formats.atomic import replacing
from paretobench.formats.config import MODEL_MODES, Experiment
from paretobench.formats.families import COLLECTED
from paretobench.formats.results import read_results
from paretobench.report.rows import sources
from paretobench.report.rows.filters import PUBLISHED
from paretobench.report.rows.means import fastest_first, mean_time
from paretobench.report.rows.preparation import prepare
from paretobench.report.rows.query import Rows, groups, timed, where
from paretobench.report.tables.ratios import Ratio, pair, ratios
from paretobench.report.tables.table import as_markdown
from paretobench.report.wording import duration, joined, number

_MANY_INSTANCES = 20
_PUBLISHED_HEADING = "fastest published"
_FAILURES = {"wrong": "wrong", "error": "failed", "memory": "out of memory", "skipped": "too slow"}
"""What a cell says if a rival has no time. `skipped` follows a time-out on a smaller input."""
_LEGEND = """\
Brackets hold a rival's time over that of the first algorithm: below 1×, the rival is faster.
≥ marks a time-out. On many instances, the brackets add the median ratio, and how often the rival
wins by over 10%. Where several algorithms or parameters share a column, it names the fastest.
An input is a family of instances with the options that are not its default; `real` means floats.
The last columns are of the first algorithm: the size of its answer, the memory that it took, and
whether the answer was checked in full or on a sample.
"""


def _columns(rivals: Sequence[str]) -> dict[str, list[str]]:
    """The rivals under each heading. Several published algorithms share one column."""
    published = [algo for algo in rivals if algo in PUBLISHED]
    if len(published) < 2:
        return {algo: [algo] for algo in rivals}
    columns = {algo: [algo] for algo in rivals if algo not in published}
    return {_PUBLISHED_HEADING: published} | columns


def _cell(rival: Ratio, *, is_named: bool) -> str:
    """A rival's time and ratio, after its name or its parameters."""
    details = "wrong" if rival.is_discredited else f"{rival.estimate.value.text()}×"
    if rival.estimate.instances >= _MANY_INSTANCES and rival.time.is_exact:
        factors = rival.pairs["time"] / rival.pairs["base_time"]
        details += f"; median {factors.median():.2f}×; wins {(factors < 1 / 1.1).mean():.1%}"
    text = f"{rival.time.text(duration)} ({details})"
    if rival.mode in MODEL_MODES and rival.pairs["output_size"].notna().any():
        text += f", {number(rival.pairs['output_size'].mean())} points"
    return joined(rival.algo if is_named else "", rival.pairs["options"].iloc[0], text)


def _failure(rows: Rows) -> str:
    """Why these rows of a rival give no time, or "" if it does not take the input."""
    statuses = set(rows["status"])
    return next((words for status, words in _FAILURES.items() if status in statuses), "")


def _check(ours: Rows) -> str:
    if ours["discredited"].any():
        return "wrong"
    if ours["checked"].str.startswith("no").any() or ours["timed_out"].any():
        return "no"
    return "sample" if ours["checked"].str.contains("sample").any() else "full"


def _lines(rows: Rows, algos: Sequence[str]) -> Iterator[dict[str, str]]:
    """The cells for each input, by their headings.

    An algorithm counts with its fastest parameters, and a rival only if it ran on all the
    instances of the first algorithm.
    """
    first, *others = algos
    own, by_input = timed(where(rows, algo=first)), defaultdict(list)
    for each in ratios(pair(where(rows, algo=tuple(others)), own, same=("mode", "t"))):
        by_input[each.workload, each.n, each.base_setting].append(each)
    for group in groups(own, "workload", "mode", "t", "n"):
        ours = fastest_first(group)[0] if group["setting"].nunique() > 1 else group
        workload, setting, mode, t, n = ours.iloc[0][["workload", "setting", "mode", "t", "n"]]
        rivals = [each for each in by_input[workload, n, setting] if len(each.pairs) == len(ours)]
        name = workload.removeprefix(f"{COLLECTED}, ")
        cells = {
            "input": name if mode == "exact" else f"{name}, {mode} t={t:g}",
            "n": number(n) if n else "",
            first: mean_time(ours).text(duration),
        }
        for heading, members in _columns(others).items():
            if candidates := [each for each in rivals if each.algo in members]:
                fastest = min(candidates, key=lambda each: each.time)
                cells[heading] = _cell(fastest, is_named=len(members) > 1)
            else:
                untimed = where(rows, algo=tuple(members), workload=workload, n=n, mode=mode)
                cells[heading] = _failure(untimed)
        peak = ours["peak_bytes"].max() / 1e6
        cells["points"] = number(ours["output_size"].mean())
        cells["peak memory"] = "" if math.isnan(peak) else f"{number(peak)} MB"
        cells["check"] = _check(ours)
        yield cells


def _table(name: str, rows: Rows, algos: Sequence[str]) -> str:
    lines = list(_lines(rows, algos))
    if not lines:
        return ""
    headings = [each for each in lines[0] if any(cells[each] for cells in lines)]
    table = [headings, ["---", *["---:"] * len(headings[1:])]]
    table += [[cells[each] for each in headings] for cells in lines]
    text = "".join(f"| {' | '.join(map(as_markdown, line))} |\n" for line in table)
    return f"## {as_markdown(name)}\n\n{text}"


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
        f"Python {last['python']}, NumPy {last['numpy']}, numba {last['numba']}.\n",
        _LEGEND,
    ]
    for name in dict.fromkeys(each.name for each in experiments):
        listed = [algo for each in experiments if each.name == name for algo in each.algo]
        own = table[[f" {name} " in f" {names} " for names in table["experiment"]]]
        if len(own):
            algos = list(dict.fromkeys(listed or ["auto", *own["algo"]]))
            parts.append(_table(name, prepare(own), algos))
    text = "\n".join(filter(None, parts))
    with replacing(target) as draft:
        draft.write_text(text, encoding="utf-8")
    return text
