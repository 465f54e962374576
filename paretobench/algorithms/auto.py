"""The fastest of our algorithms for the data at hand, by a cost model that reads a few samples."""

from paretobench.algorithms import band, bnb, bnb_arrays, sieve, simd
from paretobench.algorithms.job import Job, Sum, Table, count_drops
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Points

FEW_PAIRS = 1 << 16
SAMPLES = 64
NS_PER_BOUNDED_CELL = 300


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
    if _looks_straight(a, b):
        quadratic = simd.NS_PER_CELL * min(count_drops(a) * len(b), count_drops(b) * len(a))
        table = band.convolve_within(
            max(NS_PER_BOUNDED_CELL * (len(a) + len(b)), quadratic / 10), a, b, job
        )
        if table is not None:
            return table
    return bnb_arrays.convolve(a, b, job)


def solve(p: Points, q: Points, job: Job) -> Sum:
    if len(p) * len(q) <= FEW_PAIRS:
        return sieve.solve(p, q, job)
    return bnb.solve_with(_convolve, p, q, job)
