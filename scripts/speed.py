"""The speed benchmark: Markdown tables of ratios measured in one run, on one core.

    python scripts/speed.py [TABLE]... [--routes INSTANCE_FILE]...

Without names it prints every table but `equal`. It needs a C compiler and the extra `dev`.
"""

import functools
import os
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from unittest import mock

import click
import flint
import moocore
import numpy as np
from speed_inputs import PAPER, RESISTING, WIDE, pair
from speed_tools import Run, agreeing, baseline, best_seconds, measured, ours

from paretobench import pareto_front, pareto_sum
from paretobench.algorithms import cdxz_counts
from paretobench.algorithms.registry import ALGORITHMS
from paretobench.bench.cores import allowed_cores
from paretobench.bench.provenance import describe_process
from paretobench.formats.fronts import read_fronts
from paretobench.formats.fronts.writer import format_rows
from paretobench.formats.instances import read_instances
from paretobench.primitives.types import Points
from paretobench.report.wording import duration, number

Rows = Iterator[Sequence[object]]
"""A table, its header first."""
SAMPLED_ROWS = 200
"""At n = 10^6 the C baseline does one row in so many."""


def _times(slow: float, fast: float) -> str:
    return f"{number(slow / fast)}×"


def _ratio_row(slow: Run, fast: Run) -> list[str]:
    return [duration(slow.seconds), duration(fast.seconds), _times(slow.seconds, fast.seconds)]


def _memory(run: Run) -> str:
    return f"{number(run.megabytes)} MB"


def _with_sum_size(name: str, slow: Run, fast: Run) -> list[str]:
    return [name, *_ratio_row(slow, fast), f"{len(fast.result):,}", _memory(fast)]


def headline() -> Rows:
    yield "input", "n", "C BSC", "auto", "ratio", "time over n/10", "peak memory"
    for family, maker in PAPER.items():
        before = None
        for power in (5, 6, 7):
            p, q = pair(maker, 10**power)
            auto, cells = ours(p, q), None
            if power == 5:
                agreeing(bsc := baseline("bsc", p, q), auto)
                cells = _ratio_row(bsc, auto)
            elif power == 6:
                cells = _ratio_row(baseline("bsc", p, q, SAMPLED_ROWS), auto)
            growth = _times(auto.seconds, before) if before else ""
            cells = cells or ["", duration(auto.seconds), ""]
            yield family, f"10^{power}", *cells, growth, _memory(auto)
            before = auto.seconds


def _as_integers(p: Points, q: Points) -> list[Points]:
    """Floats on a grid of 2^40 steps, since the C baseline takes only integers."""
    scale = 1 if p.dtype.kind == "i" else 2**40 / max(p.max(), q.max())
    return [pareto_front((front * scale).astype(np.int64)) for front in (p, q)]


def wide() -> Rows:
    yield "input", "C SC", "auto", "ratio", "points in the sum", "peak memory"
    for family, maker in WIDE.items():
        for n in (10_000, 40_000) if "linear" in family else (10_000, 40_000, 100_000):
            p, q = pair(maker, n)
            grid = _as_integers(p, q)
            agreeing(sc := baseline("sc", *grid), Run(0, pareto_sum(*grid)))
            yield _with_sum_size(f"{family}, n = {n:,}", sc, ours(p, q))


def resisting() -> Rows:
    yield "input", "C BSC", "auto", "ratio", "points in the sum", "peak memory"
    cases = [(name, maker, 1) for name, maker in RESISTING.items()]
    for name in ("near-linear", "even lattice", "pattern of period 7", "wavy, period 40"):
        cases.append((f"{name}, 4,000 + 400,000 points", {**PAPER, **RESISTING}[name], 100))
    for name, maker, ratio in cases:
        p, q = pair(maker, 40_000, ratio)
        agreeing(bsc := baseline("bsc", p, q), auto := ours(p, q))
        yield _with_sum_size(name, bsc, auto)


def small(routes: Sequence[Path]) -> Rows:
    yield "input", "instances", "the paper's best", "its mean time", "auto", "ratio"
    groups = {file.stem: [(i.p, i.q) for i in read_instances(file)] for file in routes}
    groups["range, n = 10"] = [pair(PAPER["range"], 10)] * 1000
    for name, instances in groups.items():
        totals: dict[str, float] = {}
        for algo in ("auto", *(a.name for a in ALGORITHMS.values() if not a.ours)):
            totals[algo] = 0.0
            for p, q in instances:
                call = functools.partial(pareto_sum, p, q, algo=algo)
                agreeing(Run(0, call()), Run(0, pareto_sum(p, q)))
                totals[algo] += best_seconds(call) / len(instances)
                if totals[algo] > 10 * totals["auto"]:  # out of the race
                    break
        auto, best = totals.pop("auto"), min(totals, key=totals.__getitem__)
        yield name, f"{len(instances):,}", best, *_ratio_row(Run(totals[best], 0), Run(auto, 0))


