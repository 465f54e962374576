"""The columns of a row that the runner fills in: what was asked for, and the statistics of time."""

import math

from paretobench.bench.planning.tasks import Task
from paretobench.bench.running.protocol import Samples
from paretobench.formats.instance import Entry
from paretobench.formats.results import Row, sample_columns

_FROM_ENTRY = ("family", "n_p", "n_q", "n", "variant", "network", "seed")


def label_columns(entry: Entry, task: Task) -> Row:
    setting = task.setting
    return {
        **{name: getattr(entry, name) for name in _FROM_ENTRY},
        "instance": entry.name,
        "instance_digest": entry.digest,
        "nodes": entry.nodes or None,
        "algo": setting.algo,
        "mode": setting.mode,
        "t": setting.t,
        **dict(setting.params),
        "params": setting.solver_params,
        "timeout": task.timeout,
        "memory_limit": task.memory,
        "budget": task.budget if task.budget < math.inf else None,
        "experiment": " ".join(filter(None, task.experiments)),
    }


def timing_columns(task: Task, new: Samples, status: str) -> Row:
    """The columns for a task's earlier samples together with those of its latest turn."""
    earlier = task.earlier_samples
    # A row that has all its samples but no check takes one more turn, whose sample is dropped.
    seconds = (earlier + new.seconds)[: max(task.repeat, len(earlier))]
    batch = task.earlier.batch if task.earlier else new.batch
    if not seconds:
        return {"batch": batch} if status == "ok" else {}
    columns = sample_columns(seconds) | {"batch": batch}
    if status not in ("ok", "wrong"):  # the row has no time, but another try resumes from these
        return {"samples": columns["samples"], "batch": batch}
    wall, cpu = sum(new.seconds), new.cpu_seconds
    if task.earlier and task.earlier.cpu_seconds is not None:
        wall += sum(earlier)
        cpu += len(earlier) * task.earlier.cpu_seconds
    cpu_seconds = float(f"{columns['seconds'] * cpu / wall:.5g}") if wall else None
    return columns | {"cpu_seconds": cpu_seconds}
