import csv
import gzip
import re
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest
from click.testing import CliRunner
from made_up_results import beyond_the_paper, like_the_paper, row, write

from paretobench.cli.main import main
from paretobench.report.figures.canvas import Canvas
from paretobench.report.figures.style import RC

PAPERS_FIGURES = """exampleIntro inputVariants timeAll parameterChi approxRangeGen approxNearLinear
approxNearCurve deltaNear approxRealScaling exampleApprox approxVaryT approxOutputSize"""
OUR_FIGURES = """headline overT time quality outputSize witnessCost innerSolvers exponents
parameterPrime baselines applications constants"""


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(RC, "savefig.dpi", 30)  # large pictures only cost time here


def plot(*arguments):
    return CliRunner().invoke(main, ["plot", *map(str, arguments)], catch_exceptions=False)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, text):
        self.text += text


def test_a_full_run_gives_every_figure_and_a_self_contained_page():
    Path("results/standard").mkdir(parents=True)
    write(Path("results/standard/other.csv"), [row(status="wrong")])
    write(Path("results/one.csv"), like_the_paper())
    two = write(Path("two.csv"), beyond_the_paper())
    Path("results/two.csv.gz").write_bytes(gzip.compress(two.read_bytes()))
    result = plot()
    assert result.exit_code == 0
    assert "24 reproduced" in result.stdout
    assert "Not drawn" not in result.stderr
    folder, names = Path("results/figures"), f"{PAPERS_FIGURES} {OUR_FIGURES}".split()
    for name in names:
        assert (folder / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        assert (folder / f"{name}.pdf").read_bytes().startswith(b"%PDF")
    page = Page(folder / "report.html")
    assert all(link.startswith(("data:", "#")) for link in page.links)
    assert sum(link.startswith("data:image/png") for link in page.links) == len(
        [*folder.glob("*.png")]
    )
    assert "every result was checked and right" in page.text
    assert "CPU: Z80" in page.text
    latex = (folder / "tables/exponents.tex").read_text()
    assert r"\multicolumn{7}{l}{\textit{range}}" in latex
    assert r"CDXZ, $\alpha$=0.2 $\beta$=0.4 & 1.00" in latex


def test_a_partial_run_says_what_is_missing_and_redraws_to_the_same_bytes():
    results = write(Path("a.csv"), [row("mine", n=10), row("mine", n=20, checked="no: too slow")])
    Path("second").mkdir()
    Path("second/time-mine.png").write_text("the user's own")
    Path("second/timeAll.png").write_text("from other rows")
    Path("second/time-routes-weak-2.pdf").write_text("from other rows")
    assert (
        "Not drawn: timeAll needs exact runs" in plot(results, "--out", "first", "--verbose").stderr
    )
    result = plot(results, "--out", "second")
    assert not result.stderr
    assert "Figures: second (time, outputSize; as PNG and PDF)" in result.stdout
    assert result.stdout.endswith("For all 25 figures:\n  paretobench reproduce --config quick\n")
    assert "timeAll needs exact runs" in Page("second/report.html").text
    assert "no: too slow" in Page("first/report.html").text
    first, second = (
        {path.name: path.read_bytes() for path in Path(folder).rglob("*.*")}
        for folder in ("first", "second")
    )
    assert second.pop("time-mine.png") == b"the user's own"
    assert first == second


@pytest.mark.usefixtures("without_figures")
def test_the_first_plot_says_what_exact_is_and_does_not_compare_with_its_time():
    reference = {"reference": "auto", "reference_seconds": 0.002, "t": 10, "delta": 17}
    rows = [row("cdxz", 0.25, n=n, **reference) for n in (100, 1000)]
    result = plot(write(Path("a.csv"), rows), "--out", ".")
    assert [re.split("  +", line) for line in result.stdout.splitlines()[:2]] == [
        ["instances of", "n", "setting", "time", "Δ", "output", "exact output"],
        ["range", "1,000", "cdxz weak t=10", "250 ms", "17", "401", "4,000"],
    ]
    assert "reproduced" not in result.stdout
    found = Page("report.html").text.partition("What we found")[2].partition("Claims")[0]
    for text in (found, " ".join(result.stdout.split())):
        assert "computed for the check by our own algorithm auto" in text
        assert "What approximating saves is not measured yet" in text
        assert "2 ms" not in text


@pytest.mark.usefixtures("without_figures")
def test_the_exact_time_is_that_of_the_same_algorithm():
    rows = [row("cdxz", 0.25, t=10), row("cdxz", 9), row("auto", 0.002)]
    lines = plot(write(Path("a.csv"), rows), "--out", ".").stdout.splitlines()
    assert re.split("  +", lines[2])[2:5] == ["cdxz weak t=10", "250 ms", "9 s"]


@pytest.mark.usefixtures("without_figures")
def test_plot_ends_with_a_command_that_has_not_been_run():
    Path("instances").mkdir()
    for name in ("range--100000", "sine--10"):
        Path(f"instances/{name}.npz").touch()

    def last_line():
        return plot(write(Path("a.csv"), rows), "--out", ".").stdout.splitlines()[-1].strip()

    run, trio = "paretobench run --family range --n 100000 --algo", ("bsc", "cp", "cdxz")
    rows = [row("cdxz", t=10)]
    assert last_line() == f"{run} bsc,cp,cdxz --t 2,5,10,25,100 --mode exact,weak --out a.csv"
    rows = [row(algo, t=t) for algo in trio for t in (2, 3, 4)]
    assert last_line() == f"{run} bsc,cp,cdxz --mode exact --out a.csv"
    rows += map(row, trio)
    assert last_line() == f"{run} sc,sss,naive,auto --out a.csv"
    rows += [row(algo, status="timeout") for algo in ("sc", "sss", "naive", "auto")]
    assert "--scale 5,10,25,50 --prime 2,3,5" in last_line()
    rows += [row("cdxz", t=10, scale=scale, prime=2) for scale in (5, 10)]
    assert last_line().startswith("paretobench reproduce")


def test_bare_figures_leave_their_notes_to_the_page(monkeypatch):
    footers, finish = [], Canvas.finish
    monkeypatch.setattr(Canvas, "finish", lambda *given: footers.append(given[1]) or finish(*given))
    results = write(Path("a.csv"), [row("mine", 2, cpu_seconds=1)])
    said = plot(results, "--out", ".", "--bare").stderr
    assert footers == ["", ""]
    assert "The core was shared" in said
    assert "their CPU time. Markers are means" in Page("report.html").text


def test_names_stay_text():
    name = "=_$\\frac$<script>&%#|日本"
    route = {"family": "route", "n": 0, "network": name, "cpu": name}
    rows = [row(name, **route), row("bsc", status="error", message=name, instance=name, **route)]
    assert plot(write(Path("a.csv"), rows), "--out", ".").exit_code == 0
    page = Page("report.html")
    assert name in page.text
    assert "script" not in page.tags
    latex = r"=\_\$\textbackslash{}frac\$\textless{}script\textgreater{}\&\%\#\textbar{}"
    assert latex in Path("tables/summary.tex").read_text(encoding="utf-8")
    assert r"\<script\>\&%#\|" in Path("claims.md").read_text(encoding="utf-8")
    for table in ("summary", "claims"):
        with open(f"tables/{table}.csv", encoding="utf-8", newline="") as file:
            cells = [cell for line in csv.reader(file) for cell in line]
        assert any(name in cell for cell in cells)
        assert not any(cell.startswith("=") for cell in cells)


@pytest.mark.usefixtures("without_figures")
def test_a_mix_names_the_old_rows_that_it_leaves_out():
    said = plot(
        write(Path("a.csv"), [row(), row(code_version="2+b")]), "--mix", "--out", "."
    ).stderr
    for text in (said, Page("report.html").text):
        assert "Left out 1 row of code 1+a on Z80" in text
        assert "paretobench compare" in text


@pytest.mark.usefixtures("without_figures")
def test_an_unfinished_row_gives_way_to_its_later_line_without_a_remark():
    rows = [row(unfinished=1), row(seconds=60, status="timeout"), row("sc", unfinished=1)]
    result = plot(write(Path("a.csv"), rows), "--out", ".")
    assert (result.stderr, "≥ 60 s" in result.stdout) == (
        "Still to get more samples: 1 row.\n",
        True,
    )


def test_the_warning_of_a_mix_is_on_everything(monkeypatch):
    footers, finish = [], Canvas.finish

    def watched(canvas, warning):
        footers.append(finish(canvas, warning).get_supxlabel())
        return canvas.figure

    monkeypatch.setattr(Canvas, "finish", watched)
    results = write(Path("a.csv"), [row("mine"), row("mine", n=10, code_version="2+b")])
    texts = [plot(results, "--mix", "--out", ".").stderr, *footers]
    for name in ("report.html", "claims.md", "tables/claims.csv", "tables/summary.tex"):
        texts.append(Path(name).read_text(encoding="utf-8"))
    assert len(footers) == 2
    assert all("Mixes rows from 2 code versions." in text for text in texts)


def test_a_run_in_which_nothing_finished_still_gets_its_page():
    result = plot(write(Path("a.csv"), [row(status="error", message="it broke")]), "--out", ".")
    assert "Figures: none" in result.stdout
    assert "it broke" in Page("report.html").text


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "run `paretobench run`"),
        (["folder"], "folder: no result file"),
        (["absent.csv"], "absent.csv: No such file"),
        (["empty.csv"], "empty.csv: there are no rows"),
        (["foreign.csv"], "foreign.csv: not a result file"),
    ],
)
def test_bad_input_gets_one_line(arguments, cause):
    Path("folder").mkdir()
    write(Path("empty.csv"), [])
    Path("foreign.csv").write_text("x,y\n1,2\n")
    result = plot(*arguments)
    assert result.exit_code == 1
    assert cause in result.stderr
    assert result.stderr.count("\n") == 1
    assert not Path("results").exists()


