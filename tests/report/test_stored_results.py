from pathlib import Path

from paretobench.formats.results import read_results
from paretobench.report import tables
from paretobench.report.claims.verdicts import judge
from paretobench.report.documents import as_csv
from paretobench.report.rows import prepare, without_examples

STANDARD = Path(__file__).parents[2] / "results" / "standard"


def test_the_stored_rows_give_the_stored_verdicts():
    rows = without_examples(prepare(read_results([STANDARD / "results.csv.gz"])))
    judged = as_csv(tables.verdicts(judge(rows), ""))
    stored = (STANDARD / "figures" / "tables" / "claims.csv").read_text(encoding="utf-8")
    assert judged.splitlines() == stored.splitlines()
