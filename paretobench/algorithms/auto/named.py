"""The algorithms `auto`, `bnb` and `band` on two fronts. The first two are lists of methods."""

from typing import NoReturn

from paretobench.algorithms.auto import chooser, few_rows
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.auto.pair import AbandonedError, AlternativeCost
from paretobench.algorithms.auto.shortcut import Hints
from paretobench.algorithms.base.job import Convolution, Job, Sum
from paretobench.algorithms.base.method import Method, Problem, run_to_end
from paretobench.algorithms.dense import bitsets, convex, envelopes, residues, simd
from paretobench.algorithms.dense import bnb as bnb_on_arrays
from paretobench.algorithms.dense.band import search as thin_band
from paretobench.algorithms.sparse import bnb as bnb_on_points
from paretobench.algorithms.sparse import bsc, grid, lattice, sites, slabs, tiles
from paretobench.primitives.types import Array, Points

_FEW_ROWS = (few_rows.SC, few_rows.MERGES)
_WITHOUT_PRUNING = (lattice.METHOD, tiles.METHOD, slabs.METHOD)
BNB = (bnb_on_arrays.METHOD, *_FEW_ROWS, bnb_on_points.METHOD, *_WITHOUT_PRUNING)
AUTO = (
    simd.METHOD,
    convex.METHOD,
    *_FEW_ROWS,
    residues.METHOD,
    bitsets.METHOD,
    thin_band.METHOD,
    envelopes.METHOD,
    sites.METHOD,
    grid.METHOD,
    bsc.METHOD,
    bnb_on_arrays.METHOD,
    bnb_on_points.METHOD,
    *_WITHOUT_PRUNING,
)
"""The chooser asks the methods in this order, so those that suit cheap sums come first."""


def _abandon(problem: Problem) -> NoReturn:
    raise AbandonedError


def by_chooser(
    p: Points, q: Points, job: Job, hints: Hints, alternative: AlternativeCost | None
) -> Sum:
    """`add_pair` for two fronts that `shortcut.py` has not added."""
    methods = [*AUTO]
    if alternative:
        methods.append(Method("abandon", lambda problem: alternative(problem.front_size), _abandon))
    if not hints.table:
        return chooser.solve(p, q, job, methods, many_ties=hints.many_ties)
    methods.remove(bnb_on_arrays.METHOD)  # the small table prunes as much
    return chooser.solve(p, q, job, [hints.table, *methods], allow_arrays=True)


def bnb(p: Points, q: Points, job: Job) -> Sum:
    """Branch and bound, with fallbacks for input that it cannot prune. Memory stays linear."""
    return chooser.solve(p, q, job, BNB)


def band(a: Array, b: Array, job: Job) -> Convolution:
    """The thin-band sumset, run to its end whatever it costs."""
    return run_to_end(thin_band.steps(a, b, job, COSTS))
