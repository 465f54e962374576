"""The fastest algorithm for the data at hand, by sizes, spans and a few samples."""

from paretobench.algorithms import band, bnb, bnb_arrays, sc, sieve, simd, small
from paretobench.algorithms.job import NARROW_HEIGHT, Job, Sum, Table, count_corners
from paretobench.algorithms.reduction import compact_frame
from paretobench.primitives.fronts import spans
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Points

SMALL_POINTS = 1 << 15
SIEVE_PAIRS_PER_POINT = 1500
"""Up to this the sieve's cost for each pair stays below branch and bound's for each point."""
SMALL_CELLS_PER_POINT = 40
FEW_ROWS = 32
"""Merging so few shifted copies of a sparse front is quicker than bounding them."""
NS_PER_BAND_CELL = 300
"""What `band` may always spend before it has to give up."""
SAMPLES = 64


@kernel
def _roughness(stairs: Array, slope: float) -> tuple[float, float]:
    """How far samples stray from a line of this slope: all of them, and each from the last."""
    least = most = last = float(stairs[0])
    step = 0.0
    for sample in range(1, SAMPLES + 1):
        i = (len(stairs) - 1) * sample // SAMPLES
        tilted = stairs[i] + slope * i
        least, most, step = min(least, tilted), max(most, tilted), max(step, abs(tilted - last))
        last = tilted
    return most - least, step


def _looks_straight(a: Array, b: Array) -> bool:
    """Whether both arrays stay in a band around one line, instead of bending or drifting off."""
    slope = (a.item(0) + b.item(0)) / max(1, len(a) + len(b) - 2)
    return all(
        whole <= 2 * step + 1 for whole, step in (_roughness(a, slope), _roughness(b, slope))
    )


def _convolve(a: Array, b: Array, job: Job) -> Table:
    cells = len(a) + len(b)
    quadratic = simd.NS_PER_CELL * min(count_corners(a) * len(b), count_corners(b) * len(a))
    if quadratic <= bnb_arrays.NS_PER_CELL * cells:
        return simd.convolve(a, b, job)
    if _looks_straight(a, b):
        budget = min(quadratic / 2, max(NS_PER_BAND_CELL * cells, quadratic / 10))
        if table := band.convolve_within(budget, a, b, job):
            return table
    return bnb_arrays.convolve(a, b, job)


def _small_sum(p: Points, q: Points, job: Job) -> Sum | None:
    """The sum by a single kernel, if one suits these few points."""
    points = len(p) + len(q)
    if p.dtype.kind == "i":
        (width_p, height_p), (width_q, height_q) = spans(p), spans(q)
        cells, forward, backward = width_p + width_q, len(p) * width_q, len(q) * width_p
        if job.witnesses:
            if cells <= bnb.CELLS_PER_POINT * points and len(p) * len(q) > 32 * points:
                return None
        elif cells <= SMALL_CELLS_PER_POINT * points and height_p + height_q < NARROW_HEIGHT:
            if simd.NS_PER_CELL * min(forward, backward) > bnb_arrays.NS_PER_CELL * cells:
                return None
            return small.add(p, q) if forward <= backward else small.add(q, p), None
    if len(p) * len(q) > SIEVE_PAIRS_PER_POINT * points:
        return None
    swap = len(q) < len(p)
    result, pairs = sieve.add(q, p) if swap else sieve.add(p, q)
    if not len(result):
        return None
    return result, (pairs[:, ::-1] if swap else pairs) if job.witnesses else None


def solve(p: Points, q: Points, job: Job) -> Sum:
    if len(p) + len(q) <= SMALL_POINTS and (result := _small_sum(p, q, job)):
        return result
    if min(len(p), len(q)) <= FEW_ROWS and not (
        p.dtype.kind == "i" and bnb.is_dense(compact_frame(p, q), len(p) + len(q))
    ):
        return sc.solve(p, q, job)
    return bnb.solve_with(_convolve, p, q, job)
