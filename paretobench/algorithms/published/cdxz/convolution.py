"""The algorithm of Chi, Duan, Xie and Zhang, as the paper simplifies it.

Convolve the arrays scaled down by `scale` (n^α), then correct each entry by the least remainder
that has a true witness. Õ(n^1.6) expected time at α = 0.2 with a random prime near n^0.4;
with a fixed prime the pseudo-witnesses can be a constant share of all pairs.
"""

import numpy as np

from paretobench.algorithms.base.job import Convolution, Job
from paretobench.algorithms.base.staircases import drops
from paretobench.algorithms.parameters import prime_for, with_defaults
from paretobench.algorithms.published.cdxz.counts import split, true_counts
from paretobench.algorithms.published.cdxz.witnesses import find_witnesses
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints


def _scale_and_prime(length: int, job: Job) -> tuple[int, int]:
    scale = (
        round(length ** job.params["alpha"]) if "alpha" in job.params else job.parameter("scale")
    )
    return scale, prime_for(length, with_defaults("cdxz", job.params))


@kernel
def _correct(counts: Array, coarse_sum: Array, scale: int, values: Array) -> Ints:
    """Fill in the exact values, and return the (k, carry, remainder) that attains each."""
    attained = np.empty((len(values), 3), np.int64)
    for k in range(len(values)):
        best = -1
        for carry in range(2):
            remainder = 0
            while remainder < counts.shape[2] and counts[k, carry, remainder] == 0:
                remainder += 1
            if remainder < counts.shape[2] and (best < 0 or carry * scale + remainder < best):
                best = carry * scale + remainder
                attained[k, 0], attained[k, 1], attained[k, 2] = k, carry, remainder
        # A diagonal without a pair of corners repeats the entry before it.
        values[k] = scale * coarse_sum[k] + best if best >= 0 else values[k - 1]
    return attained


def convolve(a: Array, b: Array, job: Job) -> Convolution:
    scale, prime = _scale_and_prime(max(len(a), len(b)), job)
    job.stats.update(scale=scale, prime=prime)
    parts = split(a, b, scale, prime, job.parameter("terms"))
    counts = true_counts(parts, np.ones(len(a), np.int64), np.ones(len(b), np.bool_), job.route)
    values = np.empty_like(parts.coarse_sum)
    attained = _correct(counts, parts.coarse_sum, scale, values)
    if not job.witnesses:
        return values, None
    wanted = attained[drops(values)]
    counts = counts[tuple(wanted.T)]
    return values, find_witnesses(
        parts, wanted, counts, np.random.default_rng(job.parameter("seed"))
    )
