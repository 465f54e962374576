"""How claims are judged, in the words that stand under every list of verdicts."""

from paretobench.report.claims.rules import EXACT_N, PAPERS_NODES, SWEEP_N, WEAK_N
from paretobench.report.tables.intervals import (
    CONFIDENCE,
    LEAST_INSTANCES,
    LEAST_MARGIN,
    LONE_MARGIN,
    LONG_SECONDS,
    MOST_BLOCKS,
)

METHOD = (
    "A claim is judged under the paper's own conditions: its algorithms and parameters, and the "
    f"largest n of its experiment. That is {EXACT_N.paper:,} for exact algorithms, "
    f"{SWEEP_N.paper:,} for CDXZ's parameters, and {WEAK_N.paper:,} for approximations. A claim on "
    f"routes is judged on networks of {PAPERS_NODES:,} nodes or more, as the paper's has a "
    "million: on the real ones if any decides it, and otherwise on synthetic ones. It has to hold "
    "on each.",
    "A claim depends on the reading if it holds under one defensible reading and fails under "
    "another; both figures are then given. A saving may be measured against the earlier exact "
    "algorithms, or against the same algorithm. And the paper's road network is both large and "
    "real, so a synthetic one of its size and a smaller real one can each stand in for it. Our "
    "own variant of CDXZ, terms=corners, enters no verdict.",
    "Lines that start with “Beside it” or “Varying” show other conditions: another n, another "
    "network, or other constants of a generator. They do not change a verdict. The "
    "paper's code and instances are not available, and it leaves those constants open, so a "
    "verdict is for our defaults.",
    "A / B is the mean time of A over that of B on the same instances, with the same code and "
    "kind of CPU. Over several t, it is the geometric mean of those ratios. The rows of an "
    "instance are measured in an order drawn at random for it; on large instances, one t after "
    "another and the exact rows last.",
    f"The brackets after a ratio hold its {CONFIDENCE:.0%} confidence interval, from Student's t "
    f"over the instances, or over {MOST_BLOCKS} blocks of neighbouring routes. For times it is at "
    f"least {LEAST_MARGIN - 1:.0%} either way. A claim is reproduced if every interval lies on its "
    "side of the threshold, and not reproduced if one lies wholly on the other side. Otherwise it "
    "is too close to call. Where a rule asks for one example, one is enough.",
    f"A ratio needs {LEAST_INSTANCES} instances. A call of {LONG_SECONDS // 60} minutes or more "
    f"may stand alone; it is marked, and its interval is a factor of {LONE_MARGIN} either way. A "
    "time-out is a lower bound on the time, and nothing is extrapolated. A claim is not measured "
    "if rows are missing, time-outs leave it open, or one of its algorithms gave a wrong result.",
    'Where the paper gives no number, as for "by far", "a bit" or "close", the threshold is ours. '
    "So read the measured figure too.",
)
