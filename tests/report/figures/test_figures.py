"""What the figures show, read back from their matplotlib objects."""

import json

import matplotlib
import numpy as np
import pytest
from made_up_results import (
    beyond_the_paper,
    like_the_paper,
    planned_by,
    prepared,
    routes,
    row,
    thrice,
)

from paretobench.algorithms.registry import ALGORITHMS
from paretobench.errors import InputError
from paretobench.report.figures.catalog import SECTIONS
from paretobench.report.figures.drawing import NothingToDrawError
from paretobench.report.figures.style import RC
from paretobench.report.rows.filters import without_examples
from paretobench.report.tables.summary import summary_table

DRAWINGS = {drawing.name: drawing for section in SECTIONS.values() for drawing in section}


@pytest.fixture
def draw(tmp_path):
    with matplotlib.rc_context(RC):
        yield lambda name, rows: DRAWINGS[name].draw(prepared(tmp_path, rows))


def curve(canvas, label, panel=0):
    """The points of the line that looks like the legend's entry for `label`."""

    def look(line):
        return line.get_color(), str(line.get_marker()), line.get_linestyle()

    lines = canvas.axes[panel].lines
    (line,) = [line for line in lines if look(line) == look(canvas.legend[label])]
    return pytest.approx(line.get_xydata())


def test_curves_are_means_over_shared_instances(draw):
    rows = [row("bsc", seconds, number=i) for i, seconds in enumerate([1, 3, 500])]
    rows += [row("sc", seconds, number=i) for i, seconds in enumerate([10, 20])]
    canvas = draw("timeAll", rows)
    assert curve(canvas, "BSC") == np.array([[1e5, 2]])
    assert curve(canvas, "SC") == np.array([[1e5, 15]])
    assert canvas.notes == ["Not run: SSS, naive, CP, CDXZ."]


def test_curves_without_a_shared_instance_say_so(draw):
    canvas = draw("time", [row("bsc", 1), row("sc", 2, number=1)])
    assert curve(canvas, "SC") == np.array([[1e5, 2]])
    assert "different instances" in canvas.notes[0]


def test_a_wrong_row_is_a_note_and_no_point(draw):
    canvas = draw("time", [row("bsc", 1, n=10), row("bsc", 1e-9, status="wrong")])
    assert curve(canvas, "BSC") == np.array([[10, 1]])
    assert canvas.notes == ["Not drawn: 1 wrong result of BSC on range."]


def test_a_time_out_is_marked_at_its_limit(draw):
    rows = [row(n=10), row(seconds=60, n=20, status="timeout"), row(n=40, status="skipped")]
    canvas = draw("time", rows)
    assert curve(canvas, "BSC") == np.array([[10, 1], [20, 60]])
    assert canvas.axes[0].lines[1].get_xydata().tolist() == [[20, 60]]
    assert "time-out: at least" in canvas.legend


def test_every_solver_has_a_look_of_its_own_in_every_figure(draw):
    rows = [row(algo) for algo in (*ALGORITHMS, "mine", "yours")] + [row("yours", t=10)]
    legend = draw("time", rows).legend
    assert len({line.get_color() for line in legend.values()}) == len(ALGORITHMS) + 2
    assert len({line.get_marker() for line in legend.values()}) == len(ALGORITHMS) + 2
    assert {"BSC", "auto (ours)", "mine (external)"} <= set(legend)
    elsewhere = draw("quality", rows).legend["yours (external), weak"]
    assert elsewhere.get_color() == legend["yours (external)"].get_color()


def test_a_users_files_are_placed_by_their_sizes(draw):
    rows = [row(family="files", n=0, n_p=4, n_q=100), row(family="files", n=0, number=1, n_q=15)]
    assert curve(draw("time", rows), "BSC") == np.array([[15, 1], [20, 1]])


def test_quality_is_in_its_own_units_and_keeps_a_delta_of_zero(draw):
    canvas = draw("quality", [row(t=1, delta=0), row(t=10, delta=17)])
    assert curve(canvas, "BSC, weak") == np.array([[1, 0], [10, 17]])
    assert canvas.legend["bound 2t"].get_xydata().tolist() == [[1, 2], [10, 20]]
    assert canvas.axes[0].get_ylim()[0] < 0