def _by_broadcasting(p: Points, q: Points) -> Points:
    front: Points = moocore.filter_dominated((p[:, None] + q[None]).reshape(-1, 2))
    return front[front[:, 0].argsort()]


def numpy() -> Rows:
    yield "input", "NumPy and moocore", "auto", "ratio", "their peak memory", "ours"
    for family in ("range", "range, floats"):
        for n in (100, 1000, 5000):
            p, q = pair({**PAPER, **WIDE}[family], n)
            agreeing(
                usual := measured(functools.partial(_by_broadcasting, p, q)), auto := ours(p, q)
            )
            yield f"{family}, n = {n:,}", *_ratio_row(usual, auto), _memory(usual), _memory(auto)


def kernels() -> Rows:
    yield "algorithm", "n", "beside", "C", "ours", "share of the C time"
    for algo, rival in (("bsc", "bsc"), ("sc", "sc"), ("simd", "bsc")):
        for n in (10_000, 40_000):
            p, q = pair(PAPER["range"], n)
            agreeing(c := baseline(rival, p, q), run := ours(p, q, algo=algo))
            yield algo, f"{n:,}", rival, *_ratio_row(c, run)[:2], f"{run.seconds / c.seconds:.2f}"


def transfer() -> Rows:
    yield "near-linear, t = 10", "FLINT's product", "to and from FLINT", "share", "peak memory"
    for n in (10**5, 10**6):
        p, q = pair(PAPER["near-linear"], n)
        with (
            mock.patch.object(cdxz_counts, "to_flint", wraps=cdxz_counts.to_flint) as there,
            mock.patch.object(cdxz_counts, "from_flint", wraps=cdxz_counts.from_flint) as back,
        ):
            whole = ours(p, q, algo="cdxz", t=10, weak=True)
        steps = [(cdxz_counts.to_flint, call.args) for call in there.call_args_list[-2:]]
        factors = [function(*arguments) for function, arguments in steps]
        steps += [(cdxz_counts.from_flint, back.call_args.args), (flint.fmpz.__mul__, factors)]
        *moves, product = (best_seconds(functools.partial(f, *given)) for f, given in steps)
        share = f"{sum(moves) / product:.2f}"
        yield f"n = {n:,}", duration(product), duration(sum(moves)), share, _memory(whole)


def files() -> Rows:
    yield "a million rows of", "writing", "reading", "peak memory of reading"
    real = np.random.default_rng(0).random((2, 10**6))
    whole = (real * 1e7).astype(np.int64)
    kinds = {"integers": (whole, 0), "3 decimals": (whole, 3), "floats of 17 digits": (real, 0)}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "front.csv")

        def write(columns: Points, places: int) -> None:
            file.write_bytes(b"".join(format_rows(list(columns), [places] * 2, ",")))

        for name, numbers in kinds.items():
            writing = best_seconds(functools.partial(write, *numbers))
            reading = measured(lambda: read_fronts([file]))
            yield name, duration(writing), duration(reading.seconds), _memory(reading)


def equal() -> Rows:
    yield "input, n = 10^5", "points on which auto and bsc agree"
    for family, maker in {**PAPER, **RESISTING}.items():
        p, q = pair(maker, 10**5)
        agreeing(auto := Run(0, pareto_sum(p, q)), Run(0, pareto_sum(p, q, algo="bsc")))
        yield family, f"{len(auto.result):,}"


TABLES = (headline, wide, resisting, small, numpy, kernels, transfer, files, equal)
NAMED: dict[str, Callable[..., Rows]] = {table.__name__: table for table in TABLES}


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice(list(NAMED)))
@click.option(
    "--routes", multiple=True, type=click.Path(exists=True, dir_okay=False, path_type=Path)
)
def main(names: Sequence[str], routes: Sequence[Path]) -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, allowed_cores()[:1])
    print(", ".join(f"{key} {value}" for key, value in describe_process().items() if key != "host"))
    for name in names or list(NAMED)[:-1]:
        print(f"\n## {name}\n")
        for place, row in enumerate(small(routes) if name == "small" else NAMED[name]()):
            print("|", " | ".join(map(str, row)), "|", flush=True)
            if not place:
                print("| --- |" + " ---: |" * (len(row) - 1))


if __name__ == "__main__":
    main()
