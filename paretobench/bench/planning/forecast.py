"""What `--dry-run` prints: the rows to measure, and the time, memory and disk that they take."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from paretobench.bench.planning.estimates import Estimate, Estimates
from paretobench.bench.planning.grid import InstancePlan, task_counts
from paretobench.bench.planning.tasks import SAMPLE_SECONDS, WARM_UP_SECONDS, Task
from paretobench.formats.quantities import aligned, amount_of_bytes, long_duration

SECONDS_PER_ROW = 0.003
"""The runner's own cost."""
BYTES_PER_ROW, BYTES_PER_SAMPLE = 400, 10
FILE_BYTES_PER_POINT, FILE_BYTES_PER_ROUTE = 6, 10_000
"""The sizes of compressed instance files."""
_HEADER = ("instances", "n", "setting", "time-out", "repeat", "rows", "time", "memory")


@dataclass
class _Group:
    """The rows of one setting on one kind of instance."""

    call: Estimate | None
    rows: int = 0
    seconds: float = 0
    peak_bytes: float = 0


def _samples_due(task: Task, call_seconds: float) -> int:
    fitting = min(task.repeat, task.budget / max(call_seconds, SAMPLE_SECONDS))
    return max(1, int(fitting) - len(task.earlier_samples))


def _row_seconds(task: Task, call_seconds: float) -> float:
    if call_seconds > task.timeout:
        return task.timeout
    samples, sample_seconds = _samples_due(task, call_seconds), max(call_seconds, SAMPLE_SECONDS)
    warm_ups = 1 if call_seconds < WARM_UP_SECONDS else 0
    seconds = (samples + warm_ups) * sample_seconds
    if task.is_interleaved:  # the first turn gives no sample, and every turn is warmed up
        seconds = max(seconds, min(task.budget, (samples + 1) * (1 + warm_ups) * sample_seconds))
    return seconds + SECONDS_PER_ROW


def _file_bytes(plan: Sequence[InstancePlan]) -> float:
    """The disk space for the instances still to be generated, whose names stand for digests."""
    entries = (each.entry for each in plan if each.entry.digest == each.entry.name)
    return sum(2 * entry.n * FILE_BYTES_PER_POINT or FILE_BYTES_PER_ROUTE for entry in entries)


def forecast(plan: Sequence[InstancePlan], estimates: Estimates) -> str:
    """A line for each kind of instance and each setting, and then the totals."""
    groups: dict[tuple[str, int, object, float, int], _Group] = {}
    disk = _file_bytes(plan)
    for entry, task, count in task_counts(plan):
        kind = " ".join(filter(None, (entry.family, entry.variant, entry.network)))
        key = kind, entry.n, task.setting, task.timeout, task.repeat
        group = groups.get(key) or groups.setdefault(key, _Group(estimates.of(entry, task.setting)))
        group.rows += count
        if group.call:
            group.seconds += count * _row_seconds(task, group.call.seconds)
            group.peak_bytes = min(group.call.peak_bytes, task.memory or math.inf)
        samples = _samples_due(task, group.call.seconds if group.call else 0)
        disk += count * (BYTES_PER_SAMPLE * samples + (0 if task.earlier else BYTES_PER_ROW))
    if not groups:
        return "0 rows to measure"
    lines = []
    for (kind, n, setting, timeout, repeat), group in sorted(
        groups.items(), key=lambda e: e[0][:2]
    ):
        time = long_duration(group.seconds) if group.call else "?"
        memory = amount_of_bytes(group.peak_bytes) if group.call else "?"
        lines.append((kind, n or "", setting, f"{timeout:g} s", repeat, group.rows, time, memory))
    return "\n".join([aligned(_HEADER, lines), *_totals(list(groups.values()), disk)])


def _totals(groups: Sequence[_Group], disk: float) -> list[str]:
    lines = []
    if any(group.call for group in groups):
        time = long_duration(sum(group.seconds for group in groups))
        memory = amount_of_bytes(max(group.peak_bytes for group in groups))
        lines.append(f"Time: about {time} on one core, without generating")
        lines.append(f"Memory: up to {memory} a worker")
    if rows := sum(group.rows for group in groups if not group.call):
        lines.append(f"Left out of time and memory, for want of stored rows like them: {rows} rows")
    lines.append(f"Disk: about {amount_of_bytes(disk)}")
    return [*lines, f"{sum(group.rows for group in groups)} rows to measure"]
