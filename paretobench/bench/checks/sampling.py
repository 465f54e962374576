"""A check by brute force for sums too large to compute twice. It uses NumPy alone."""

import numpy as np

from paretobench.primitives.types import ROUNDING, Points

SAMPLED_ROWS = 32
SAMPLED_SUMS = "a sample of its points, and of the sums near them, agrees with brute force"
"""What `spot_checks.py` establishes."""


def _rows(front: Points, rng: np.random.Generator) -> Points:
    """Random rows, and the ends."""
    drawn = rng.integers(len(front), size=SAMPLED_ROWS // 2 - 2)
    return front.take(np.unique([0, len(front) - 1, *drawn]), axis=0)


def missed_in_sample(p: Points, q: Points, result: Points, t: float | None) -> str:
    """A sum that `result` should cover and does not, or "".

    Some rows of each front are added to all of the other.
    """
    rng = np.random.default_rng(len(result))
    result = result[result[:, 0].argsort()]
    xs, ys = np.ascontiguousarray(result.T)
    allowed = 0 if t is None else 2 * t
    if xs.dtype.kind == "i":  # or large integers would be compared as floats
        allowed = min(int(allowed), 2**63 - 1 - max(0, int(xs[-1]), -int(ys[-1])))
    elif allowed:
        allowed += 2 * ROUNDING * (abs(p).max() + abs(q).max() + allowed)
    for rows, other in ((p, q), (q, p)):
        for x, y in _rows(rows, rng):
            sums = other[:, 0] + x, other[:, 1] + y
            last = xs.searchsorted(sums[0] + allowed, "right") - 1
            for at in np.flatnonzero((last < 0) | (ys[last] - allowed > sums[1]))[:1]:
                return f"it misses the sum {(sums[0][at].item(), sums[1][at].item())}"
    return ""