def test_a_sum_of_many_sets_is_drawn_beside_its_own_bound(draw):
    canvas = draw("quality", [row(t=t, delta=t, variant="terms=20") for t in (2, 5)])
    bound = canvas.legend["bound m·t (for a sum of m sets)"]
    assert bound.get_xydata().tolist() == [[2, 40], [5, 100]]
    assert canvas.axes[0].get_ylim()[1] > 100
    assert "bound 2t" not in draw("quality", [row(t=2, family="collection", n=0)]).legend


def test_quality_at_one_t_is_drawn_against_n(draw):
    canvas = draw("quality", [row(t=10, n=10, delta=12), row(t=10, n=20, delta=17)])
    assert curve(canvas, "BSC, weak") == np.array([[10, 12], [20, 17]])
    assert list(canvas.legend["bound 2t"].get_ydata()) == [20, 20]


def test_route_figures_name_the_network_and_outlast_an_example(draw):
    example = row("cp", 9, family="route", n=0, network="real: Atlantis", mode="strong", t=7)
    rows = [*routes(count=5), example, *routes(count=3, network="synthetic (9 nodes)")]
    for name in ("approxRealScaling", "approxVaryT", "approxOutputSize"):
        titles = {axes.get_title("left").replace("\n", " ") for axes in draw(name, rows).axes}
        assert {"real: Atlantis, 5 routes", "synthetic (9 nodes), 3 routes"} <= titles


def test_inner_solvers_against_gamma_keep_a_time_out(draw):
    rows = []
    for noise, status in ((8, "ok"), (32, "timeout")):
        noisy = {"family": "near-linear", "variant": f"noise={noise}"}
        rows += [row("cp", gamma=noise + 1, **noisy)]
        rows += [row("cp", noise, inner="band", status=status, **noisy)]
    assert curve(draw("innerSolvers", rows), "CP, inner=band") == np.array([[9, 8], [33, 32]])


def headline_lines(canvas):
    (axes,) = canvas.axes
    sides = ([label.get_text() for label in a.get_yticklabels()] for a in (axes, *axes.child_axes))
    return list(zip(*sides, strict=True))


def test_the_headline_measures_each_rival_from_auto(draw):
    rows = [row("auto", 2), row("auto", 0.1, t=10), row("auto", 3, n=10**6), row("simd", 1)]
    rows += [row("bsc", 60, status="timeout"), row("cp", 5), row("sc", 1, n=1000)]
    rows += [row("cp", 0.5, t=10), row("cp", 9, t=10, mode="strong"), row("cp", 1, n=10**6, t=10)]
    canvas = draw("headline", thrice(rows))
    assert headline_lines(canvas) == [
        ("CP exact", "5 s, 2.5× slower"),
        ("BSC exact", "≥ 60 s, ≥ 30× slower"),
        ("CP weak t=10", "500 ms, 4× faster"),
    ]
    assert canvas.axes[0].texts[0].get_text() == "range, n = 100,000: auto takes 2 s"
    assert [line.get_xdata()[0] for line in canvas.axes[0].lines] == pytest.approx(
        [1, 2.5, 30, 0.25]
    )


def test_the_headline_compares_on_shared_instances_and_owns_up_to_failures(draw):
    rows = [row("auto", 1), row("auto", 99, number=1), row("bsc", 3), row("bsc", 50, number=2)]
    canvas = draw("headline", [*rows, row("auto", n=10, status="wrong")])
    assert headline_lines(canvas) == [("BSC exact", "3 s, 3× slower *")]
    assert "* One instance, against auto's time on it." in canvas.notes
    assert "Not drawn: 1 wrong result of auto on range." in canvas.notes


def test_the_headline_survives_a_time_out_of_auto(draw):
    rows = [row("auto", 60, status="timeout"), row("bsc", 60, status="timeout"), row("cp", 6)]
    lines = headline_lines(draw("headline", thrice(rows)))
    assert [text for _, text in lines] == ["6 s, ≥ 10× faster", "≥ 60 s, undecided"]


@pytest.mark.parametrize("labelled", [True, False])
def test_a_figure_of_the_paper_has_its_own_grid_of_sizes(draw, labelled):
    own, other = ("headline timeAll", "exponents") if labelled else ("", "")
    rows = [row(algo, n=n, experiment=own) for algo in ("sc", "bsc") for n in (10, 100)]
    rows += [row("bsc", n=n, experiment=other) for n in (3, 30, 1000)]
    rows += [row("sc", n=30, experiment=other)] * labelled
    canvas = draw("timeAll", rows)
    assert [line.get_xdata().tolist() for line in canvas.axes[0].lines] == [[10, 100]] * 2


