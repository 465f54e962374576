"""What `--dry-run` prints: the rows to measure, and the time, memory and disk that they take."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from paretobench.bench.planning.estimates import Estimates
from paretobench.bench.planning.plan import Planned, Task, task_counts
from paretobench.bench.running.protocol import SAMPLE_SECONDS, WARM_UP_SECONDS
from paretobench.formats.quantities import aligned, amount_of_bytes, long_duration

SECONDS_PER_ROW = 0.003
"""The runner's own cost."""
BYTES_PER_ROW, BYTES_PER_SAMPLE = 400, 10
FILE_BYTES_PER_POINT, FILE_BYTES_PER_UNSIZED = 6, 10_000
"""Of compressed instance files."""


@dataclass
class _Line:
    rows: int = 0
    seconds: float = 0
    peak_bytes: float = 0
    is_known: bool = True


def _samples_due(task: Task, call_seconds: float) -> int:
    fitting = min(task.repeat, task.budget / max(call_seconds, SAMPLE_SECONDS))
    return max(1, int(fitting) - len(task.earlier_samples))


def _row_seconds(task: Task, call_seconds: float) -> float:
    if call_seconds > task.timeout:
        return task.timeout
    samples, is_short = _samples_due(task, call_seconds), call_seconds < WARM_UP_SECONDS
    each = max(call_seconds, SAMPLE_SECONDS)
    seconds = (samples + is_short) * each
    if task.in_turns:
        seconds = max(seconds, min(task.budget, (samples + 1) * (1 + is_short) * each))
    return seconds + SECONDS_PER_ROW


def _file_bytes(plan: Sequence[Planned]) -> float:
    """Of the instances that are still to be generated."""
    entries = (each.entry for each in plan if each.entry.digest == each.entry.name)
    return sum(2 * entry.n * FILE_BYTES_PER_POINT or FILE_BYTES_PER_UNSIZED for entry in entries)


def forecast(plan: Sequence[Planned], estimates: Estimates) -> str:
    """A line for each kind of instance and each setting, and then the totals."""
    lines: dict[tuple[str, int, object, float, int], _Line] = {}
    calls, disk = {}, _file_bytes(plan)
    for entry, task, count in task_counts(plan):
        kind = " ".join(filter(None, (entry.family, entry.variant, entry.network)))
        key = kind, entry.n, task.setting, task.timeout, task.repeat
        if key not in lines:
            lines[key], calls[key] = _Line(), estimates.of(entry, task.setting)
        line, call = lines[key], calls[key]
        line.rows += count
        line.is_known = bool(call)
        if call:
            line.seconds += count * _row_seconds(task, call.seconds)
            line.peak_bytes = min(call.peak_bytes, task.memory or math.inf)
        samples = _samples_due(task, call.seconds if call else 0)
        disk += count * (BYTES_PER_ROW * (not task.begun) + BYTES_PER_SAMPLE * samples)
    cells = [
        (kind, n or "", setting, f"{timeout:g} s", repeat, line.rows)
        + (
            (long_duration(line.seconds), amount_of_bytes(line.peak_bytes)) * line.is_known
            or ("?", "?")
        )
        for (kind, n, setting, timeout, repeat), line in sorted(
            lines.items(), key=lambda item: item[0][:2]
        )
    ]
    header = ("instances", "n", "setting", "time-out", "repeat", "rows", "time", "memory")
    totals = _totals(list(lines.values()), disk)
    return "\n".join([aligned(header, cells), *totals] if lines else totals)


def _totals(lines: Sequence[_Line], disk: float) -> list[str]:
    said, unknown = [], sum(line.rows for line in lines if not line.is_known)
    if any(line.is_known for line in lines):
        seconds = sum(line.seconds for line in lines)
        said.append(f"Time: about {long_duration(seconds)} on one core, without generating")
        said.append(
            f"Memory: up to {amount_of_bytes(max(each.peak_bytes for each in lines))} a worker"
        )
    if unknown:
        said.append(
            f"Left out of time and memory, for want of stored rows like them: {unknown} rows"
        )
    if lines:
        said.append(f"Disk: about {amount_of_bytes(disk)}")
    return [*said, f"{sum(line.rows for line in lines)} rows to measure"]
