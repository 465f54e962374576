"""Which of several versions, machines or duplicates count."""

from pathlib import Path

import pytest
from made_up_results import prepared, row, write

from paretobench.formats.results import read_results
from paretobench.report.rows.sources import choose

pytestmark = pytest.mark.usefixtures("without_figures")


@pytest.mark.parametrize("other", ["code_version", "cpu", "solver_version"])
def test_sources_are_never_mixed_in_silence(other):
    rows = [row("mine", 1, **{other: "old"}), row("mine", 2, n=10, **{other: "new"})]
    table = read_results([write(Path("a.csv"), rows)])
    newest, pooled = choose(table, mix=False), choose(table, mix=True)
    assert list(newest.rows["seconds"]) == [2]
    assert not newest.warning
    assert "old" in newest.remarks[0].partition("Kept")[0]
    assert len(pooled.rows) == 2
    assert pooled.warning.startswith("Mixes rows from 2 ")


def test_hosts_of_one_cpu_model_are_pooled_with_a_warning():
    table = read_results([write(Path("a.csv"), [row(), row(n=10, host="two")])])
    choice = choose(table, mix=False)
    assert (len(choice.rows), choice.warning) == (2, "Mixes rows from 2 hosts.")


def test_each_family_keeps_its_own_last_version():
    rows = [row(family="sine"), row(), row(seconds=2, code_version="2+b")]
    choice = choose(read_results([write(Path("a.csv"), rows)]), mix=False)
    assert choice.rows[["family", "seconds"]].to_numpy().tolist() == [["sine", 1], ["range", 2]]
    assert "sine with code 1+a on Z80; range with code 2+b on Z80" in choice.remarks[1]


@pytest.mark.parametrize(
    ("statuses", "kept"),
    [(("ok", "skipped"), 1), (("timeout", "ok"), 2), (("wrong", "ok"), 1), (("ok", "ok"), 2)],
)
def test_of_two_rows_for_one_measurement_the_more_telling_counts(tmp_path, statuses, kept):
    rows = [row(status=status, message=str(place)) for place, status in enumerate(statuses, 1)]
    assert list(prepared(tmp_path, rows)["message"]) == [str(kept)]