def test_algorithms_that_agree_share_a_line_and_one_that_strays_has_its_own(draw):
    deltas = {"bsc": 16, "cp": 16.1, "naive": 16, "cdxz": 10}
    canvas = draw("quality", [row(algo, t=10, delta=delta) for algo, delta in deltas.items()])
    assert curve(canvas, "weak") == np.array([[1e5, 16]])
    assert curve(canvas, "CDXZ, weak") == np.array([[1e5, 10]])
    (legend,) = canvas.finish("").legends
    assert legend.get_texts()[0].get_text() == "weak: BSC, naive, CP"


def sweep(algos=("bsc", "cp"), factors=(2, 3, 10, 100), **changes):
    return [
        row(algo, len(algo) / t, t=t, delta=1.5 * t, **changes) for algo in algos for t in factors
    ]


def test_over_t_has_every_t_and_algorithm_on_the_same_axes(draw):
    factors = np.array([*range(2, 11), 25, 100])
    rows = [*sweep(ALGORITHMS, factors.tolist()), *sweep(n=10), row("bsc", 7), row("sc", n=10)]
    canvas = draw("overT", [*rows, *sweep(["cdxz"], terms="corners")])
    assert [axes.get_title("left") for axes in canvas.axes] == ["range, n = 100,000, weak", "", ""]
    assert curve(canvas, "BSC") == np.c_[factors, 3 / factors]
    assert curve(canvas, "CDXZ") == np.c_[factors, 4 / factors]
    assert {"auto (ours)", "CDXZ corners (ours)"} <= set(canvas.legend)
    assert [*canvas.legend["BSC, exact"].get_ydata()] == [7, 7]
    assert curve(canvas, "weak", 1) == np.c_[factors, 1.5 * factors]
    assert canvas.legend["bound 2t"].get_xydata().tolist() == [[2, 4], [100, 200]]
    assert curve(canvas, "weak", 2) == np.c_[factors, 400_000 // factors + 1]


def test_over_t_draws_the_default_and_the_best_parameters_and_names_a_stray_t(draw):
    rows = [
        each | {"seconds": abs(scale - 9)}
        for scale in (5, 10, 25, 50)
        for each in sweep(["cdxz"], scale=scale, prime=2)
    ]
    canvas = draw("overT", [*rows, row("cdxz", n=10, t=7)])
    assert {label for label in canvas.legend if "CDXZ" in label} == {"CDXZ", "CDXZ, nᵅ=10"}
    assert "Run on range only at other sizes: cdxz weak t=7." in canvas.notes


@pytest.mark.parametrize("name", ["approxRealScaling", "approxVaryT", "approxOutputSize"])
def test_route_figures_draw_whichever_mode_ran(draw, name):
    rows = sweep(("bsc", "cp", "cdxz"), family="route", n=0, network="real: Atlantis")
    assert "CP, weak" in draw(name, rows).legend


def test_our_variant_stands_beside_cdxz_in_the_papers_figures(draw):
    canvas = draw("timeAll", [row("cdxz", 4, terms="cells"), row("cdxz", 2, terms="corners")])
    assert curve(canvas, "CDXZ") == np.array([[1e5, 4]])
    assert curve(canvas, "CDXZ corners (ours)") == np.array([[1e5, 2]])


def test_the_zoom_shows_the_greatest_error(draw):
    route = {"family": "route", "n": 0, "network": "real: Atlantis"}
    exact, kept = [[0, 90], [10, 50], [12, 43], [40, 0]], [[0, 90], [10, 50], [40, 0]]
    rows = [
        row(points=json.dumps({"p": [], "q": [], "sum": points}), **route, **mode)
        for points, mode in ((exact, {}), (kept, {"t": 5, "mode": "strong"}))
    ]
    (square,) = draw("exampleApprox", rows).axes[1].patches
    assert square.get_bbox().bounds == (12, 43, 7, 7)


def test_the_standard_config_feeds_every_figure(tmp_path):
    rows = prepared(tmp_path, planned_by("standard", most_routes=12))
    measured = without_examples(rows)
    for drawing in (each for each in DRAWINGS.values() if not each.is_optional):
        own = rows if drawing.is_example else measured
        canvas = drawing.draw(drawing.pages(own).get("", own))
        assert not [note for note in canvas.notes if note.startswith("Not run")]
        assert not [note for note in canvas.notes if "want of room" in note]
        assert canvas.figure.get_figwidth() <= 5.8
        titles = [*filter(None, (axes.get_title("left") for axes in canvas.axes))]
        assert len(titles) == len(set(titles))


def test_time_has_all_algorithms_in_one_panel_at_one_t(draw):
    canvas = draw("time", [row(algo, t, t=t) for algo in ALGORITHMS for t in (2, 8, 100)])
    (axes,) = canvas.axes
    assert axes.get_title("left") == "range, weak t=8"
    assert [line.get_ydata()[0] for line in axes.lines] == [8] * len(ALGORITHMS)


def mine(seconds, n=100_000, t=None, **params):
    return row("mine", seconds, n=n, t=t, params=json.dumps(params))


def test_a_solvers_parameter_is_drawn_with_the_others_at_their_best(draw):
    times = {(8, "a"): 3, (32, "a"): 4, (128, "a"): 5, (8, "b"): 2, (32, "b"): 1, (128, "b"): 6}
    rows = [mine(time, block=block, order=order) for (block, order), time in times.items()]
    by_block, by_order = draw("solverParameters", rows).axes
    assert [label.get_text() for label in by_block.get_xticklabels()] == ["8", "32", "128"]
    assert (by_block.get_xlabel(), [*by_block.lines[0].get_ydata()]) == (
        "block, at order=b",
        [2, 1, 6],
    )
    assert (by_order.get_xlabel(), [*by_order.lines[0].get_ydata()]) == (
        "order, at block=32",
        [4, 1],
    )
    assert curve(draw("time", rows), "mine (external), block=32 order=b") == np.array([[1e5, 1]])


@pytest.mark.parametrize(("figure", "t"), [("timeAll", None), ("approxRangeGen", 10)])
def test_an_outside_solver_joins_the_papers_figures_at_its_best(draw, figure, t):
    rows = [
        row("bsc", 5, t=t),
        mine(3, t=t, block=8),
        mine(2, t=t, block=32),
        mine(1, t=3, block=8),
    ]
    canvas = draw(figure, rows)
    assert [*canvas.legend] == ["BSC", "mine (external), block=32"]
    assert curve(canvas, "mine (external), block=32") == np.array([[1e5, 2]])


def test_an_outside_solver_joins_the_routes(draw):
    rows = routes(count=3)
    rows += [each | {"algo": "mine"} for each in rows if each["algo"] == "cdxz"]
    assert "mine (external), weak" in draw("approxRealScaling", rows).legend


def test_cdxz_has_a_map_for_each_t(tmp_path):
    grid = [(t, scale, prime) for t in (10, 20) for scale in (5, 25) for prime in (2, 3)]
    rows = [
        row("cdxz", t * scale * prime, t=t, scale=scale, prime=prime) for t, scale, prime in grid
    ]
    drawing = DRAWINGS["parameterChi"]
    pages = drawing.pages(prepared(tmp_path, rows))
    assert [*pages] == ["", "-weak-t20"]
    (cells,) = drawing.draw(pages["-weak-t20"]).axes[0].collections
    assert cells.get_array().tolist() == [[200, 1000], [300, 1500]]


def test_damaged_points_are_bad_input(draw):
    with pytest.raises(InputError, match=r"points stored for .* are damaged"):
        draw("inputVariants", [row(family="near-linear", points='{"p": [1')])


@pytest.mark.parametrize("seed", [0, 2])
def test_any_part_of_a_run_with_any_failures_can_be_drawn(tmp_path, seed):
    random = np.random.default_rng(seed)
    rows = [each for each in like_the_paper() if each["n"]] + routes(count=3) + beyond_the_paper()
    rows = [each for each in rows if random.random() < (seed + 1) / 5]
    for each in rows:
        status = random.choice(["ok"] * 5 + ["timeout"] * 2 + ["wrong", "memory", "skipped"])
        if status != "ok":
            each |= dict.fromkeys(["seconds", "delta", "gamma", "output_size", "points"])
            each["status"] = status
    rows = prepared(tmp_path, rows)
    drawn = 0
    for drawing in DRAWINGS.values():
        try:
            drawn += bool(drawing.draw(rows).axes)
        except NothingToDrawError:
            continue
    assert drawn >= 5
    assert summary_table(rows).lines
