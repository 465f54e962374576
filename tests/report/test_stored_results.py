"""The stored tables are those that today's code makes from the stored rows."""

from pathlib import Path

from paretobench.formats.config import load_config
from paretobench.formats.results import read_results
from paretobench.report.claims.tables import claims_table
from paretobench.report.claims.verdicts import judge
from paretobench.report.rows.filters import without_examples
from paretobench.report.rows.preparation import prepare
from paretobench.report.tables.speed import write_tables
from paretobench.report.tables.speedups import speedups_table

RESULTS = Path(__file__).parents[2] / "results"


def lines_of(name):
    return (RESULTS / name).read_text(encoding="utf-8").splitlines()


def test_the_verdicts_and_leads_of_standard():
    rows = without_examples(prepare(read_results([RESULTS / "standard/results.csv.gz"])))
    for table in (claims_table(judge(rows), ""), speedups_table(rows)):
        assert table.as_csv().splitlines() == lines_of(f"standard/figures/tables/{table.name}.csv")


def test_the_tables_of_speed(tmp_path):
    experiments = load_config("speed").experiments
    text = write_tables(RESULTS / "speed/results.csv.gz", experiments, tmp_path / "tables.md")
    assert text.splitlines() == lines_of("speed/tables.md")
