"""Writes made-up rows in the shape of the `paper` config, to see what `plot` needs for them.

    python scripts/made_up_grid.py FILE.csv [ROUTES]
    /usr/bin/time -v paretobench plot FILE.csv --out FOLDER

With the config's 100,000 routes, that is 5.2 million rows. Their times mean nothing.
"""

import hashlib
import random
import sys
from dataclasses import replace
from pathlib import Path

from paretobench.bench.planning.estimates import size_after_rounding
from paretobench.bench.planning.grid import InstancePlan, make_plan
from paretobench.bench.planning.tasks import Task
from paretobench.cli.run import stored_work
from paretobench.formats.config import load_config
from paretobench.formats.results import HEADER, format_row, sample_columns
from paretobench.generators.catalog import foreseen_files


def _pattern(planned: InstancePlan, task: Task) -> str:
    """The line of a row, with gaps for what differs from one instance to the next."""
    entry, setting = planned.entry, task.setting
    row = {name: getattr(entry, name) for name in ("family", "n", "variant", "network", "seed")}
    row |= {"algo": setting.algo, "mode": setting.mode, "t": setting.t, **dict(setting.params)}
    row |= {"status": "ok", "checked": "equals the reference", "reference": "auto", "batch": 1}
    row |= {"timeout": task.timeout, "experiment": " ".join(task.experiments), "config": "paper"}
    row |= {"code_version": "made up", "cpu": "none", "host": "none", "route": "simd 12.3 µs"}
    row |= sample_columns([1.2345e-5] * task.repeat)
    gaps = ["instance", "instance_digest", "n_p", "n_q", "seconds", "seconds_median", "delta"]
    gaps += ["output_size", "exact_size", "peak_bytes", "reference_seconds", "seconds_std"]
    return format_row(row | {name: f"{{{name}}}" for name in gaps})


def main(target: str, routes: str = "100000") -> None:
    experiments = [
        replace(each, count=min(each.count, int(routes)))
        for each in load_config("paper").experiments
    ]
    files = foreseen_files(experiments, Path(target + ".instances"), None, print)
    rng, patterns = random.Random(0), {}
    with open(target, "w", encoding="utf-8") as file:
        file.write(HEADER)
        for planned in make_plan(stored_work(experiments, list(files), files), {}):
            entry = planned.entry
            kind, n = entry.name.rpartition("-")[0], entry.n or rng.randint(20, 3000)
            own = {"instance": entry.name, "n_p": n, "n_q": n, "exact_size": 3 * n}
            own["instance_digest"] = hashlib.sha256(entry.name.encode()).hexdigest()[:16]
            if kind not in patterns:
                patterns[kind] = [(_pattern(planned, t), t.setting) for t in planned.tasks.values()]
            for pattern, setting in patterns[kind]:
                size, noise = size_after_rounding(n, setting), rng.uniform(1, 1.5)
                seconds = f"{(5e-6 + 1e-10 * len(setting.algo) * size**2) * noise:.5g}"
                times = ("seconds", "seconds_median", "reference_seconds")
                found = {"delta": int((setting.t or 0) * noise), "output_size": int(3 * size) + 1}
                found |= {"peak_bytes": 4096 * int(size * noise), "seconds_std": 1e-7}
                file.write(pattern.format(**own, **found, **dict.fromkeys(times, seconds)))


if __name__ == "__main__":
    main(*sys.argv[1:])
