"""Min-plus convolution by its definition: every pair of cells. O(W²) time."""

from paretobench.algorithms.base.job import Convolution, Job
from paretobench.algorithms.base.staircases import table_for
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array


@kernel
def all_pairs(a: Array, b: Array, values: Array, witness: Array | None) -> None:
    """Lower `values` to the convolution of any two arrays. The compiler vectorises the rows."""
    for i in range(len(a)):
        row, first = values[i : i + len(b)], a[i]
        if witness is None:
            for j in range(len(b)):
                row[j] = min(row[j], values.dtype.type(first + b[j]))
        else:
            behind = witness[i : i + len(b)]
            for j in range(len(b)):
                total = values.dtype.type(first + b[j])
                behind[j] = i if total < row[j] else behind[j]
                row[j] = min(row[j], total)


def convolve(a: Array, b: Array, job: Job) -> Convolution:
    table = table_for(a, b, job)
    all_pairs(a, b, *table)
    return table
