"""One table for a paper: every setting's time as a multiple of a baseline's."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from paretobench.errors import InputError
from paretobench.report import wording
from paretobench.report.comparison import Span
from paretobench.report.intervals import (
    CONFIDENCE,
    LEAST_INSTANCES,
    LONE_MARGIN,
    Estimate,
    paired,
    time_ratio,
)
from paretobench.report.rows import Rows, split, timed, where
from paretobench.report.tables import PrintedTable
from paretobench.report.wording import duration, number

LINES_IN_A_COLUMN = 55
"""About so many fit on a page of a two-column article."""


@dataclass(frozen=True)
class Line:
    """One setting against the baseline, on the instances of one workload and n that both have."""

    workload: str
    n: float
    setting: str
    name: str
    against: str
    time: Span
    ratio: Estimate
    is_wrong: bool
    is_against_exact: bool
    """Whether it approximates, where the baseline ran only exactly."""


def _baseline_rows(rows: Rows, algo: str, options: str) -> Rows:
    own = where(rows, algo=algo)
    choices = [*own["options"].unique()]
    wanted = sorted(options.split())
    found = [each for each in choices if sorted(each.split()) == wanted]
    found = found or choices * (len(choices) == 1 and not options)
    if not found:
        named = ", ".join(repr(f"{algo} {each}".strip()) for each in choices)
        raise InputError(
            f"--baseline: name one of {named}"
            if named
            else f"--baseline: no chosen row is of {algo}"
        )
    return where(own, options=found[0])


def _lines(workload: str, rows: Rows, base: Rows) -> Iterator[Line]:
    """At the n that most settings share with the baseline, or else at their own largest."""
    met = {}
    for setting, runs in split(rows, "setting"):
        mode, t = runs[["mode", "t"]].iloc[0]
        alike = where(base, mode=mode, t=t) if mode != "exact" else base[:0]
        rival = alike if len(timed(alike)) else where(base, mode="exact")
        if len(pairs := paired(runs, rival)):
            met[setting] = runs, rival, pairs
    sizes = [n for _, _, pairs in met.values() for n in pairs["n"].unique()]
    usual = max(set(sizes), key=lambda n: (sizes.count(n), n), default=0)
    for setting, (runs, rival, pairs) in met.items():
        n = usual if usual in set(pairs["n"].unique()) else pairs["n"].max()
        pairs, mean = pairs[pairs["n"] == n], pairs["above"][pairs["n"] == n].mean()
        yield Line(
            *(workload, float(n), setting, _name(runs), rival["setting"].iloc[0]),
            Span(mean, math.inf if pairs["above_cut"].any() else mean),
            time_ratio(pairs),
            is_wrong=any((each["status"] == "wrong").any() for each in (runs, rival)),
            is_against_exact=runs["mode"].iloc[0] != rival["mode"].iloc[0],
        )


def against_baseline(shown: Rows, every: Rows, algo: str, options: str) -> list[Line]:
    """A line for each workload and setting of `shown`. The baseline's rows are among `every`."""
    base = _baseline_rows(every, algo, options)
    lines = []
    for workload, rows in split(shown, "workload"):
        found = _lines(workload, rows, where(base, workload=workload))
        lines += sorted(
            found, key=lambda line: (-line.n, line.against, line.setting != line.against)
        )
    if all(line.setting == line.against for line in lines):
        raise InputError(f"--baseline: no other setting has finished an instance that {algo} has")
    return lines


def _name(rows: Rows) -> str:
    """A setting as a paper prints it: an exact one without its mode."""
    algo, mode, t, options = rows[["algo", "mode", "t", "options"]].iloc[0]
    words = [wording.algorithm(algo), "" if mode == "exact" else wording.mode(mode, t)]
    return " ".join(filter(None, [*words, wording.parameters(algo, options)]))


def _cells(line: Line) -> list[str]:
    """The ratio and its interval."""
    value, interval = line.ratio.value, line.ratio.interval
    if line.setting == line.against:
        return ["1", ""]
    if line.is_wrong:
        return ["wrong", ""]
    ends = f"{number(interval.low)}–{number(interval.high)}"
    mark = "†" * (line.ratio.instances < LEAST_INSTANCES)
    return [
        value.text() + "*" * line.is_against_exact,
        (ends if value.low == value.high else interval.text()) + mark,
    ]


def for_print(lines: list[Line], baseline: str) -> PrintedTable:
    """Narrow enough for one column of two. The first column is meant as a subheading."""
    cells = [
        [
            wording.joined(each.workload, f"n = {number(each.n)}" * bool(each.n)),
            each.name,
            each.time.text(duration),
            *_cells(each),
        ]
        for each in lines
    ]
    notes = {
        "≥": "≥ and ≤ mark a time-out.",
        "*": "* Against the exact baseline.",
        "†": f"† Under {LEAST_INSTANCES} instances, so just a factor of {LONE_MARGIN} either way.",
    }
    printed = "".join(cell for line in cells for cell in line[2:]).replace("≤", "≥")
    caption = (
        f"Mean running time, and its ratio to that of {wording.algorithm(baseline)} on the same "
        f"instances, with the {CONFIDENCE:.0%} interval. Below 1 is faster."
    )
    return PrintedTable(
        "baseline",
        " ".join([caption, *(note for mark, note in notes.items() if mark in printed)]),
        {"instances of": "l", "setting": "l", "time": "r", "ratio": "r", "interval": "r"},
        cells,
    )


def for_programs(lines: list[Line]) -> PrintedTable:
    """The same in plain numbers. After a time-out, a time or ratio is the bound that is known."""

    def plain(*values: float) -> list[str]:
        return [f"{value:.5g}" if 0 < value < math.inf else "" for value in values]

    headings = ["instances_of", "n", "setting", "baseline", "instances", "seconds"]
    return PrintedTable(
        "baseline",
        "",
        dict.fromkeys([*headings, "ratio", "low", "high", "remark"], "l"),
        [
            [
                *(each.workload, f"{each.n:.0f}" * bool(each.n), each.setting, each.against),
                *(str(each.ratio.instances), *plain(each.time.low)),
                *(
                    plain(1, 0, 0)
                    if each.setting == each.against
                    else plain(value.low or value.high, interval.low, interval.high)
                ),
                wording.joined(
                    "wrong" * each.is_wrong,
                    "time-out" * (value.low < value.high),
                    "few instances" * (each.ratio.instances < LEAST_INSTANCES),
                ),
            ]
            for each in lines
            for value, interval in [(each.ratio.value, each.ratio.interval)]
        ],
    )
