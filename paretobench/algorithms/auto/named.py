"""Our algorithms that have a name: each is a list of methods for the chooser."""

import math

from paretobench.algorithms.auto import chooser, few_rows
from paretobench.algorithms.auto.costs import COSTS
from paretobench.algorithms.auto.shortcut import Hints
from paretobench.algorithms.base.job import Convolution, Job, Sum, TooDearError
from paretobench.algorithms.base.method import Learnt, Method, Problem, finished
from paretobench.algorithms.dense import bitsets, convex, envelopes, residues, simd, small
from paretobench.algorithms.dense import bnb as bnb_on_arrays
from paretobench.algorithms.dense.band import search as thin_band
from paretobench.algorithms.sparse import bnb as bnb_on_points
from paretobench.algorithms.sparse import grid, lattice, sites, slabs, splitting, tiles
from paretobench.primitives.types import Array, Points

BSC_MOST_CELLS = 1 << 24
"""A table up to this length counts as constant memory."""


def _bsc_cost(problem: Problem) -> float:
    """For integers that are not worth pruning, if their table is short beside their pairs."""
    frame = slabs.suits(problem) and problem.frame
    if not frame or frame.length > BSC_MOST_CELLS or not frame.fits(1):
        return math.inf
    return problem.costs["bsc: pair"] * problem.pairs + problem.costs["table: cell"] * frame.length


def _by_bsc(problem: Problem, budget: float) -> Sum:
    assert problem.frame
    frame, witnesses = problem.frame, problem.job.witnesses or None
    return small.add_by_pairs(problem.p, problem.q, frame, False, frame.dtype, witnesses)


def _cost_apart(problem: Problem) -> float:
    return problem.job.cost_apart(problem.known_points) if problem.job.cost_apart else math.inf


def _give_up(problem: Problem, budget: float) -> Sum:
    raise TooDearError


_APART = Method("one at a time", _cost_apart, _give_up)
_BSC = Method("bsc", _bsc_cost, _by_bsc, is_sure=True)
_WAYS_OUT = (lattice.METHOD, tiles.METHOD, slabs.METHOD)
BNB = (bnb_on_arrays.METHOD, *few_rows.METHODS, bnb_on_points.METHOD, *_WAYS_OUT)
AUTO = (
    *(simd.METHOD, convex.METHOD, *few_rows.METHODS),
    *(residues.METHOD, bitsets.METHOD, thin_band.METHOD, envelopes.METHOD),
    *(splitting.REPEATS, splitting.STRIDES, sites.METHOD, grid.METHOD, _BSC),
    *(bnb_on_arrays.METHOD, bnb_on_points.METHOD, *_WAYS_OUT),
)


def by_chooser(p: Points, q: Points, job: Job, hints: Hints) -> Sum:
    """`auto` on two fronts that no single kernel has added."""
    methods = [*AUTO, _APART] if job.cost_apart else [*AUTO]
    if not hints.table:
        return chooser.solve(p, q, job, methods, Learnt(0, crowded=hints.crowded))
    methods.remove(bnb_on_arrays.METHOD)  # the table prunes as much
    return chooser.solve(p, q, job, [hints.table, *methods], Learnt(0, tabled=True))


def bnb(p: Points, q: Points, job: Job) -> Sum:
    """Branch and bound, and its ways out where nothing can be pruned. Memory stays linear."""
    return chooser.solve(p, q, job, BNB)


def band(a: Array, b: Array, job: Job) -> Convolution:
    """The thin-band sumset to its end, whatever it costs."""
    return finished(thin_band.steps(a, b, job, COSTS))