def test_the_report_needs_no_numba():
    code = "import sys, paretobench.report.build; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.usefixtures("without_figures")
def test_rows_with_a_time_of_zero_are_named():
    write(Path("r.csv"), [row(), row(algo="theirs", seconds=0.0)])
    assert "1 row of theirs with a time of 0" in plot("r.csv").stderr


@pytest.mark.usefixtures("without_figures")
def test_the_page_opens_with_each_lead_and_owns_up_to_weak_checks():
    sampled = {"checked": "a sample of 32 rows agrees with brute force"}
    rows = [row("auto", 1, **sampled), row("naive", 50), row("bsc", 70)]
    rows += [row("auto", 1, family="near-curved"), row("cp", 4, family="near-curved")]
    plot(write(Path("a.csv"), rows), "--out", ".")
    found = Page("report.html").text.partition("What we found")[2].partition("Claims")[0]
    assert "On range (n = 100,000, one instance), our exact algorithm, auto, is 50× as" in found
    assert "On near-curved (n = 100,000, one instance), it is 4× as fast as CP." in found
    assert "For 1 of them the check was weaker" in found


@pytest.mark.usefixtures("without_figures")
@pytest.mark.parametrize(
    ("instance", "words"),
    [
        ({}, "75% of its bound 2t"),
        ({"variant": "noise=8 terms=5"}, "30% of its bound m·t"),
        ({"family": "items", "n": 15}, "10% of its bound m·t"),
        ({"family": "own", "n": 0, "instance": "a.csv + b.csv"}, "75% of its bound 2t"),
        ({"family": "own", "n": 0, "instance": "a.csv + b.csv + c.csv"}, "50% of its bound m·t"),
        ({"family": "own", "n": 0, "instance": "a + b + c + d + ..."}, ""),
        ({"family": "collection", "n": 0}, ""),
    ],
)
def test_the_bound_on_the_error_grows_with_the_number_of_sets(instance, words):
    said = plot(write(Path("a.csv"), [row(t=10, delta=15, **instance)]), "--out", ".").stdout
    assert f"Δ may reach {'2t' if '2t' in words else 'm·t'}" in said
    found = re.search(r"Δ is (\S+ of its bound \S+)", Page("report.html").text)
    assert (found[1] if found else "") == words


@pytest.mark.usefixtures("without_figures")
def test_a_long_sweep_gives_the_times_at_one_t():
    rows = [row(algo, len(algo) / t, t=t) for algo in ("bsc", "cp") for t in range(2, 30)]
    said = plot(write(Path("a.csv"), rows), "--out", ".").stdout
    assert said.startswith("- bsc weak t=10 takes 300 ms at n = 100,000.\n- cp weak t=10 takes 200")
