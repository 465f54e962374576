"""One table for a paper: every setting's time as a multiple of a baseline's."""

import math
from collections import Counter

import pandas as pd

from paretobench.errors import InputError
from paretobench.report import wording
from paretobench.report.rows.query import Rows, groups, where
from paretobench.report.rows.selection import algo_and_options
from paretobench.report.tables.intervals import CONFIDENCE, LEAST_INSTANCES, LONE_MARGIN
from paretobench.report.tables.ratios import Ratio, pair, ratios
from paretobench.report.tables.table import PrintedTable

_LINES_ON_A_PAGE = 55
_NOTES = {
    "≥": "≥ and ≤ mark a time-out.",
    "*": "* Against the exact baseline.",
    "†": f"† Under {LEAST_INSTANCES} instances, so just a factor of {LONE_MARGIN} either way.",
}


def against_baseline(shown: Rows, every: Rows, name: str) -> list[Ratio]:
    """A ratio for each workload and setting of `shown`. The baseline's rows are among `every`."""
    algo, options = algo_and_options(name, every)
    base = _baseline_rows(every, algo, options)
    found = [each for rows in groups(shown, "workload") for each in _on_workload(rows, base)]
    if all(each.setting == each.base_setting for each in found):
        raise InputError(f"--baseline: no other setting has finished an instance that {algo} has")
    return found


def _baseline_rows(rows: Rows, algo: str, options: str) -> Rows:
    """The rows with exactly these options. They need no naming if there are no others."""
    own = where(rows, algo=algo)
    choices = [*own["options"].unique()]
    if not choices:
        raise InputError(f"--baseline: no chosen row is of {algo}")
    for each in choices:
        if sorted(each.split()) == sorted(options.split()) or (len(choices) == 1 and not options):
            return where(own, options=each)
    named = ", ".join(repr(f"{algo} {each}".strip()) for each in choices)
    raise InputError(f"--baseline: name one of {named}")


def _on_workload(rows: Rows, base: Rows) -> list[Ratio]:
    """Each setting against the baseline at its mode and t, or else against the exact baseline.

    A setting is shown at the n that most settings have, or else at its own largest.
    """
    alike = pair(rows, base, same=("mode", "t"))
    others = pair(rows[~rows["setting"].isin(alike["setting"])], where(base, mode="exact"))
    found = ratios(pd.concat([alike, others]))
    counts = Counter(each.n for each in found)
    usual = max(counts, key=lambda n: (counts[n], n), default=0)
    sizes = {each.setting: each.n for each in found}  # the largest comes last
    sizes |= {each.setting: usual for each in found if each.n == usual}
    return sorted(
        (each for each in found if each.n == sizes[each.setting]),
        key=lambda each: (-each.n, each.base_setting, each.setting != each.base_setting),
    )


def fits_a_page(found: list[Ratio]) -> bool:
    """Whether the table, with a subheading for each workload, fits a two-column article."""
    return len(found) + 2 * len({each.workload for each in found}) <= _LINES_ON_A_PAGE


def _printed_line(ratio: Ratio) -> list[str]:
    t, options, base_mode = ratio.pairs[["t", "options", "base_mode"]].iloc[0]
    words = [wording.algorithm(ratio.algo), wording.parameters(ratio.algo, options)]
    if ratio.mode != "exact":
        words.insert(1, wording.mode(ratio.mode, t))
    instances = wording.joined(ratio.workload, f"n = {wording.number(ratio.n)}" if ratio.n else "")
    cells = [instances, " ".join(words).rstrip(), ratio.time.text(wording.duration)]
    if ratio.setting == ratio.base_setting:
        return [*cells, "1", ""]
    if ratio.is_discredited:
        return [*cells, "wrong", ""]
    value = ratio.estimate.value.text() + ("" if ratio.mode == base_mode else "*")
    interval = ratio.estimate.ends("–") + ("†" if ratio.estimate.has_few_instances else "")
    return [*cells, value, interval]


def for_print(found: list[Ratio], baseline: str) -> PrintedTable:
    """The table for one column of an article. Its first column is meant as a subheading."""
    lines = [_printed_line(each) for each in found]
    printed = "".join(cell for line in lines for cell in line[2:]).replace("≤", "≥")
    caption = (
        f"Mean running time, and its ratio to that of {wording.algorithm(baseline)} on the same "
        f"instances, with the {CONFIDENCE:.0%} interval. Below 1 is faster."
    )
    caption = " ".join([caption, *(note for mark, note in _NOTES.items() if mark in printed)])
    headings = ["instances of", "setting", "time", "ratio", "interval"]
    return PrintedTable("baseline", caption, headings, "llrrr", lines)


def _numeric_line(ratio: Ratio) -> list[str]:
    value, interval = ratio.estimate.value, ratio.estimate.interval
    numbers = [ratio.time.low, value.low or value.high, interval.low, interval.high]
    if ratio.setting == ratio.base_setting:
        numbers[1:] = 1, math.nan, math.nan
    remarks = {
        "wrong": ratio.is_discredited,
        "time-out": not value.is_exact,
        "few instances": ratio.estimate.has_few_instances,
    }
    return [
        *(ratio.workload, f"{ratio.n:.0f}" if ratio.n else "", ratio.setting, ratio.base_setting),
        str(ratio.estimate.instances),
        *(f"{each:.5g}" if 0 < each < math.inf else "" for each in numbers),
        wording.joined(*(remark for remark, applies in remarks.items() if applies)),
    ]


def for_programs(found: list[Ratio]) -> PrintedTable:
    """The table in bare numbers. After a time-out, a time or ratio is the bound that is known."""
    headings = ["instances_of", "n", "setting", "baseline", "instances", "seconds", "ratio"]
    headings += ["low", "high", "remark"]
    return PrintedTable("baseline", "", headings, "", [*map(_numeric_line, found)])
