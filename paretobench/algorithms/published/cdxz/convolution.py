"""The algorithm of Chi, Duan, Xie and Zhang, as the paper simplifies it.

Convolve the arrays scaled down by `scale` (n^α), then correct each entry by the least remainder
that has a true witness. Õ(n^1.6) expected time at α = 0.2 with a random prime near n^0.4;
with a fixed prime the pseudo-witnesses can be a constant share of all pairs.

`terms="corners"` is our variant, in which only the corners of the staircases get a monomial.
Wherever the convolution drops, its witnesses are pairs of corners, so the running minimum of the
corrected entries is still exact.
"""

import numpy as np

from paretobench.algorithms.base.job import Convolution, Job
from paretobench.algorithms.base.staircases import drops
from paretobench.algorithms.parameters import prime_for, with_defaults
from paretobench.algorithms.published.cdxz.counts import count_true_witnesses
from paretobench.algorithms.published.cdxz.scaling import scale_pair
from paretobench.algorithms.published.cdxz.witnesses import find_witnesses
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints


def _scale_and_prime(length: int, job: Job) -> tuple[int, int]:
    scale = (
        round(length ** job.params["alpha"]) if "alpha" in job.params else job.parameter("scale")
    )
    return scale, prime_for(length, with_defaults("cdxz", job.params))


@kernel
def _correct(counts: Array, coarse_convolution: Array, scale: int, values: Array) -> Ints:
    """Fill `values` with each diagonal's least sum, and return its index into `counts`.

    A diagonal without a true witness among the corners repeats the entry before it, and has no
    valid index. Diagonal 0 always has one.
    """
    attained = np.empty((len(values), 3), np.int64)
    for k in range(len(values)):
        least = -1
        for coarse_sum in range(coarse_convolution[k], coarse_convolution[k] + 2):
            parity = coarse_sum & 1
            for remainder in range(counts.shape[2]):
                if counts[k, parity, remainder]:
                    value = scale * coarse_sum + remainder
                    if least < 0 or value < least:
                        least = value
                        attained[k, 0], attained[k, 1], attained[k, 2] = k, parity, remainder
                    break
        values[k] = least if least >= 0 else values[k - 1]
    return attained


def convolve(a: Array, b: Array, job: Job) -> Convolution:
    """The min-plus convolution of two staircases, as `Convolution` describes it."""
    scale, prime = _scale_and_prime(max(len(a), len(b)), job)
    job.stats.update(scale=scale, prime=prime)
    pair = scale_pair(a, b, scale, prime, job.parameter("terms"))
    counts = count_true_witnesses(pair, np.ones_like(pair.a.cells), job.route)
    values = np.empty_like(pair.coarse_convolution)
    attained = _correct(counts, pair.coarse_convolution, scale, values)
    if not job.witnesses:
        return values, None
    wanted = attained[drops(values)]
    counts = counts[tuple(wanted.T)]
    rng = np.random.default_rng(job.parameter("seed"))
    return values, find_witnesses(pair, wanted, counts, rng)
