"""The paper's enhanced min-plus convolution: only the first cell of each run of equal values.

O(gh + W) time for g and h runs.
"""

from paretobench.algorithms.base.job import Convolution, Job
from paretobench.algorithms.base.staircases import drops, table_for
from paretobench.algorithms.published.bsc import lower_buckets
from paretobench.primitives.types import Array


def convolve(a: Array, b: Array, job: Job) -> Convolution:
    starts_a, starts_b = drops(a), drops(b)
    table = table_for(a, b, job)
    lower_buckets(starts_a, a[starts_a], starts_b, b[starts_b], *table)
    return table
