"""Result files with invented times, for testing the report without running anything."""

import itertools
import json

from paretobench.bench.planning.grid import tasks_of
from paretobench.formats.config import load_config
from paretobench.formats.results import HEADER, format_row, read_results
from paretobench.report.rows.experiments import CONSTANTS
from paretobench.report.rows.preparation import prepare

T_VALUES = (2, 5, 10, 25, 100, 1000)
POINTS = json.dumps(
    {
        "p": [[0, 30], [10, 10], [40, 0]],
        "q": [[0, 5], [3, 0]],
        "sum": [[0, 35], [3, 30], [10, 15], [13, 10], [43, 0]],
    }
)


def row(algo="bsc", seconds=1.0, *, family="range", n=100_000, number=0, t=None, **changes):
    """One right result. With `t` it is weak; with status="timeout", `seconds` is the limit."""
    name = f"{family}-{changes.get('variant', '')}-{n}-{number}"
    values = {"instance": name, "instance_digest": name, "family": family, "n": n}
    values |= {"n_p": n or 10 + 5 * number, "n_q": n or 20 + 3 * number}
    values |= {"algo": algo, "mode": "weak" if t else "exact", "t": t, "status": "ok"}
    values |= {"nodes": 10**6} if changes.get("network") == "real: Atlantis" else {}
    values |= {"timeout": 3600, "code_version": "1+a", "cpu": "Z80", "host": "one"}
    if changes.get("status", "ok") in ("ok", "wrong"):
        size = 4 * values["n_p"]
        values |= {"seconds": seconds, "seconds_std": seconds / 20, "checked": "reference"}
        values |= {"exact_size": size, "output_size": size // (t or 1) + 1, "delta": t or 0}
    elif changes["status"] == "timeout":
        values["timeout"] = seconds
    return values | changes


def thrice(rows, factors=(1, 1, 1)):
    """Each row on three instances, with its time multiplied by each factor in turn."""
    return [
        each
        | {name: f"{each[name]}.{at}" for name in ("instance", "instance_digest")}
        | ({"seconds": each["seconds"] * factor} if "seconds" in each else {})
        for each in rows
        for at, factor in enumerate(factors)
    ]


MIXED = thrice(
    [
        *(row("bsc", 2), row("bsc", 0.5, t=10), row("bsc", 9, n=10), row("bsc", 1, family="sine")),
        *(row("cp", 6), row("cp", 1, t=10), row("cp", 0.2, t=20), row("sc", 60, status="timeout")),
        *(row("mine", block, params=f'{{"block":{block}}}') for block in (1, 8)),
    ]
)
"""Several algorithms, modes, sizes and families, a time-out and an outside solver."""


def write(path, rows):
    path.write_text(HEADER + "".join(map(format_row, rows)), encoding="utf-8")
    return path


def prepared(folder, rows):
    return prepare(read_results([write(folder / "results.csv", rows)]))


def routes(count=100, network="real: Atlantis", exact=1.0, cp=1.5, cdxz=9.0, **changes):
    """Routes on which approximate BSC takes 1 / t seconds, and the others multiples of that."""
    rows = []
    for number in range(count):
        route = {"family": "route", "n": 0, "number": number, "network": network}
        rows += [row(algo, exact, **route) for algo in ("bsc", "cp")]
        for t in T_VALUES:
            rows.append(row("bsc", 1 / t, t=t, mode="strong", **route, **changes))
            rows.append(row("cp", cp / t, t=t, mode="strong", **route, **changes))
            rows.append(row("cdxz", cdxz / t, t=t, **route))
    return rows


def like_the_paper():
    """Rows that bear out every claim."""
    exact = {"bsc": 1, "naive": 3, "cp": 4, "sc": 8, "cdxz": 12, "sss": 90}
    weak = {
        "range": {"bsc": 1, "cdxz": 2, "cp": 3},
        "near-linear": {"cdxz": 1, "bsc": 2, "cp": 3},
        "near-curved": {"cp": 0.01, "bsc": 2, "cdxz": 3},
    }
    rows = []
    for n in (1000, 10_000, 100_000):
        rows += [row(algo, time * (n / 1e5) ** 2, n=n) for algo, time in exact.items()]
    for family, times in weak.items():
        rows += [row(algo, 100, family=family, n=10**6) for algo in times if family != "range"]
        for n in (10_000, 100_000, 10**6):
            for algo, time in times.items():
                stats = {"gamma": 3, "pruned_ratio": 0.96} if algo == "cp" else {}
                rows.append(row(algo, time * (n / 1e6) ** 2, family=family, n=n, t=10, **stats))
    rows += [row(algo, 500, family="near-curved", n=10**6) for algo in ("sc", "sss")]
    for scale in (10, 25, 50):
        for prime in (2, 3):
            time = 0.48 + abs(scale - 25) / 10 + prime - 2
            rows.append(row("cdxz", time, n=20_000, scale=scale, prime=prime))
    return routes() + thrice(rows)


def beyond_the_paper():
    """The rows that the remaining figures need."""
    rows = []
    linear = {"family": "near-linear"}
    for n in (1000, 10_000, 100_000):
        rows.append(row("auto", n / 1e7, n=n))
        rows.append(row("cdxz", n / 1e5, n=n, alpha=0.2, beta=0.4, scale=n // 100, prime=31))
        rows += [row("cdxz", n / 1e4, n=n, t=5, mode=mode) for mode in ("weak", "strong")]
        rows += [row("cp", n / 1e5, n=n, **linear), row("cp", n / 1e6, n=n, inner="band", **linear)]
    for noise in (8, 32):
        noisy = {"variant": f"noise={noise}", "gamma": noise, **linear}
        rows += [row("cp", 1, **noisy), row("cp", noise / 20, inner="band", **noisy)]
    for n in (1000, 10_000, 100_000):
        rows.append(row("cdxz15", (n / 100) ** 1.5, n=n, beta=0.5, prime=101))
        rows += [row(algo, n**2 / 1e8, n=n) for algo in ("merge", "ks")]
        for algo, t in itertools.product(("auto", "bsc"), (None, 10)):
            loss = (t or 0) / n
            rows.append(row(algo, n / (t or 1), family="knapsack", n=n, t=t, optimum_error=loss))
    rows += [row("cdxz15", prime + 9 / prime, n=1000, prime=prime) for prime in (2, 3, 5)]
    example = {"family": "route", "n": 0, "network": "real: Atlantis", "points": POINTS}
    rows.append(row("bsc", **example))
    rows += [row("bsc", 1 / t, t=t, mode="strong", **example) for t in (2, 25, 100)]
    rows += [row("bsc", t=10, variant=f"noise={noise}", **linear) for noise in (8, 32)]
    return [*rows, row("bsc", 1e-6, n=3, points=POINTS, **linear)]


def planned_by(config, most_routes=100):
    """A right result for every row that a shipped config asks for."""
    rows = {}
    for experiment in load_config(config).experiments:
        grid = itertools.product(
            experiment.family,
            experiment.n or [0],
            [(name, value) for name in CONSTANTS for value in getattr(experiment, name)]
            or [("", 0)],
            range(min(experiment.count, most_routes)),
            tasks_of(experiment, {}),
        )
        for family, n, (constant, noise), number, task in grid:
            algo, mode, t, params, _ = task.setting
            values = {"family": family, "n": n, "number": number, "t": t, "mode": mode}
            values |= {"variant": f"{constant}={noise}" if noise else "", **dict(params)}
            values["network"] = "" if n else f"synthetic ({experiment.nodes} nodes)"
            values["points"] = POINTS if task.keep_points else ""
            values |= {"gamma": noise or 2, "pruned_ratio": 0.5} if algo == "cp" else {}
            values |= {"optimum_error": (t or 0) / n} if n else {}
            fastest = "cp" if family == "near-curved" else "naive"
            seconds = (n or 100) * (1 if algo == fastest else len(algo)) / (t or 1)
            seconds *= 1000 if algo in ("sc", "sss") else 1  # `standard` can only confirm this gap
            key = family, n, values["variant"], values["network"], number, task.setting
            known = rows.setdefault(key, row(algo, seconds, experiment="", **values))
            known["experiment"] += f" {experiment.name}"
            known["points"] = known["points"] or values["points"]
    return list(rows.values())
