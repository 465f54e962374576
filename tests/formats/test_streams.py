"""What all readers and writers share: a limit on lines, and no draft left behind."""

import gzip
import os
import signal
import subprocess
import sys

import pytest
from bench_tools import wait_until

from paretobench.errors import InputError
from paretobench.formats.config import load_config
from paretobench.formats.results import read_results
from paretobench.roads.dimacs import read_dimacs
from paretobench.tables import streams
from paretobench.tables.fronts import read_fronts


@pytest.mark.parametrize(
    ("start", "read"),
    [
        (b"p sp 2 1\nc ", lambda path: read_dimacs(path, path)),
        (b"1 2\n", lambda path: read_fronts([path])),
        (b"[[1, 2], ", lambda path: read_fronts([path])),
        (b"", lambda path: read_results([path])),
    ],
    ids=["DIMACS", "front", "JSON", "results"],
)
def test_an_endless_line_is_refused_before_its_end(tmp_path, monkeypatch, start, read):
    monkeypatch.setattr(streams, "LONGEST_DOCUMENT_LINE", 20 << 20)
    path = tmp_path / "long.gz"
    path.write_bytes(gzip.compress(start) + gzip.compress(b"7" * 10**7) * 150 + b"damaged end")
    with pytest.raises(InputError, match=r"long.gz.*a line is longer than \d+ MiB"):
        read(path)


def test_an_endless_config_is_refused():
    with pytest.raises(InputError, match="larger than 16 MiB"):
        load_config("/dev/zero")


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_during_generate_leaves_no_draft(tmp_path, ending):
    words = ["generate", "--family", "Range", "--n", "1e4", "--count", "1e6", "--out", tmp_path]
    with subprocess.Popen(
        [sys.executable, "-m", "paretobench", *words],
        preexec_fn=lambda: signal.signal(ending, signal.SIG_DFL),
    ) as process:
        wait_until(lambda: os.listdir(tmp_path))
        process.send_signal(ending)
    assert (process.returncode, os.listdir(tmp_path)) == (-ending, [])
