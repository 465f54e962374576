"""A folder with small instances and outside solvers, and ways to run the command line in it."""

import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
from click.testing import CliRunner

from paretobench.bench.planning.sources import InstanceSource
from paretobench.cli.main import main
from paretobench.formats.instance import Entry, Instance, Label
from paretobench.formats.instances import writing_instances
from paretobench.formats.results import read_rows
from paretobench.generators.range import range_front


class Lab:
    def __init__(self, folder, sizes=(10,), count=1, **solvers):
        """Each solver is the name of a function in trial_solvers.py, or a command."""
        self.folder, self.out = folder, folder / "out.csv"
        for n in sizes:
            self.add_instances(n, count)
        shutil.copy(Path(__file__).parent / "bench" / "trial_solvers.py", folder)
        lines = ["[solvers]"]
        for name, solver in ({"brute": "brute"} | solvers).items():
            if isinstance(solver, str):
                lines.append(f'{name}.function = "trial_solvers:{solver}"')
            else:
                lines.append(f"{name}.command = {json.dumps(solver)}")
        (folder / "lab.toml").write_text("\n".join(lines))

    def add_instances(self, n, count=1, family="range", real=False):
        rng = np.random.default_rng([n, *family.encode()])
        label = Label(name=f"{family}{n}", family=family, n=n, seed=7)
        with writing_instances(self.folder / f"{label.name}.npz", label) as writer:
            for _ in range(count):
                writer.add(range_front(n, rng, real=real), range_front(n, rng, real=real))

    def arguments(self, words):
        files = [self.folder, "--config", self.folder / "lab.toml", "--out", self.out]
        repeat = [] if "--repeat" in words else ["--repeat", "2"]
        return ["run", *map(str, files), *repeat, *words.split()]

    def run(self, words, status=0):
        return invoke(*self.arguments(words), status=status)

    def start(self, words, **options):
        command = [sys.executable, "-m", "paretobench", *self.arguments(words)]
        return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options)

    def rows(self):
        return list(read_rows(self.out))

    def by(self, *columns):
        """The rows by the values of some columns, which no two of them may share."""
        rows = self.rows()
        keys = [tuple(row[column] for column in columns) for row in rows]
        assert len(set(keys)) == len(rows)
        return {key if columns[1:] else key[0]: row for key, row in zip(keys, rows, strict=True)}

    def close_gate(self):
        (self.folder / "closed").touch()

    def open_gate(self):
        (self.folder / "closed").unlink()

    def stop_at_gate(self, patch):
        """Have the deadline of a run in this process come once a solver waits."""

        def has_passed(deadline):
            return any(self.folder.glob("waiting-*"))

        patch.setattr("paretobench.bench.running.scheduler.has_passed", has_passed)

    def at_gate(self, count=1):
        """The workers that wait in the solver `gate`, once there are `count` of them."""
        wait_until(lambda: len(list(self.folder.glob("waiting-*"))) >= count)
        return [psutil.Process(int(path.name[8:])) for path in self.folder.glob("waiting-*")]


def source(*sizes, count=1, family="range"):
    """Instances that only claim to have these sizes."""
    entries = [
        Entry(name="a", family=family, n=n, index=i, n_p=n, n_q=n, digest=f"{family}-{i}-{n}")
        for n in sizes
        for i in range(count)
    ]
    point = np.zeros((1, 2), int)
    return InstanceSource(entries, lambda _: Instance(name="a", family=family, p=point, q=point))


def measured(algo, n, seconds, peak_bytes=1, family="range", t=None):
    row = {"family": family, "variant": "", "network": "", "n": n, "status": "ok", "algo": algo}
    return row | {
        "mode": "weak" if t else "exact",
        "t": t,
        "seconds": seconds,
        "peak_bytes": peak_bytes,
    }


def invoke(*arguments, status=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def wait_until(condition, seconds=180):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.02)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
