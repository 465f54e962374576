"""Which lines of a result file a later line makes needless."""

import pytest

from paretobench.formats.result_log import ResultLog, outdated_lines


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
