"""The compiled test of a point against the bounds of its node."""

from paretobench.models.bounds.passes import weighted
from paretobench.models.bounds.pruning import NodeBounds, Targets, lowest_bit
from paretobench.primitives import lanes
from paretobench.primitives.jit import borrowing, borrowing_kernel
from paretobench.primitives.types import Floats, Ints, Points

_LANES = 8


@borrowing
def _exceeds(
    points: Points, row: int, outside: Floats, targets: Targets, region: int, k: int
) -> bool:
    """Whether a point's bound under one weighting is above the top of a region."""
    bound = outside[k] + weighted(points, row, targets.weights[k])
    return not bound <= targets.tops[region, k]


@borrowing
def _fits(points: Points, row: int, outside: Floats, targets: Targets, region: int) -> bool:
    """Whether a point's bounds under all weightings are within a region."""
    count = len(outside)
    if count < _LANES:
        fits = True
        for k in range(count):
            fits &= not _exceeds(points, row, outside, targets, region, k)
        return fits
    for start in range(0, count, _LANES):
        first = min(start, count - _LANES)
        bounds = lanes.load(outside, first, _LANES)
        for axis in range(len(targets.by_column)):
            weights = lanes.load(targets.by_column[axis], first, _LANES)
            bounds = bounds + weights * float(points[row, axis])
        if lanes.bits_less(lanes.load(targets.tops[region], first, _LANES), bounds):
            return False
    return True


@borrowing
def regions_reached(
    points: Points, row: int, excess: Floats, outside: Floats, regions: int, targets: Targets
) -> int:
    """Some regions without those before the first that a point can reach; 0 if it is of no use.

    The later regions are left for the point's successors to test.
    """
    for axis in range(len(excess)):
        if not points[row, axis] + excess[axis] <= 0:
            return 0
    while regions and len(outside):
        region = lowest_bit(regions)
        # One weighting alone rules out nearly all.
        if not _exceeds(points, row, outside, targets, region, targets.tightest[region]) and (
            len(outside) == 1 or _fits(points, row, outside, targets, region)
        ):
            break
        regions &= regions - 1
    return regions


@borrowing_kernel
def list_useful(points: Points, bounds: NodeBounds, targets: Targets, rows: Ints) -> int:
    """List the rows that pass the bounds, and count them."""
    (excess, outside, regions), count = bounds, 0
    for row in range(len(points)):
        rows[count] = row
        count += regions_reached(points, row, excess, outside, regions, targets) != 0
    return count
