"""Which lines of a result file a later line makes needless."""

import shutil
from pathlib import Path

import pytest

from paretobench.formats.result_log import ResultLog, outdated_lines
from paretobench.formats.results import FORMAT_VERSION, read_rows


@pytest.mark.parametrize(
    ("unfinished", "later", "outdated"),
    [
        (None, {"status": "ok", "samples": "1 2"}, {0}),
        (None, {"status": "ok", "samples": "3 2"}, set()),
        (1, {"status": "ok", "samples": "3 2"}, {0}),
        (1, {"status": "ok", "samples": "3", "unfinished": 1}, {0}),
        (1, {"status": "error"}, set()),
    ],
)
def test_a_row_that_goes_on_or_is_begun_again(tmp_path, unfinished, later, outdated):
    row = {"instance_digest": "a", "algo": "bsc", "mode": "exact"}
    with ResultLog(tmp_path / "out.csv") as log:
        log.append(row | {"status": "ok", "samples": "1", "unfinished": unfinished})
        log.append(row | later)
    assert outdated_lines(tmp_path / "out.csv") == outdated


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_every_format_is_brought_up_to_date_and_extended(tmp_path, version):
    fixture = Path(__file__).parents[1] / "fixtures" / f"results-v{version}.csv"
    path = shutil.copy(fixture, tmp_path / "out.csv")
    with ResultLog(path) as log:
        log.rewrite(outdated_lines(path), {})
        log.append({"algo": "bsc", "status": "error"})
    *old, new = read_rows(path)
    assert old == [row | {"format_version": FORMAT_VERSION} for row in read_rows(fixture)]
    assert new["status"] == "error"
